//! RMS, peak and crest factor.

use std::collections::VecDeque;

use super::Pair;
use super::average::{Average, Averaging};
use crate::dsp::power_to_db;

/// -160 dB, well under the lowest level that can be set.
const SILENT_POWER: f64 = 1e-16;
/// A peak is held long enough to be read, even when averaging is fast.
const SHORTEST_HOLD_S: f64 = 1.0;

/// Each reading is `None` in silence.
pub struct Meter {
    sample_rate_hz: f64,
    average: Average,
    mean_square: f64,
    clock_s: f64,
    /// Times and heights of the peaks that no later one has reached, so the first is the highest.
    peaks: VecDeque<(f64, f32)>,
}

impl Meter {
    pub(super) fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            average: Average::default(),
            mean_square: 0.0,
            clock_s: 0.0,
            peaks: VecDeque::new(),
        }
    }

    pub(super) fn push(&mut self, frames: &[Pair], peak: f32, averaging: Averaging) {
        if !frames.is_empty() {
            if self.average.is_empty() {
                self.peaks.clear();
            }
            let samples = frames.as_flattened();
            let sum: f64 = samples.iter().map(|&sample| f64::from(sample).powi(2)).sum();
            let step_s = frames.len() as f64 / self.sample_rate_hz;
            let weight = self.average.weight(step_s, averaging);
            self.mean_square += weight * (sum / samples.len() as f64 - self.mean_square);
            self.clock_s += step_s;
        }
        while self.peaks.pop_back_if(|(_, earlier)| *earlier <= peak).is_some() {}
        self.peaks.push_back((self.clock_s, peak));
        let oldest_s = self.clock_s - averaging.time_constant_s().max(SHORTEST_HOLD_S);
        while self.peaks.pop_front_if(|(time_s, _)| *time_s < oldest_s).is_some() {}
    }

    pub(super) fn restart(&mut self) {
        self.average.restart(0.0);
    }

    pub(super) fn forget(&mut self) {
        self.average.forget();
    }

    /// Plain RMS against 1.0. After a whole hold time of silence there is nothing left to average.
    pub fn rms_db(&self) -> Option<f64> {
        self.peak_db().and(level_db(self.mean_square))
    }

    /// RMS against a full-scale sine.
    pub fn aes17_db(&self) -> Option<f64> {
        Some(self.rms_db()? + power_to_db(2.0))
    }

    pub fn peak_db(&self) -> Option<f64> {
        level_db(f64::from(self.peaks.front()?.1).powi(2))
    }

    pub fn crest_db(&self) -> Option<f64> {
        Some((self.peak_db()? - self.rms_db()?).max(0.0))
    }
}

fn level_db(power: f64) -> Option<f64> {
    (power > SILENT_POWER).then(|| power_to_db(power))
}
