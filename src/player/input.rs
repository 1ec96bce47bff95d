//! The effect's input, made safe to follow and to pass on.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use crate::dsp::{Block, clip};

/// One block of the input, over all its channels.
pub struct Input {
    pub mean: Block,
    /// The largest magnitude at each frame, from 0 to 1.
    pub peaks: Block,
}

impl Input {
    pub const SILENT: Self = Self { mean: Block::SILENT, peaks: Block::SILENT };

    #[inline(always)]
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

// These two work on the bits, since a CPU that is set to flush compares a denormal as zero.
const EXPONENT: u32 = 0x7F80_0000;
const SIGN: u32 = 1 << 31;

pub fn is_silent(simd: Level, channels: &[&mut [f32]], frames: Range<usize>) -> bool {
    dispatch!(simd, _ => {
        let mut any = 0;
        for channel in channels {
            channel[frames.clone()].iter().for_each(|sample| any |= sample.to_bits());
        }
        any & !SIGN == 0
    })
}

/// Leaves the input as it is, but for denormals. They lie below -750 dB, and would slow down the
/// next plugin.
pub fn pass_through(simd: Level, channels: &mut [&mut [f32]], frames: Range<usize>) {
    dispatch!(simd, _ => for channel in channels {
        let samples = &mut channel[frames.clone()];
        // They are rare, so the first pass only looks. Zero wraps round to the largest.
        let least = samples.iter().map(|sample| (sample.to_bits() & !SIGN).wrapping_sub(1)).min();
        if least.is_some_and(|least| least & EXPONENT == 0) {
            for sample in samples {
                let bits = sample.to_bits();
                *sample = f32::from_bits(if bits & EXPONENT == 0 { bits & SIGN } else { bits });
            }
        }
    });
}
