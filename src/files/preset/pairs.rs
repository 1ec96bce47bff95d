//! The arrays of `[Hz, dB]` pairs that hold a curve's points and tones.

use std::ops::RangeInclusive;

use crate::files::text::excerpt;
use crate::settings::Curve;

/// How many lines into the value the fault lies, and what it is.
pub(super) type Fault = (usize, String);

#[cfg(any(feature = "cli", feature = "plugin"))]
pub(super) fn print(key: &str, pairs: &[(f64, f64)]) -> String {
    let rows: String = pairs.iter().map(|(hz, db)| format!("    [{hz}, {db}],\n")).collect();
    format!("{key} = [\n{rows}]\n")
}

pub(super) fn parse(text: &str, levels_db: RangeInclusive<f64>) -> Result<Vec<(f64, f64)>, Fault> {
    let fault = |rest: &str, expected: &str| {
        let lines_before = text[..text.len() - rest.len()].matches('\n').count();
        let found = rest.split_inclusive(']').next().and_then(|rest| rest.lines().next());
        let found = found.map_or("no more".to_owned(), |found| format!("{:?}", excerpt(found)));
        (lines_before, format!("expected {expected}, found {found}"))
    };
    let mut rest = text.strip_prefix('[').ok_or_else(|| fault(text, "[[Hz, dB], ...]"))?;
    let mut pairs = Vec::new();
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
        if let Some(after) = rest.strip_prefix(']').map(str::trim_start) {
            return if after.is_empty() { Ok(pairs) } else { Err(fault(after, "the line to end")) };
        }
        let (pair, after) = rest
            .strip_prefix('[')
            .and_then(|inner| inner.split_once(']'))
            .ok_or_else(|| fault(rest, "[Hz, dB] or a closing ]"))?;
        let (hz, db) = read_pair(pair).ok_or_else(|| fault(rest, "two numbers, [Hz, dB]"))?;
        for (value, allowed, unit) in [(hz, &Curve::FREQUENCIES_HZ, "Hz"), (db, &levels_db, "dB")] {
            if !allowed.contains(&value) {
                return Err(fault(
                    rest,
                    &format!("{} to {} {unit}", allowed.start(), allowed.end()),
                ));
            }
        }
        pairs.push((hz, db));
        rest = after;
    }
}

/// The comma parts the two numbers, so it cannot be a decimal one here.
fn read_pair(text: &str) -> Option<(f64, f64)> {
    let text = text.to_lowercase().replace(['"', '\'', '_'], "").replace(['−', '–'], "-");
    let (hz, db) = text.trim().trim_end_matches(',').split_once(',')?;
    let hz = hz.trim().trim_end_matches("hz");
    let (hz, factor) = hz.strip_suffix('k').map_or((hz, 1.0), |khz| (khz, 1e3));
    let number = |text: &str| text.trim().parse::<f64>().ok();
    Some((number(hz)? * factor, number(db.trim().trim_end_matches("db"))?))
}
