//! Fits a curve to third-octave levels.
//!
//! Straight lines between a table's levels do not give those levels back where the table bends or
//! is steep, so the points are moved until the bands are right.

use super::Curve;
use crate::error::Error;

const ROUNDS: usize = 24;
const STEPS_PER_BAND: usize = 16;
/// A band between two far louder ones cannot be met, and its point would sink for ever.
const FARTHEST_MOVE_DB: f64 = 15.0;

impl Curve {
    /// The curve that gives pink noise these `(centre Hz, dB)` levels, in bands of IEC 61260.
    pub(crate) fn from_third_octaves(
        bands: impl IntoIterator<Item = (f64, f64)>,
    ) -> Result<Self, Error> {
        let wanted = Self::new(bands)?;
        let mut curve = wanted.clone();
        for _ in 0..ROUNDS {
            let before = curve.clone();
            for ((_, db), &(hz, wanted_db)) in curve.points.iter_mut().zip(&wanted.points) {
                let move_db = *db - before.third_octave_db(hz);
                *db = wanted_db + move_db.clamp(-FARTHEST_MOVE_DB, FARTHEST_MOVE_DB);
            }
        }
        let rounded = |value: f64| (value * 100.0).round() / 100.0 + 0.0;
        Self::new(curve.points.into_iter().map(|(hz, db)| (rounded(hz), rounded(db))))
    }

    /// The gain in one band of pink noise.
    pub(crate) fn third_octave_db(&self, centre_hz: f64) -> f64 {
        let power = |step: usize| {
            let decades = 0.1 * ((step as f64 + 0.5) / STEPS_PER_BAND as f64 - 0.5);
            10_f64.powf(self.db_at(centre_hz * 10_f64.powf(decades)) / 10.0)
        };
        10.0 * ((0..STEPS_PER_BAND).map(power).sum::<f64>() / STEPS_PER_BAND as f64).log10()
    }
}
