//! `--check`: whether a chain is a wire.

use super::report::Report;
use crate::analysis::response::{MIDDLE_BANDS, Path, THIRD_OCTAVES};
use crate::analysis::spectrum::Band;
use crate::analysis::statistics::median;
use crate::cli::recording::verdict::{Limits, Miss, Verdict};

/// A channel that is in another's place as well, and no weaker than this there, is mixed into it.
const MIXED_DB: f64 = 20.0;

/// `sounding` are the played channels that are not silent.
pub fn verdict(
    Report { measurement, origin, take, .. }: &Report,
    sounding: &[usize],
    limits: &Limits,
) -> Verdict {
    let of_channel = |played: usize| measurement.paths.iter().filter(move |it| it.played == played);
    // A lone channel has no place of its own, and a lone input is the place of any one.
    let is_in_place = |path: &&Path| {
        path.recorded == path.played
            || origin.channels() == 1
            || sounding.len() == 1 && take.channels.len() == 1
    };
    let middle_db = |path: &Path| {
        path.mean_db(MIDDLE_BANDS).filter(|_| path.is_well_played(1e3)).unwrap_or(path.gain_db)
    };
    let chain_db = median(measurement.paths.iter().filter(is_in_place).map(middle_db));

    let mut misses = Vec::new();
    for &played in sounding {
        let own_db = of_channel(played).filter(is_in_place).map(|it| it.gain_db).reduce(f64::max);
        let other_db =
            of_channel(played).filter(|it| !is_in_place(it)).map(|it| it.gain_db).reduce(f64::max);
        let kind = match (own_db, other_db.map(|it| it - own_db.unwrap_or(f64::NEG_INFINITY))) {
            (None, None) => Some("missing"),
            (_, Some(over_db)) if over_db > MIXED_DB => Some("swapped"),
            (_, Some(over_db)) if over_db > -MIXED_DB => Some("mixed"),
            _ => None,
        };
        misses.extend(kind.map(|kind| Miss::new(kind, Some(played))));
        for path in of_channel(played).filter(is_in_place).filter(|_| kind != Some("swapped")) {
            misses.extend(path.polarity.is_inverted.then(|| Miss::new("inverted", Some(played))));
            for band in Band::all().filter(|&band| limits.covers(band)) {
                // A recording at a lower sample rate has lost what lay above its own top.
                let is_lost = take.sample_rate_hz < origin.sample_rate_hz()
                    && (0.5 * take.sample_rate_hz..0.5 * origin.sample_rate_hz())
                        .contains(&band.centre_hz);
                let db = path
                    .at(band.centre_hz, THIRD_OCTAVES)
                    .filter(|_| path.is_well_played(band.centre_hz));
                let db = db.map(|it| it.db).or(is_lost.then_some(f64::NEG_INFINITY));
                let off_db = db.map(|db| db - chain_db).filter(|it| it.abs() > limits.tolerance_db);
                misses.extend(off_db.map(|off_db| Miss::of_band(played, band, off_db)));
            }
        }
    }
    misses.extend(measurement.clipped.iter().map(|it| Miss::new("clipped", Some(it.0))));
    let has_dropouts = !measurement.breaks_s.is_empty()
        || measurement.is_swaying()
        || measurement.slip.is_some()
        || origin.has_end() && measurement.lacks_an_end();
    misses.extend(has_dropouts.then(|| Miss::new("dropouts", None)));
    misses.extend(take.is_damaged.then(|| Miss::new("damaged", None)));
    Verdict::new(misses)
}
