//! A curve as a gain, and as the shortest filter that follows it.

use std::f64::consts::LN_10;

use crate::dsp::minimum_phase::MinimumPhase;
use crate::dsp::power_to_db;
use crate::settings::Curve;

/// A curve is followed this far below its top.
const DEPTH_DB: f64 = 100.0;
/// This resolves a slope of 24 dB an octave that turns within the third-octave at 20 Hz.
const LONGEST_S: f64 = 1.3;
/// The shorter filters that are tried first have these fractions of its length.
const SHORTENINGS: [usize; 2] = [16, 4];
pub const FILTER_LENGTHS: usize = SHORTENINGS.len() + 1;
/// What a shorter filter may miss by in any band that is checked.
const TOLERANCE_DB: f64 = 0.08;
/// Those are the sixths of an octave from the lower edge of the third-octave at 20 Hz to 23 kHz,
/// down to a floor under the curve's top.
const LOWEST_CHECKED_HZ: f64 = 17.8;
const BANDS_PER_OCTAVE: usize = 6;
const CHECKED_BANDS: usize = 62;
const CHECKED_FLOOR_DB: f64 = -70.0;
const SAMPLES_PER_BAND: usize = 32;

fn most_taps(sample_rate_hz: f64) -> usize {
    ((LONGEST_S * sample_rate_hz) as usize).next_power_of_two().clamp(1 << 14, 1 << 18)
}

/// 1 at the curve's top.
pub struct CurveGain {
    curve: Curve,
    top_db: f64,
    sample_rate_hz: f64,
}

impl CurveGain {
    pub fn new(curve: &Curve, sample_rate_hz: f64) -> Self {
        let held_hz = curve.points().iter().map(|&(hz, _)| hz.min(sample_rate_hz / 2.0));
        // A step's upper end may come before the point that `db_at` gives.
        let levels_db = held_hz.flat_map(|hz| [hz * (1.0 - 1e-9), hz]).map(|hz| curve.db_at(hz));
        let top_db = levels_db.reduce(f64::max).unwrap_or(0.0);
        Self { curve: curve.clone(), top_db, sample_rate_hz }
    }

    pub fn at(&self, cycles_per_frame: f64) -> f64 {
        if self.curve.points().is_empty() { 1.0 } else { self.log_at(cycles_per_frame).exp() }
    }

    fn log_at(&self, cycles_per_frame: f64) -> f64 {
        let db = self.curve.db_at(cycles_per_frame * self.sample_rate_hz) - self.top_db;
        db.max(-DEPTH_DB) * (LN_10 / 20.0)
    }

    pub fn filter(&self) -> MinimumPhase {
        let longest = most_taps(self.sample_rate_hz);
        let of_length = |length| MinimumPhase::new(length, |cycles| self.log_at(cycles));
        let mut shorter = SHORTENINGS.into_iter().map(|times| of_length(longest / times));
        shorter.find(|filter| self.is_followed_by(filter)).unwrap_or_else(|| of_length(longest))
    }

    fn is_followed_by(&self, filter: &MinimumPhase) -> bool {
        let cycles_at = |sample: usize| {
            let octaves = sample as f64 / (BANDS_PER_OCTAVE * SAMPLES_PER_BAND) as f64;
            LOWEST_CHECKED_HZ * octaves.exp2() / self.sample_rate_hz
        };
        let bands =
            (0..CHECKED_BANDS).map(|band| band * SAMPLES_PER_BAND..(band + 1) * SAMPLES_PER_BAND);
        bands.take_while(|samples| cycles_at(samples.end) < 0.5).all(|samples| {
            let mean_db = |power_at: &dyn Fn(f64) -> f64| {
                let sum: f64 = samples.clone().map(cycles_at).map(power_at).sum();
                power_to_db(sum / SAMPLES_PER_BAND as f64).max(CHECKED_FLOOR_DB)
            };
            let wanted_db = mean_db(&|cycles| self.at(cycles).powi(2));
            let met_db = mean_db(&|cycles| filter.response_at(cycles).norm_sqr());
            (met_db - wanted_db).abs() < TOLERANCE_DB
        })
    }
}
