//! Crates that choose their vectors when they are built, so `-C target-cpu=native` is only fair.

use quick_noise::simd::{SimdSliceIterExt, StaticArch};
use quick_noise::{BatchNoise, Cellular, Fbm, Perlin, Simplex};

use super::{GAIN, Job, SAMPLES};

/// Its 2D batch, along a line whose coordinates are laid out beforehand.
pub fn quick_noise(field: &str, cells_a_frame: f32, octaves: usize) -> Job {
    let [xs, ys] =
        [0.85, 0.53].map(|slant| (0..SAMPLES).map(|it| slant * it as f32).collect::<Vec<_>>());
    macro_rules! job {
        ($field:ty) => {
            Box::new(move |out| {
                BatchNoise::<2, Fbm, $field>::builder(
                    xs.simd_iter::<StaticArch>(),
                    ys.simd_iter::<StaticArch>(),
                )
                .octaves(octaves)
                .frequency(cells_a_frame)
                .amplitude(GAIN)
                .fill(out)
            })
        };
    }
    match field {
        "perlin" => job!(Perlin),
        "simplex" => job!(Simplex),
        _ => job!(Cellular),
    }
}

/// It cannot seek.
#[cfg(target_feature = "avx2")]
pub fn simd_rand() -> Option<Job> {
    use rand_core::SeedableRng;
    use simd_rand::specific::avx2::{SimdRand, Xoshiro256PlusX4};
    let mut random = Xoshiro256PlusX4::seed_from_u64(7);
    Some(Box::new(move |out| {
        for out in out.as_chunks_mut::<8>().0 {
            // SAFETY: any 256 bits are eight integers.
            let bits: [i32; 8] = unsafe { std::mem::transmute(random.next_m256i()) };
            *out = bits.map(|bits| bits as f32 * (GAIN / 2_147_483_648.0));
        }
    }))
}

#[cfg(not(target_feature = "avx2"))]
pub fn simd_rand() -> Option<Job> {
    None
}
