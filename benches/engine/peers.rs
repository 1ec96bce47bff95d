//! Mono, 512 frames an iteration, with the level applied.

use std::hint::black_box;

use criterion::{Bencher, Criterion, Throughput};
use fastnoise_lite::{FastNoiseLite, NoiseType as Field};
use fearless_simd::Level;
use fundsp::prelude32::{An, AudioNode, BufferArray, BufferRef, U1, brown, pink, white};
use noisewright::{Generator, NoiseType};

use crate::{RATE_HZ, settings};

const FRAMES: usize = 512;
const GAIN: f32 = 0.1;

fn run(bencher: &mut Bencher, mut fill: impl FnMut(&mut [f32])) {
    let mut out = vec![0.0; FRAMES];
    bencher.iter(|| fill(black_box(&mut out)));
}

fn ours(bencher: &mut Bencher, noise: &str, path: Level) {
    let mut generator =
        Generator::with_simd(RATE_HZ, 1, &settings(&format!("type={noise}")), path).unwrap();
    run(bencher, |out| generator.render(&mut [out]));
}

fn fundsp(bencher: &mut Bencher, mut node: An<impl AudioNode>) {
    node.set_sample_rate(RATE_HZ);
    let mut buffer = BufferArray::<U1>::new();
    run(bencher, |out| {
        for out in out.chunks_exact_mut(fundsp::MAX_BUFFER_SIZE) {
            node.process(out.len(), &BufferRef::empty(), &mut buffer.buffer_mut());
            out.iter_mut()
                .zip(buffer.channel_f32(0))
                .for_each(|(out, sample)| *out = sample * GAIN);
        }
    });
}

fn fastnoise(bencher: &mut Bencher, field: Field) {
    let mut noise = FastNoiseLite::new();
    noise.set_noise_type(Some(field));
    noise.set_frequency(Some((settings("").rate_hz / RATE_HZ) as f32));
    let mut frame = 0_u16;
    run(bencher, |out| {
        for out in out {
            frame = frame.wrapping_add(1);
            *out = GAIN * noise.get_noise_2d(0.85 * f32::from(frame), 0.53 * f32::from(frame));
        }
    });
}

fn xorshift_loop(bencher: &mut Bencher) {
    let mut state = black_box(7_u32);
    run(bencher, |out| {
        for out in out {
            state ^= state << 13;
            state ^= state >> 17;
            state ^= state << 5;
            *out = state as i32 as f32 * (GAIN / 2_147_483_648.0);
        }
    });
}

pub fn against_peers(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("mono 512");
    group.throughput(Throughput::Elements(FRAMES as u64));
    group.bench_function("fundsp white", |bencher| fundsp(bencher, white()));
    group.bench_function("fundsp pink", |bencher| fundsp(bencher, pink()));
    group.bench_function("fundsp brown", |bencher| fundsp(bencher, brown()));
    group.bench_function("fastnoise-lite perlin", |bencher| fastnoise(bencher, Field::Perlin));
    group.bench_function("fastnoise-lite simplex", |bencher| {
        fastnoise(bencher, Field::OpenSimplex2)
    });
    group.bench_function("fastnoise-lite worley", |bencher| fastnoise(bencher, Field::Cellular));
    group.bench_function("xorshift32 loop", xorshift_loop);
    for noise in NoiseType::ALL.iter().map(NoiseType::to_string) {
        group.bench_function(&noise, |bencher| ours(bencher, &noise, Level::new()));
    }
    for pink in ["pink distribution=gaussian", "pink band=pass", "pink band=notch"] {
        group.bench_function(pink, |bencher| ours(bencher, pink, Level::new()));
    }
}

/// The paths that a CPU narrower than this one would take.
pub fn vector_paths(criterion: &mut Criterion) {
    #[cfg(target_arch = "x86_64")]
    let paths = [
        ("sse2", Level::new().as_sse2().map(Level::Sse2)),
        ("avx2", Level::new().as_avx2().map(Level::Avx2)),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let paths: [(&str, Option<Level>); 0] = [];
    for (name, path) in paths {
        let Some(path) = path else { continue };
        let mut group = criterion.benchmark_group(format!("mono 512 {name}"));
        group.throughput(Throughput::Elements(FRAMES as u64));
        for noise in
            ["white", "pink", "perlin", "simplex", "worley", "dust", "velvet", "sample-hold"]
        {
            group.bench_function(noise, |bencher| ours(bencher, noise, path));
        }
    }
}
