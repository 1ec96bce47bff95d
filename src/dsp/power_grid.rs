//! Frequencies and weights for integrating a power response from 0 Hz to half the sample rate.

use std::f64::consts::FRAC_2_PI;

/// Spaced evenly in the logarithm of warped frequency, this many points resolve the sharpest
/// resonance of the cuts to 0.03 dB.
pub const POINTS: usize = 1024;

const LOWEST_HZ: f64 = 0.5;
const HIGHEST_WARPED: f64 = 150.0;

pub struct PowerGrid {
    pub warped: [f32; POINTS],
    /// The share of white noise's power that each point stands for.
    pub weights: [f32; POINTS],
}

impl PowerGrid {
    pub fn new(sample_rate_hz: f64) -> Self {
        let lowest = super::warp(LOWEST_HZ / sample_rate_hz);
        let spacing = (HIGHEST_WARPED / lowest).ln() / POINTS as f64;
        let warped: [f64; POINTS] =
            std::array::from_fn(|point| lowest * (spacing * (point as f64 + 0.5)).exp());
        let mut weights = warped.map(|at| FRAC_2_PI * spacing * at / (1.0 + at * at));
        weights[0] += FRAC_2_PI * lowest.atan();
        weights[POINTS - 1] += FRAC_2_PI * HIGHEST_WARPED.recip().atan();
        Self { warped: warped.map(|at| at as f32), weights: weights.map(|weight| weight as f32) }
    }

    /// The power that this response leaves of white noise of power 1.
    #[inline(always)]
    pub fn integrate(&self, powers: &[f32; POINTS]) -> f64 {
        let mut sums = [0.0_f32; 16];
        for (powers, weights) in
            powers.as_chunks::<16>().0.iter().zip(self.weights.as_chunks::<16>().0)
        {
            for lane in 0..16 {
                sums[lane] += powers[lane] * weights[lane];
            }
        }
        sums.into_iter().map(f64::from).sum()
    }
}
