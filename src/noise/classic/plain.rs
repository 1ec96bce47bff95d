//! White noise from xorshift32.

use super::{Algorithm, Xorshift};
use crate::dsp::hash::UNIFORM_TO_UNIT_RMS;

/// The numbers as they come.
pub struct Plain;

impl Algorithm for Plain {
    type State = ();

    fn memory_frames(&self) -> f64 {
        0.0
    }

    fn next(&self, _: &mut (), random: &mut Xorshift, _: i64) -> f32 {
        random.draw() * UNIFORM_TO_UNIT_RMS
    }

    fn power_at(&self, _: f64) -> f64 {
        1.0
    }
}
