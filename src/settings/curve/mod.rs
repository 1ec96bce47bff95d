//! A spectrum of any shape, which is stored beside [`Settings`](super::Settings).

mod bands;
mod built_in;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::RangeInclusive;

use crate::error::Error;

/// Levels over frequency that multiply a colour's spectrum, and steady tones for hum.
///
/// Points are joined by straight lines over log frequency, and the curve is flat beyond its ends.
/// Only its shape counts, since the level stays as it is set. On pink it gives third-octave levels,
/// and on white density. The default is empty, and changes nothing.
///
/// ```
/// use noisewright::Curve;
///
/// let curve = Curve::new([(100.0, 0.0), (10_000.0, -12.0)])?.with_tones([(50.0, -20.0)])?;
/// assert!((curve.db_at(1000.0) + 6.0).abs() < 1e-9);
/// # Ok::<(), noisewright::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Curve {
    points: Vec<(f64, f64)>,
    tones: Vec<(f64, f64)>,
}

impl Curve {
    /// The most points that a curve holds.
    pub const MAX_POINTS: usize = 512;
    /// The most tones that a curve holds.
    pub const MAX_TONES: usize = 16;
    pub(crate) const FREQUENCIES_HZ: RangeInclusive<f64> = 0.01..=1e6;
    pub(crate) const POINT_LEVELS_DB: RangeInclusive<f64> = -400.0..=400.0;
    pub(crate) const TONE_LEVELS_DB: RangeInclusive<f64> = -144.0..=0.0;

    /// From `(Hz, dB)` points in any order. Two at one frequency make a step. Nine decimals are kept.
    ///
    /// # Errors
    ///
    /// If there are too many, or one lies beyond 0.01 Hz to 1 MHz, or ±400 dB.
    pub fn new(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        let points = checked(points, "point", Self::MAX_POINTS, Self::POINT_LEVELS_DB)?;
        Ok(Self { points, tones: Vec::new() })
    }

    /// Replaces the tones: sines given as `(Hz, dB)`, each with its RMS against the level.
    ///
    /// The level is that of noise and tones together, so the noise gets what they leave.
    ///
    /// # Errors
    ///
    /// If there are too many, or one lies beyond 0.01 Hz to 1 MHz, or -144 to 0 dB.
    pub fn with_tones(self, tones: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        Ok(Self { tones: checked(tones, "tone", Self::MAX_TONES, Self::TONE_LEVELS_DB)?, ..self })
    }

    /// `(Hz, dB)`, in rising order of frequency.
    pub fn points(&self) -> &[(f64, f64)] {
        &self.points
    }

    /// `(Hz, dB)`, in rising order of frequency.
    pub fn tones(&self) -> &[(f64, f64)] {
        &self.tones
    }

    /// Whether it has neither points nor tones.
    pub fn is_empty(&self) -> bool {
        self.points.is_empty() && self.tones.is_empty()
    }

    /// Equal for equal curves, so that going back to one is no change. It is 0 for none.
    pub(crate) fn revision(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        for list in [&self.points, &self.tones] {
            list.len().hash(&mut hasher);
            list.iter().for_each(|(hz, db)| (hz.to_bits(), db.to_bits()).hash(&mut hasher));
        }
        if self.is_empty() { 0 } else { hasher.finish() | 1 }
    }

    /// The level of the line through the points, or 0 if there are none.
    pub fn db_at(&self, frequency_hz: f64) -> f64 {
        Self::db_through(&self.points, frequency_hz)
    }

    /// The same for any number of points, in rising order of frequency.
    pub(crate) fn db_through(points: &[(f64, f64)], frequency_hz: f64) -> f64 {
        let (below, above) = points.split_at(points.partition_point(|&(hz, _)| hz <= frequency_hz));
        match (below.last(), above.first()) {
            (Some(&(low_hz, low_db)), Some(&(high_hz, high_db))) => {
                low_db + (high_db - low_db) * (frequency_hz / low_hz).ln() / (high_hz / low_hz).ln()
            }
            (end, start) => end.or(start).map_or(0.0, |&(_, db)| db),
        }
    }
}

fn checked(
    pairs: impl IntoIterator<Item = (f64, f64)>,
    kind: &str,
    most: usize,
    levels_db: RangeInclusive<f64>,
) -> Result<Vec<(f64, f64)>, Error> {
    let mut pairs: Vec<_> = pairs.into_iter().take(most + 1).collect();
    if pairs.len() > most {
        return Err(Error::new(format!("a curve holds at most {most} {kind}s")));
    }
    for (number, (hz, db)) in (1..).zip(&pairs) {
        for (value, allowed, unit) in [(hz, &Curve::FREQUENCIES_HZ, "Hz"), (db, &levels_db, "dB")] {
            if !allowed.contains(value) {
                let (lowest, highest) = (allowed.start(), allowed.end());
                return Err(Error::new(format!(
                    "{kind} {number} is at {value} {unit}: expected {lowest} to {highest} {unit}"
                )));
            }
        }
    }
    // JSON readers get up to 15 digits back exactly, so a stored curve is the same curve.
    let rounded = |value: f64| (value * 1e9).round() / 1e9;
    pairs.iter_mut().for_each(|(hz, db)| (*hz, *db) = (rounded(*hz), rounded(*db)));
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(pairs)
}
