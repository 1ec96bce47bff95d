//! Divides a channel's sample rate by four.

use std::f64::consts::{PI, TAU};

pub const FACTOR: usize = 4;
/// Up to this share of its own sample rate, the output is flat and aliases are 100 dB down.
pub const CLEAN_SHARE: f64 = 0.32;
pub const TAPS: usize = 96;
const LANES: usize = 8;

pub struct Decimator {
    kernel: [f32; TAPS],
    pending: Vec<f32>,
}

impl Decimator {
    /// A sinc under a four-term Blackman-Harris window.
    pub fn new() -> Self {
        let kernel: [f64; TAPS] = std::array::from_fn(|tap| {
            let offset = tap as f64 - (TAPS - 1) as f64 / 2.0;
            let cosine = |harmonic: f64| (harmonic * TAU * offset / TAPS as f64).cos();
            let window =
                0.35875 + 0.48829 * cosine(1.0) + 0.14128 * cosine(2.0) + 0.01168 * cosine(3.0);
            window * (PI * offset / FACTOR as f64).sin() / offset
        });
        let gain: f64 = kernel.iter().sum();
        Self { kernel: kernel.map(|weight| (weight / gain) as f32), pending: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.pending.clear();
    }

    /// Replaces `samples` with a quarter as many.
    pub fn process(&mut self, samples: &mut Vec<f32>) {
        self.pending.append(samples);
        samples.extend(self.pending.windows(TAPS).step_by(FACTOR).map(|window| {
            // Separate sums let the compiler use vectors.
            let mut sums = [0.0; LANES];
            let weights = self.kernel.as_chunks::<LANES>().0;
            for (inputs, weights) in window.as_chunks::<LANES>().0.iter().zip(weights) {
                sums = std::array::from_fn(|lane| sums[lane] + inputs[lane] * weights[lane]);
            }
            sums.iter().sum::<f32>()
        }));
        self.pending.drain(..samples.len() * FACTOR);
    }
}
