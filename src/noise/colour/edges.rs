//! The fixed filters at the ends of a colour's band, as second-order sections.

use num_complex::Complex64;

use crate::dsp::prototype::{butterworth_poles, chebyshev_poles};
use crate::dsp::warp;
use crate::settings::BASE_RATE_HZ;

/// Without this, falling slopes would spend their level on what no speaker can play.
const FLOOR_HZ: f64 = 10.0;
/// The corner that leaves every colour the audible level that it has at 48 kHz.
const CEILING_HZ: f64 = 23_600.0;
const CEILING_RIPPLE_DB: f64 = 0.01;

/// `gain * (z - zero)^2 / ((z - pole) * (z - conj(pole)))`
#[derive(Clone, Copy)]
pub struct Section {
    pub pole: Complex64,
    pub gain: f64,
    zero: f64,
}

impl Section {
    /// The bilinear transform of an analogue pole, with gain 1 at the far end from `zero`.
    fn new(analogue: Complex64, zero: f64) -> Self {
        let pole = (1.0 + analogue) / (1.0 - analogue);
        Self { pole, zero, gain: (pole + zero).norm_sqr() / 4.0 }
    }

    pub fn response(&self, z: Complex64) -> Complex64 {
        self.without_pole(z) / (z - self.pole)
    }

    /// At the pole itself, this is its residue.
    pub fn without_pole(&self, z: Complex64) -> Complex64 {
        self.gain * (z - self.zero) * (z - self.zero) / (z - self.pole.conj())
    }
}

pub fn response<'a>(sections: impl IntoIterator<Item = &'a Section>, z: Complex64) -> Complex64 {
    sections.into_iter().map(|section| section.response(z)).product()
}

pub fn floor(sample_rate_hz: f64) -> Vec<Section> {
    let corner = warp(FLOOR_HZ / sample_rate_hz);
    butterworth_poles(4).map(|pole| Section::new(pole * corner, 1.0)).collect()
}

/// Empty up to 48 kHz, where the sample rate is the ceiling.
pub fn ceiling(sample_rate_hz: f64) -> Vec<Section> {
    let corner = warp(CEILING_HZ / sample_rate_hz);
    let poles = chebyshev_poles(8, CEILING_RIPPLE_DB).filter(|_| sample_rate_hz > BASE_RATE_HZ);
    poles.map(|pole| Section::new(pole * corner, -1.0)).collect()
}
