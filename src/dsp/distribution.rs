//! Turns 32 random bits into a sample of RMS 1, in plain arithmetic that compiles to vector code and
//! gives the same bits on every CPU.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, SQRT_2};

const SIGN: u32 = 1 << 31;

/// The inverse of the normal distribution, within 0.03 %, out to 6.3 standard deviations.
///
/// The change of variable is Mike Giles's ("Approximating the erfinv function"). The coefficients
/// are a least-squares fit over the whole range, which spares his branch.
#[inline(always)]
pub fn gaussian(bits: u32) -> f32 {
    const FIT: [f32; 8] = [
        1.253_279,
        0.930_907_3,
        0.425_107_6,
        0.151_047_4,
        -0.304_621_2,
        0.145_050_5,
        -0.030_353_56,
        0.002_420_796,
    ];
    let tail = tail_share(bits);
    let depth = (2.0 - ln(tail * (2.0 - tail))).sqrt() - SQRT_2;
    with_sign_of(bits, (1.0 - tail) * polynomial(FIT, depth))
}

#[inline(always)]
pub fn laplace(bits: u32) -> f32 {
    with_sign_of(bits, ln(tail_share(bits)) * -FRAC_1_SQRT_2)
}

#[inline(always)]
pub fn binary(bits: u32) -> f32 {
    with_sign_of(bits, 1.0)
}

/// Uniform from 0 to 1. A float keeps all 31 bits near 0, where the tails come from.
#[inline(always)]
fn tail_share(bits: u32) -> f32 {
    ((bits & !SIGN) as i32 as f32 + 0.5) * (1.0 / 2_147_483_648.0)
}

#[inline(always)]
fn with_sign_of(bits: u32, magnitude: f32) -> f32 {
    f32::from_bits(magnitude.to_bits() ^ (bits & SIGN))
}

/// Within 0.00004, for a positive normal number.
#[inline(always)]
fn ln(x: f32) -> f32 {
    const FIT: [f32; 5] = [0.999_975_1, -0.499_602_7, 0.336_028_8, -0.268_131_3, 0.175_189_6];
    // Leaves a factor between √½ and √2.
    let exponent = x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()).cast_signed() >> 23;
    let excess = f32::from_bits(x.to_bits().wrapping_sub(exponent.cast_unsigned() << 23)) - 1.0;
    exponent as f32 * LN_2 + excess * polynomial(FIT, excess)
}

/// The lowest power comes first.
#[inline(always)]
fn polynomial<const TERMS: usize>(coefficients: [f32; TERMS], x: f32) -> f32 {
    let mut sum = coefficients[TERMS - 1];
    for power in (0..TERMS - 1).rev() {
        sum = sum * x + coefficients[power];
    }
    sum
}
