//! What clipping does to Gaussian noise.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use super::db_to_gain;

/// Gain, then a clip, that leave Gaussian noise of RMS 1 at RMS 1.
#[derive(Clone, Copy, Debug)]
pub struct ClippedGaussian {
    pub gain: f64,
    pub peak: f64,
}

impl ClippedGaussian {
    pub fn with_crest(crest_db: f64) -> Self {
        let peak = db_to_gain(crest_db);
        let mut sigmas = peak;
        // Each round leaves at most 0.6 of the error.
        for _ in 0..20 {
            let beyond = libm::erfc(sigmas * FRAC_1_SQRT_2);
            let power = 1.0 + (sigmas * sigmas - 1.0) * beyond - 2.0 * sigmas * density(sigmas);
            sigmas = peak * power.sqrt();
        }
        Self { gain: peak / sigmas, peak }
    }

    /// The shares of the output's power in orders 1, 3, 5 and so on. An input autocorrelation `r`
    /// comes out as the sum of each share times `r` to that order (Price's theorem).
    #[cfg(any(feature = "cli", feature = "plugin"))]
    pub fn shares(self) -> impl Iterator<Item = f64> {
        let sigmas = self.peak / self.gain;
        let linear = self.gain * libm::erf(sigmas * FRAC_1_SQRT_2);
        // Hermite polynomials of unit norm, of degrees `n - 1` and `n`.
        let hermite = (1..).scan((0.0, 1.0), move |(before, now), n| {
            let n = f64::from(n);
            (*before, *now) = (*now, (sigmas * *now - (n - 1.0).sqrt() * *before) / n.sqrt());
            Some((2.0 * self.gain * density(sigmas) * *now).powi(2) / ((n + 1.0) * (n + 2.0)))
        });
        [linear * linear].into_iter().chain(hermite.step_by(2))
    }
}

fn density(sigmas: f64) -> f64 {
    (-sigmas * sigmas / 2.0).exp() / TAU.sqrt()
}
