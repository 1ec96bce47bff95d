//! Fits a loop and what repeats within it to each other.

use super::Sound;
use crate::settings::Param;

impl Sound {
    pub(super) fn fit_to_loop(&mut self) {
        let Some(frames) = self.frames.filter(|_| self.is_loop) else { return };
        self.fit_motion(frames as f64 / f64::from(self.sample_rate_hz));
    }

    pub(super) fn needs_crossfade(&self) -> bool {
        self.is_loop && self.frames.is_some_and(|frames| frames > 1)
    }

    /// Otherwise a pitched sound could meet itself out of phase, and a swell would lose its rhythm.
    fn fit_motion(&mut self, loop_s: f64) {
        let cycles = self.settings.motion_rate_hz * loop_s;
        let (min_hz, max_hz) = Param::MotionRate.range().ends();
        let whole = cycles.round().max((min_hz * loop_s).ceil()).min((max_hz * loop_s).floor());
        let has_to_move = cycles >= 0.5 && whole >= 1.0 && (whole - cycles).abs() > 1e-6;
        if has_to_move && self.has_effect(Param::MotionRate) {
            let rate_hz = whole / loop_s;
            self.settings.motion_rate_hz = rate_hz;
            self.warnings.push(format!(
                "the motion rate is {rate_hz:.4} Hz, so that the loop holds whole cycles"
            ));
        }
    }
}
