//! The effect's input, made safe to follow and to pass on.

use std::ops::Range;

use crate::dsp::{Block, clip};

/// One block of the input, over all its channels.
pub struct Input {
    pub mean: Block,
    /// The largest magnitude at each frame, from 0 to 1.
    pub peaks: Block,
}

impl Input {
    pub const SILENT: Self = Self { mean: Block::SILENT, peaks: Block::SILENT };

    pub fn read(&mut self, channels: &[&mut [f32]], frames: Range<usize>) {
        let (mean, peaks) = (&mut self.mean.0[..frames.len()], &mut self.peaks.0[..frames.len()]);
        mean.fill(0.0);
        peaks.fill(0.0);
        let share = (channels.len() as f32).recip();
        for channel in channels {
            for ((mean, peak), &sample) in
                mean.iter_mut().zip(&mut *peaks).zip(&channel[frames.clone()])
            {
                let sample = clip(finite(sample), 1.0);
                *mean += sample * share;
                *peak = peak.max(sample.abs());
            }
        }
    }
}

pub fn finite(sample: f32) -> f32 {
    if sample.is_finite() { sample } else { 0.0 }
}

/// Denormals lie below -750 dB, and would slow down the next plugin. Input that passes untouched
/// meets no arithmetic that would flush them.
pub fn flush_denormals(samples: &mut [f32]) {
    // Works on the bits, since a CPU that is set to flush compares a denormal as zero.
    const EXPONENT: u32 = 0x7F80_0000;
    const SIGN: u32 = 1 << 31;
    for sample in samples {
        let bits = sample.to_bits();
        *sample = f32::from_bits(if bits & EXPONENT == 0 { bits & SIGN } else { bits });
    }
}
