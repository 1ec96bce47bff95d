//! One layer of a rate type: a path through a field, and how far the modulator swings it.

use super::field;
use crate::dsp::phase::{Coordinate, Phase};
use crate::dsp::{BLOCK_FRAMES, ramp::Line};
use crate::settings::Base;

/// One axis's coordinates for a block.
#[repr(align(64))]
pub struct Track(pub [Coordinate; BLOCK_FRAMES]);

#[derive(Clone, Copy, Default)]
pub struct Axis {
    pub phase: Phase,
    /// Cells for each unit of the modulator.
    pub swing: Line<f64>,
}

impl Axis {
    #[inline(always)]
    pub fn add_swing(
        &self,
        modulator: &[f64],
        remaining: &[f32],
        sign: f64,
        out: &mut [Coordinate],
    ) {
        for ((out, modulator), &remaining) in out.iter_mut().zip(modulator).zip(remaining) {
            let offset = Coordinate::from_cells(sign * self.swing.at(remaining) * modulator);
            out.0 = out.0.wrapping_add(offset.0);
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Layer {
    pub axes: [Axis; 2],
    pub weight: Line<f32>,
}

/// Which field to read, and how.
#[derive(Clone, Copy)]
pub struct Reader {
    pub base: Base,
    /// The share of each `sample-hold` step spent gliding.
    pub slew: Line<f32>,
}

impl Reader {
    /// Adds the weighted field along the tracks to `out`.
    #[inline(always)]
    pub fn add(
        &self,
        tracks: &[Track; 2],
        key: u32,
        weight: Line<f32>,
        remaining: &[f32],
        out: &mut [f32],
    ) {
        let points = tracks[0].0.iter().zip(&tracks[1].0);
        let frames = out.iter_mut().zip(remaining).zip(points);
        // A loop for each field, so that each compiles to vector code.
        macro_rules! each {
            (|$x:ident, $y:ident, $remaining:ident| $value:expr) => {
                for ((out, &$remaining), (&$x, &$y)) in frames {
                    *out += weight.at($remaining) * $value;
                }
            };
        }
        let slew = self.slew;
        match self.base {
            Base::Perlin => each!(|x, y, at| field::perlin(x, y, key)),
            Base::Simplex => each!(|x, y, at| field::simplex(x, y, key)),
            Base::Worley => each!(|x, y, at| field::worley(x, y, key)),
            Base::SampleHold if slew.from == 0.0 && slew.to == 0.0 => {
                each!(|x, y, at| field::step(x, y, key))
            }
            Base::SampleHold => {
                each!(|x, y, at| field::slewed_step(x, y, key, 1.0 / (slew.at(at) + 1e-9)))
            }
        }
    }

    pub fn mean_square(&self) -> f64 {
        if self.base == Base::SampleHold { 1.0 - f64::from(self.slew.to) / 3.0 } else { 1.0 }
    }

    /// In the unit of [`Cost`](crate::noise::Cost).
    pub fn work(&self) -> f64 {
        match self.base {
            Base::SampleHold => 2.0,
            Base::Perlin | Base::Simplex => 4.0,
            Base::Worley => 8.0,
        }
    }
}
