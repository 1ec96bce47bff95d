//! How alike two voices sound, which decides the gains of a crossfade between them.

use std::f64::consts::FRAC_PI_2;

use super::Voice;
use crate::dsp::response_grid::{ResponseGrid, Responses};
use crate::dsp::set_bits;
use crate::noise;

impl Voice {
    /// The correlation with a voice that has just started. `None` if they are unrelated.
    pub fn correlation_with(&self, new: &Self, grid: &ResponseGrid) -> Option<f64> {
        let (a, b) = (&self.glide.now, &new.glide.now);
        if !self.is_on_timeline() || self.position != new.position {
            return None;
        }
        let sources = noise::correlation(a, b)?;
        let filters = grid.correlation(&self.responses(grid), &new.responses(grid));
        let width = (FRAC_PI_2 * (a.width_percent - b.width_percent) / 100.0).cos();
        let noise = (a.share_left_by_grains() * b.share_left_by_grains()).sqrt();
        let grains = if a.grains_hz == b.grains_hz { 1.0 - noise } else { 0.0 };
        Some(width * (grains + noise * sources * filters))
    }

    fn responses(&self, grid: &ResponseGrid) -> Responses {
        let mut responses = self.source().responses(grid);
        for stage in set_bits(self.used) {
            self.stages[stage].scale_responses(&grid.warped, &mut responses);
        }
        responses
    }
}
