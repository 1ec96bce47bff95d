//! Brown noise from a leaky integrator.

use std::f64::consts::TAU;

use super::{Algorithm, FORGET_DB, Xorshift};
use crate::dsp::{cycles_per_frame, decay_frames};
use crate::settings::Settings;

#[derive(Default)]
pub struct Leaky {
    pole: f64,
    /// The gain comes before the integrator, so that the level holds while the leak moves.
    feed: f64,
}

impl Algorithm for Leaky {
    type State = f64;

    fn tune(&mut self, settings: &Settings, sample_rate_hz: f64) {
        self.pole = (-TAU * cycles_per_frame(settings.leak_hz, sample_rate_hz)).exp();
        self.feed = (3.0 * (1.0 - self.pole * self.pole)).sqrt();
    }

    fn memory_frames(&self) -> f64 {
        decay_frames(self.pole, FORGET_DB)
    }

    #[inline(always)]
    fn next(&self, state: &mut f64, random: &mut Xorshift, _: i64) -> f32 {
        *state = self.pole * *state + self.feed * f64::from(random.draw());
        *state as f32
    }

    fn power_at(&self, cycles_per_frame: f64) -> f64 {
        let squared = self.pole * self.pole;
        (1.0 - squared) / (1.0 + squared - 2.0 * self.pole * (TAU * cycles_per_frame).cos())
    }
}
