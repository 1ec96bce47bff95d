//! One host block an iteration. A stereo block of 128 frames at 48 kHz lasts 2667 µs.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Bencher, Criterion};
use noisewright::{Curve, Generator, NoiseType, Playback, Settings};

use crate::sounds::{BLOCK_FRAMES as FRAMES, HEAVIEST, RATE_HZ, settings};

fn sounds() -> impl Iterator<Item = (String, Settings)> {
    let types =
        NoiseType::ALL.iter().map(|noise| (noise.to_string(), settings(&format!("type={noise}"))));
    types.chain(HEAVIEST.map(|(name, text)| (name.to_owned(), settings(text))))
}

fn play(playback: &mut Playback, settings: &Settings) {
    let [left, right] = &mut [[0.0; FRAMES]; 2];
    playback.play(settings, black_box(&mut [left, right]));
}

/// The library, without a host's timeline.
pub fn mono(criterion: &mut Criterion) {
    for noise in NoiseType::ALL {
        criterion.bench_function(&format!("mono 512/{noise}"), |bencher| {
            let mut generator =
                Generator::new(RATE_HZ, 1, &settings(&format!("type={noise}"))).unwrap();
            let mut out = vec![0.0; 512];
            bencher.iter(|| generator.render(&mut [black_box(&mut out)]));
        });
    }
}

pub fn steady(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("steady");
    let mut bench = |name: &str, settings: Settings, rate_hz, channels, frames| {
        group.bench_function(name, |bencher| {
            let mut playback = Playback::new(rate_hz, channels, frames);
            let mut samples = vec![0.0; channels * frames];
            let mut channels: Vec<_> = samples.chunks_mut(frames).collect();
            bencher.iter(|| playback.play(&settings, black_box(&mut channels)));
        });
    };
    sounds().for_each(|(name, settings)| bench(&name, settings, RATE_HZ, 2, FRAMES));
    for text in ["distribution=gaussian", "band=pass", "band=notch", "grains=5k sway=6"] {
        bench(&format!("pink, {text}"), settings(text), RATE_HZ, 2, FRAMES);
    }
    bench("pink, 32 frames", settings(""), RATE_HZ, 2, 32);
    bench("pink, 8 channels at 192 kHz", settings(""), 192_000.0, 8, FRAMES);
}

/// Times the slowest of the blocks from the event to the end of its fade or glide.
fn worst_block(bencher: &mut Bencher, event: impl FnMut(&mut Playback, u64) -> Settings) {
    worst_of::<10>(bencher, Playback::new(RATE_HZ, 2, FRAMES), event);
}

fn worst_of<const BLOCKS: usize>(
    bencher: &mut Bencher,
    mut playback: Playback,
    mut event: impl FnMut(&mut Playback, u64) -> Settings,
) {
    bencher.iter_custom(|iterations| {
        let mut totals = [Duration::ZERO; BLOCKS];
        for iteration in 0..iterations {
            let settings = event(&mut playback, iteration);
            for total in &mut totals {
                let start = Instant::now();
                play(&mut playback, &settings);
                *total += start.elapsed();
            }
        }
        totals.into_iter().max().unwrap_or_default()
    });
}

pub fn events(criterion: &mut Criterion) {
    for (name, sound) in sounds() {
        criterion.bench_function(&format!("jump/{name}"), |bencher| {
            worst_block(bencher, |playback, _| {
                playback.position += 1_000_003;
                sound
            });
        });
        criterion.bench_function(&format!("start/{name}"), |bencher| {
            worst_block(bencher, |playback, _| {
                playback.reset();
                sound
            });
        });
        criterion.bench_function(&format!("switch/{name}"), |bencher| {
            let other = settings(if sound.noise == NoiseType::Grey { "" } else { "type=grey" });
            worst_block(bencher, |playback, _| {
                (0..4).for_each(|_| play(playback, &other));
                sound
            });
        });
    }
}

/// A curve's filter spreads its work unevenly over many blocks, so all of those are timed.
pub fn curves(criterion: &mut Criterion) {
    let zigzag = (0..31).map(|band| (20.0 * 1.26_f64.powi(band), f64::from(8 * (band % 2))));
    let hum = (1..=16).map(|harmonic| (50.0 * f64::from(harmonic), -20.0));
    for (name, curve) in [
        ("speech", Curve::built_in("speech").unwrap()),
        ("zigzag with 16 tones", Curve::new(zigzag).unwrap().with_tones(hum).unwrap()),
    ] {
        for (event, jump_frames) in [("steady", 0), ("jump", 1 << 20)] {
            criterion.bench_function(&format!("curve/{event}/{name}"), |bencher| {
                let (mut playback, pink) = (Playback::new(RATE_HZ, 2, FRAMES), settings(""));
                playback.prepare(&pink, &curve);
                play(&mut playback, &pink);
                worst_of::<128>(bencher, playback, |playback, _| {
                    playback.position += jump_frames;
                    pink
                });
            });
        }
    }
}

pub fn automation(criterion: &mut Criterion) {
    type Sweep = fn(&mut Settings, f64);
    let cuts: Sweep = |sound, at| {
        (sound.low_cut_hz, sound.high_cut_hz) = (Some(50.0 + 400.0 * at), Some(9e3 - 8e3 * at))
    };
    let slope: Sweep = |sound, at| sound.slope_db_per_octave = 12.0 * at - 6.0;
    let depth: Sweep = |sound, at| sound.motion_depth = 1.0 + 9.0 * at;
    let sweeps = [
        ("level", "", (|sound, at| sound.level_db = -20.0 - 10.0 * at) as Sweep),
        ("slope", "type=slope", slope),
        ("cuts", "steepness=48", cuts),
        ("slope with cuts", "type=slope low_cut=50 high_cut=9k steepness=48", slope),
        ("perlin rate", "type=perlin", |sound, at| sound.rate_hz = 100.0 + 5e3 * at),
        ("heaviest fm", HEAVIEST[1].1, depth),
        ("heaviest shape", HEAVIEST[2].1, depth),
    ];
    for (name, text, sweep) in sweeps {
        for (every, piece_frames) in [("block", FRAMES), ("sample", 1)] {
            criterion.bench_function(&format!("change every {every}/{name}"), |bencher| {
                let (mut playback, mut sound) = (Playback::new(RATE_HZ, 2, FRAMES), settings(text));
                let [left, right] = &mut [[0.0; FRAMES]; 2];
                bencher.iter(|| {
                    for (left, right) in
                        left.chunks_mut(piece_frames).zip(right.chunks_mut(piece_frames))
                    {
                        sweep(
                            &mut sound,
                            (playback.position % 96_000 - 48_000).abs() as f64 / 48_000.0,
                        );
                        playback.play(&sound, black_box(&mut [left, right]));
                    }
                });
            });
        }
        criterion.bench_function(&format!("change once/{name}"), |bencher| {
            let mut sound = settings(text);
            worst_block(bencher, |_, iteration| {
                sweep(&mut sound, 0.3 + 0.4 * (iteration % 2) as f64);
                sound
            });
        });
    }
}

pub fn activation(criterion: &mut Criterion) {
    for (rate_hz, channels) in [(RATE_HZ, 2), (192_000.0, 8)] {
        criterion.bench_function(
            &format!("activation/{channels} channels at {rate_hz} Hz"),
            |bencher| {
                bencher.iter(|| Playback::new(rate_hz, channels, FRAMES));
            },
        );
    }
}
