//! Curves, as measuring programs, equalisers and spreadsheets save them.
//!
//! Each kind of file is split into [`Row`]s of text, which are then read as numbers and thinned.

mod cell;
mod columns;
mod equaliser;
mod points;
mod row;
mod separator;
mod table;
#[cfg(test)]
mod tests;
mod thin;

use std::path::Path;

use self::row::Fault;
use super::preset::Preset;
use super::text;
use crate::error::Error;
use crate::settings::Curve;

const MAX_BYTES: usize = 16 << 20;

/// The levels stay as the file has them. An error names the file, the line and the cause.
#[cfg(feature = "cli")]
pub(crate) fn read(path: &Path) -> Result<Curve, Error> {
    parse(&load(path)?, &path.display().to_string())
}

/// As much of a file as [`parse`] needs.
pub(crate) fn load(path: &Path) -> Result<Vec<u8>, Error> {
    text::read(path, MAX_BYTES)
}

/// `origin` is what errors call the file. Of a preset, this takes the curve and the tones.
pub(crate) fn parse(bytes: &[u8], origin: &str) -> Result<Curve, Error> {
    if bytes.len() > MAX_BYTES {
        return Err(Error::new(format!("{origin}: a curve file cannot be larger than 16 MiB")));
    }
    let text = text::decode(bytes);
    if text::lines(&text).any(|(_, line)| sets_a_curve(line)) {
        return Preset::parse(bytes, origin).map(|preset| preset.curve);
    }
    let points = points_in(&text).map_err(|Fault(line, why)| match line {
        Some(line) => Error::new(format!("{origin}, line {line}: {why}")),
        None => Error::new(format!("{origin}: {why}")),
    })?;
    Curve::new(thin::thinned(points))
}

/// Whether the levels are those of FFT bins, in which pink noise falls, as Audacity exports them.
pub(crate) fn is_density(bytes: &[u8]) -> bool {
    text::decode(bytes).starts_with("Frequency (Hz)\tLevel (dB)")
}

fn sets_a_curve(line: &str) -> bool {
    line.split_once('=').is_some_and(|(key, value)| {
        ["curve", "tones"].iter().any(|name| key.trim().eq_ignore_ascii_case(name))
            && value.trim_start().starts_with(['[', '"', '\''])
    })
}

/// In rising order of frequency.
fn points_in(text: &str) -> Result<Vec<(f64, f64)>, Fault> {
    // DOS programs end a file with Ctrl-Z, and some recorders pad it with zeros.
    let text = text.trim_end_matches(['\x1a', '\0']);
    if text.starts_with("PK\x03\x04") || text.contains('\0') {
        return Err(Fault::of_file(
            "this is not text; save a spreadsheet as CSV, or export a measurement as text",
        ));
    }
    let lines: Vec<_> = text::lines(text).collect();
    equaliser::points(&lines).unwrap_or_else(|| table::points(&lines))
}
