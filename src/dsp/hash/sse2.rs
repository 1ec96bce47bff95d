//! [`stir`](super::stir) for x86 processors without AVX2, which cannot shift each lane by its own
//! amount. It rotates by multiplying instead, in half the time of the compiler's attempt.

#[cfg(target_arch = "x86")]
use std::arch::x86::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use fearless_simd::{f32x4, kernel, prelude::*};

use super::GOLDEN;

kernel!(
    /// Fills whole vectors only, and says how many frames that was.
    #[inline(always)]
    pub fn stir_run(sse2: Sse2, out: &mut [f32], first: u32, key: u32) -> usize {
        const ODD_LANES: i32 = 0b11_11_01_01;
        const EVEN_LANES_OF_BOTH: i32 = 0b10_00_10_00;
        let splat = |bits: u32| _mm_set1_epi32(bits as i32);
        // Times a power of two, the 64-bit product's halves make up a rotation to the left.
        let stir_even_lanes = |x, power| {
            let halves = _mm_mul_epu32(x, power);
            let rotated = _mm_or_si128(halves, _mm_shuffle_epi32::<ODD_LANES>(halves));
            _mm_castsi128_ps(_mm_mul_epu32(rotated, _mm_or_si128(x, splat(1))))
        };
        // The frames are in the order that the last shuffle puts right.
        let [a, b, c, d] = [0, 2, 1, 3].map(|n| first.wrapping_add(GOLDEN.wrapping_mul(n)) as i32);
        let mut counters = _mm_setr_epi32(a, b, c, d);
        let vectors = out.as_chunks_mut::<4>().0;
        for out in &mut *vectors {
            let x = _mm_xor_si128(counters, splat(key));
            counters = _mm_add_epi32(counters, splat(GOLDEN.wrapping_mul(4)));
            // 2 to the power of (16 - top five bits) modulo 32, built in a float's exponent.
            let exponent = _mm_sub_epi32(splat((17 << 23) - 1), _mm_srli_epi32::<4>(x));
            let float = _mm_add_epi32(_mm_and_si128(exponent, splat(31 << 23)), splat(127 << 23));
            let power = _mm_cvttps_epi32(_mm_castsi128_ps(float));
            let x = _mm_xor_si128(x, _mm_srli_epi32::<14>(x));
            let [odd_x, odd_power] = [x, power].map(|it| _mm_shuffle_epi32::<ODD_LANES>(it));
            let (even, odd) = (stir_even_lanes(x, power), stir_even_lanes(odd_x, odd_power));
            let stirred: f32x4<_> = _mm_shuffle_ps::<EVEN_LANES_OF_BOTH>(even, odd).simd_into(sse2);
            stirred.store_array(out);
        }
        4 * vectors.len()
    }
);
