//! The highest sample, and the highest value between samples, oversampled as BS.1770 says.
//!
//! The 12 taps of `ebur128` lose the top of the spectrum, where white noise has much of its power.

use crate::analysis::sinc;

const TAPS: usize = 32;
/// A peak has a sample of at least this share of it on one side, so others need not be looked at.
const LEAST_NEIGHBOUR: f32 = 0.4;

pub struct TruePeak {
    /// One for each place between two samples.
    kernels: Vec<Vec<f32>>,
    pending: Vec<f32>,
    sample_peak: f32,
    true_peak: f32,
}

impl TruePeak {
    pub fn new(sample_rate_hz: u32) -> Self {
        let factor = match sample_rate_hz {
            ..96_000 => 4,
            96_000..192_000 => 2,
            _ => 1,
        };
        let kernel = |step| sinc::kernel(TAPS, f64::from(step) / f64::from(factor), 1.0);
        let kernels = (1..factor).map(kernel).collect();
        Self { kernels, pending: Vec::new(), sample_peak: 0.0, true_peak: 0.0 }
    }

    /// The first and last few samples count only as they are: a file's edge is no part of its sound.
    pub fn push(&mut self, samples: &[f32]) {
        self.sample_peak = self.sample_peak.max(peak_of(samples));
        let mut peak = self.true_peak.max(self.sample_peak);
        self.pending.extend_from_slice(samples);
        let mut least = LEAST_NEIGHBOUR * peak;
        for window in self.pending.windows(TAPS) {
            if window[TAPS / 2 - 1].abs() > least || window[TAPS / 2].abs() > least {
                let values = self.kernels.iter().map(|kernel| sinc::apply(kernel, window).abs());
                peak = values.fold(peak, f32::max);
                least = LEAST_NEIGHBOUR * peak;
            }
        }
        self.true_peak = peak;
        self.pending.drain(..self.pending.len().saturating_sub(TAPS - 1));
    }

    /// The sample peak and the true peak, since the last call.
    pub fn take(&mut self) -> [f32; 2] {
        [&mut self.sample_peak, &mut self.true_peak].map(std::mem::take)
    }
}

/// Of finite samples. Their bits sort as their sizes do, and that way the compiler uses vectors.
pub fn peak_of(samples: &[f32]) -> f32 {
    let highest = samples.iter().map(|sample| sample.abs().to_bits().cast_signed()).max();
    f32::from_bits(highest.unwrap_or(0).cast_unsigned())
}
