//! Frequencies and weights for integrating a power response from 0 Hz to half the sample rate.

use std::f64::consts::{FRAC_2_PI, PI};

use super::warp;

/// Spaced evenly in the logarithm of warped frequency, this many points resolve the sharpest
/// resonance of the cuts to 0.03 dB.
pub const POINTS: usize = 1024;

const LOWEST_HZ: f64 = 0.5;
const HIGHEST_WARPED: f64 = 150.0;

/// Of periodic noise, the bins that get a point each. Above them the narrowest band holds enough
/// bins for an integral to stand in for their sum.
const EXACT_BINS: usize = 384;

#[derive(Clone)]
pub struct PowerGrid {
    pub warped: [f32; POINTS],
    /// The share of white noise's power that each point stands for.
    pub weights: [f32; POINTS],
    /// The width of that share against its warped frequency, or 0 for a single bin.
    pub spreads: [f32; POINTS],
}

impl PowerGrid {
    pub fn new(sample_rate_hz: f64) -> Self {
        let lowest = warp(LOWEST_HZ / sample_rate_hz);
        Self::with_integral_from(0, lowest, FRAC_2_PI * lowest.atan())
    }

    /// For noise that has the same power in each bin of a period, and no DC.
    pub fn periodic(period_frames: usize) -> Self {
        let (bins, frames) = (period_frames / 2, period_frames as f64);
        let exact = if bins <= POINTS { bins } else { EXACT_BINS };
        let lowest = warp((EXACT_BINS as f64 + 0.5) / frames);
        let mut grid = Self::with_integral_from(EXACT_BINS, lowest, 0.0);
        if exact == bins {
            (grid.weights, grid.spreads) = ([0.0; POINTS], [0.0; POINTS]);
            grid.warped.fill(HIGHEST_WARPED as f32);
        }
        for bin in 1..=exact {
            // Half the sample rate has no mirror image.
            let images = if 2 * bin == period_frames { 1.0 } else { 2.0 };
            grid.warped[bin - 1] = warp(bin as f64 / frames).abs().min(1e4) as f32;
            grid.weights[bin - 1] = (images / frames) as f32;
        }
        grid
    }

    /// The points from `first` on cover the warped frequencies from `lowest` up. The first of them
    /// also takes the weight `below`.
    fn with_integral_from(first: usize, lowest: f64, below: f64) -> Self {
        let spacing = (HIGHEST_WARPED / lowest).ln() / (POINTS - first) as f64;
        let warped: [f64; POINTS] = std::array::from_fn(|point| {
            lowest * (spacing * (point as f64 - first as f64 + 0.5)).exp()
        });
        let mut weights = warped.map(|at| FRAC_2_PI * spacing * at / (1.0 + at * at));
        weights[first] += below;
        weights[POINTS - 1] += FRAC_2_PI * HIGHEST_WARPED.recip().atan();
        Self {
            warped: warped.map(|at| at as f32),
            weights: weights.map(|weight| weight as f32),
            spreads: std::array::from_fn(|point| if point < first { 0.0 } else { spacing as f32 }),
        }
    }

    /// A frequency within a point's share, in cycles a frame. Its ends are at offsets of ±0.5.
    pub fn cycles_at(&self, point: usize, offset: f64) -> f64 {
        let spread = f64::from(self.spreads[point]);
        (f64::from(self.warped[point]) * (spread * offset).exp()).atan() / PI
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
