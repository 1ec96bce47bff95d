//! The curve that gives pink noise the third-octaves of a spectrum.

use crate::analysis::spectrum::Band;
use crate::dsp::power_to_db;
use crate::engine::Response;
use crate::error::Error;
use crate::settings::{BASE_RATE_HZ, Curve, Settings};

/// Pink stops at 10 Hz. So that the level is still right, this band at 12.5 Hz and the one under
/// it stand for all that is lower.
const LOWEST_BAND: i32 = 11;
const DEEPEST_DB: f64 = -100.0;
const STEPS_PER_BAND: usize = 64;
/// Above half its sample rate a recording has nothing, and the curve falls this far, this soon.
const CUT_DB: f64 = 60.0;
const CUT_RATIO: f64 = 1.02;

/// `power` gives the mean square between two frequencies.
pub fn curve_for_pink(
    power: impl Fn(f64, f64) -> f64,
    nyquist_hz: f64,
    full_band: bool,
) -> Result<Curve, Error> {
    let mut pink = Response::new(2.0 * nyquist_hz);
    pink.set(&Settings { full_band, ..Settings::default() });
    let top_hz = if full_band { nyquist_hz } else { nyquist_hz.min(BASE_RATE_HZ / 2.0) };
    let gain_db = |low_hz: f64, high_hz: f64| {
        let step_hz = (high_hz - low_hz) / STEPS_PER_BAND as f64;
        let densities = (0..STEPS_PER_BAND)
            .filter_map(|step| pink.density_at(low_hz + (step as f64 + 0.5) * step_hz));
        power_to_db(power(low_hz, high_hz) / (densities.sum::<f64>() * step_hz))
    };

    let infrasound_db = gain_db(0.0, Band::numbered(LOWEST_BAND).high_hz);
    let mut levels: Vec<_> = [LOWEST_BAND - 1, LOWEST_BAND]
        .map(|number| (Band::numbered(number).centre_hz, infrasound_db))
        .into();
    let bands = (LOWEST_BAND + 1..).map(Band::numbered);
    levels.extend(
        bands
            .take_while(|band| band.low_hz * CUT_RATIO < top_hz)
            .map(|band| (band.centre_hz, gain_db(band.low_hz, band.high_hz.min(top_hz)))),
    );
    let top_db = levels.iter().map(|&(_, db)| db).fold(f64::MIN, f64::max);
    let curve = Curve::from_third_octaves(
        levels.into_iter().map(|(hz, db)| (hz, (db - top_db).max(DEEPEST_DB))),
    )?;
    if top_hz >= BASE_RATE_HZ / 2.0 {
        return Ok(curve);
    }
    let edge_db = curve.db_at(top_hz).round() + 0.0;
    let kept = curve.points().iter().copied().filter(|&(hz, _)| hz < top_hz);
    Curve::new(kept.chain([(top_hz, edge_db), ((top_hz * CUT_RATIO).round(), edge_db - CUT_DB)]))
}
