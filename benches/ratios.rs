//! Pairs of jobs, timed in turn. A machine's drift slows both alike, so the median ratio holds.

mod sounds;
#[cfg(target_arch = "x86_64")]
mod vector_peers;

use std::hint::black_box;
use std::time::Instant;

use fastnoise_lite::{FastNoiseLite, NoiseType as Field};
use fearless_simd::Level;
use fundsp::prelude32::{An, AudioNode, BufferArray, BufferRef, U1, brown, pink, white};
use noisewright::{Generator, Playback};
use sounds::{BLOCK_FRAMES, RATE_HZ, is_wanted, median, settings};

const SAMPLES: usize = 512;
const GAIN: f32 = 0.1;
const TURNS: usize = 101;
/// Enough for the start of a turn, with its cold caches and predictors, not to count.
const CALLS_A_TURN: usize = 1000;

/// Fills a buffer, with the level applied.
type Job = Box<dyn FnMut(&mut [f32; SAMPLES])>;

/// As a host's would be.
#[repr(align(64))]
struct Buffer([f32; SAMPLES]);

fn ours(noise: &str, path: Level) -> Job {
    let settings = settings(&format!("type={noise}"));
    let mut generator = Generator::with_simd(RATE_HZ, 1, &settings, path).unwrap();
    Box::new(move |out| generator.render(&mut [out]))
}

/// Two stereo blocks, once it has had time to fall asleep.
fn instance(new: fn(f64, usize, usize) -> Playback, text: &str) -> Job {
    let (mut playback, settings) = (new(RATE_HZ, 2, BLOCK_FRAMES), settings(text));
    let mut job: Job = Box::new(move |out| {
        for block in out.chunks_exact_mut(2 * BLOCK_FRAMES) {
            playback.play(&settings, &mut <[_; 2]>::from(block.split_at_mut(BLOCK_FRAMES)));
        }
    });
    (0..1000).for_each(|_| job(&mut [0.0; SAMPLES]));
    job
}

fn fundsp(mut node: An<impl AudioNode + 'static>) -> Job {
    node.set_sample_rate(RATE_HZ);
    let mut buffer = BufferArray::<U1>::new();
    Box::new(move |out| {
        for out in out.chunks_exact_mut(fundsp::MAX_BUFFER_SIZE) {
            node.process(out.len(), &BufferRef::empty(), &mut buffer.buffer_mut());
            out.iter_mut()
                .zip(buffer.channel_f32(0))
                .for_each(|(out, sample)| *out = sample * GAIN);
        }
    })
}

fn fastnoise(field: Field) -> Job {
    let mut noise = FastNoiseLite::new();
    noise.set_noise_type(Some(field));
    noise.set_frequency(Some((settings("").rate_hz / RATE_HZ) as f32));
    let mut frame = 0_u16;
    Box::new(move |out| {
        for out in out {
            frame = frame.wrapping_add(1);
            *out = GAIN * noise.get_noise_2d(0.85 * f32::from(frame), 0.53 * f32::from(frame));
        }
    })
}

fn xorshift_loop() -> Job {
    let mut stored = black_box(7_u32);
    Box::new(move |out| {
        let mut state = stored;
        for out in out {
            state ^= state << 13;
            state ^= state >> 17;
            state ^= state << 5;
            *out = state as i32 as f32 * (GAIN / 2_147_483_648.0);
        }
        stored = state;
    })
}

fn compare(name: &str, mut jobs: [Job; 2]) {
    if !is_wanted(name) {
        return;
    }
    let time_ns = |job: &mut Job| {
        let (mut buffer, start) = (Buffer([0.0; SAMPLES]), Instant::now());
        (0..CALLS_A_TURN).for_each(|_| job(black_box(&mut buffer.0)));
        start.elapsed().as_secs_f64() * 1e9 / (CALLS_A_TURN * SAMPLES) as f64
    };
    let turns: Vec<_> = (0..TURNS).map(|_| jobs.each_mut().map(time_ns)).collect();
    let [first_ns, second_ns] = [0, 1].map(|job| median(turns.iter().map(|it| it[job]).collect()));
    let ratio = median(turns.iter().map(|[first, second]| second / first).collect());
    println!("{name:<54} {first_ns:>6.2} ns, {second_ns:>6.2} ns a sample {ratio:>6.2}×");
}

fn against_peers(path_name: &str, path: Level) {
    for (noise, peer_name, peer) in [
        ("white", "fundsp", fundsp(white())),
        ("pink", "fundsp", fundsp(pink())),
        ("brown", "fundsp", fundsp(brown())),
        ("perlin", "fastnoise-lite", fastnoise(Field::Perlin)),
        ("simplex", "fastnoise-lite", fastnoise(Field::OpenSimplex2)),
        ("worley", "fastnoise-lite", fastnoise(Field::Cellular)),
        ("dust", "a xorshift loop", xorshift_loop()),
        ("velvet", "a xorshift loop", xorshift_loop()),
        ("sample-hold", "a xorshift loop", xorshift_loop()),
    ] {
        compare(&format!("{noise} on {path_name}, against {peer_name}"), [ours(noise, path), peer]);
    }
}

#[cfg(target_arch = "x86_64")]
fn against_vector_peers(path: Level) {
    if !cfg!(target_feature = "avx2") {
        return println!("for the vector crates, set RUSTFLAGS=\"-C target-cpu=native\"");
    }
    if let Some(peer) = vector_peers::simd_rand() {
        compare("white, against the vector crate simd_rand", [ours("white", path), peer]);
    }
    for field in ["perlin", "simplex", "worley"] {
        for (rate_hz, octaves) in [(1000.0, 1), (20_000.0, 1), (100.0, 8)] {
            let text = format!("fractal base={field} rate={rate_hz} octaves={octaves}");
            let peer = vector_peers::quick_noise(field, (rate_hz / RATE_HZ) as f32, octaves);
            let name = format!("{field}, {octaves} at {rate_hz} Hz, against vector quick-noise");
            compare(&name, [ours(&text, path), peer]);
        }
    }
}

fn main() {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    against_vector_peers(best);
    against_peers("the best path", best);
    #[cfg(target_arch = "x86_64")]
    against_peers("SSE2", Level::Sse2(best.as_sse2().expect("part of x86-64")));
    for text in ["distribution=gaussian", "band=pass", "band=notch"] {
        let jobs = [ours("pink", best), ours(&format!("pink {text}"), best)];
        compare(&format!("pink, against {text}"), jobs);
    }
    let jobs = ["", "lfo_level=100 lfo_pan=100"].map(|text| instance(Playback::new, text));
    compare("stereo pink, against the LFO on level and pan", jobs);
    for text in ["bypass=on", "mode=listen", "trigger=note", "trigger=input"] {
        let jobs = [text, ""].map(|text| instance(Playback::effect, text));
        compare(&format!("effect with {text}, against pink"), jobs);
    }
    let jobs = ["trigger=note", ""].map(|text| instance(Playback::new, text));
    compare("instrument with trigger=note, against pink", jobs);
}
