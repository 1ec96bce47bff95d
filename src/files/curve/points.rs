//! From rows of text to points, refusing what could be read in two ways.

use std::ops::RangeInclusive;

use super::cell::{MARKS, Number};
use super::row::{Fault, MOST_ROWS, Row};
use crate::files::text::excerpt;
use crate::settings::Curve;

/// Bare numbers that end this low are more likely kilohertz, or no frequencies at all.
const LOWEST_BARE_TOP_HZ: f64 = 25.0;

struct Point<'a> {
    row: &'a Row<'a>,
    frequency: Number,
    level: Number,
    hz: f64,
}

/// In rising order of frequency. `column_hz` is the unit that a header gives the frequencies.
pub(super) fn read(rows: &[Row], column_hz: Option<f64>) -> Result<Vec<(f64, f64)>, Fault> {
    if rows.len() > MOST_ROWS {
        return Err(Fault::too_large());
    }
    let mut points = Vec::with_capacity(rows.len());
    for row in rows {
        points.extend(Point::read(row, column_hz.unwrap_or(1.0))?);
    }
    if points.len() < 2 {
        return Err(Fault::of_file("a curve needs at least two points above 0 Hz"));
    }
    settle_thousands(&mut points)?;
    for Point { row, hz, level, .. } in &points {
        check_range(row.line, *hz, Curve::FREQUENCIES_HZ, "Hz")?;
        check_range(row.line, level.value, Curve::POINT_LEVELS_DB, "dB")?;
    }
    // The two points of a step keep their sides in a file that runs downwards.
    if points.is_sorted_by(|a, b| a.hz >= b.hz) {
        points.reverse();
    }
    let mut points: Vec<_> = points.iter().enumerate().collect();
    points.sort_by(|(_, a), (_, b)| a.hz.total_cmp(&b.hz));
    for [(index, a), (next_index, b)] in points.array_windows() {
        if a.hz == b.hz && a.level.value != b.level.value && index + 1 != *next_index {
            let why = format!("{} Hz has another level on line {}", b.hz, a.row.line);
            return Err(Fault::at(b.row.line, why + "; a file holds one curve"));
        }
    }
    let (_, top) = &points[points.len() - 1];
    if column_hz.is_none() && !top.frequency.has_unit() && top.hz < LOWEST_BARE_TOP_HZ {
        let why = format!("the frequencies end at {}; add a header that says Hz or kHz", top.hz);
        return Err(Fault::at(top.row.line, why));
    }
    Ok(points.iter().map(|(_, point)| (point.hz, point.level.value)).collect())
}

impl<'a> Point<'a> {
    /// `None` at 0 Hz, which has no place on a logarithmic axis.
    fn read(row: &'a Row, column_hz: f64) -> Result<Option<Self>, Fault> {
        let unreadable = |cell: &str, wanted: &str| {
            let found =
                if cell.is_empty() { "nothing".into() } else { format!("{:?}", excerpt(cell)) };
            Fault::at(row.line, format!("expected {wanted}, found {found}"))
        };
        let (hz, frequency) = Number::read(row.frequency)
            .and_then(|number| Some((number.value * number.unit_hz(column_hz)?, number)))
            .ok_or_else(|| unreadable(row.frequency, "a frequency in Hz"))?;
        if hz == 0.0 {
            return Ok(None);
        }
        let is_silence =
            ["-inf", "-infinity", "-∞"].iter().any(|it| it.eq_ignore_ascii_case(row.level));
        let level = match is_silence {
            true => Number::read(&Curve::POINT_LEVELS_DB.start().to_string()),
            false => Number::read(row.level).filter(Number::is_level),
        };
        let level = level.ok_or_else(|| unreadable(row.level, "a level in dB"))?;
        Ok(Some(Self { row, frequency, level, hz }))
    }

    fn hz_if_grouped(&self) -> f64 {
        if self.frequency.doubtful_mark.is_some() { (self.hz * 1e3).round() } else { self.hz }
    }
}

/// Decides from the rest of the file whether a frequency such as `1,000` is one or a thousand.
fn settle_thousands(points: &mut [Point]) -> Result<(), Fault> {
    let is_doubtful = |point: &Point| point.frequency.doubtful_mark.is_some();
    let Some(doubtful) = points.iter().find(|point| is_doubtful(point)) else { return Ok(()) };
    let Row { line, frequency, .. } = doubtful.row;
    let fault = Fault::at(
        *line,
        format!(
            "{frequency:?} could mean two things; write {} or {}",
            frequency.replace(MARKS, ""),
            doubtful.frequency.value
        ),
    );
    // No level reaches a thousand, so any mark in one is a decimal mark.
    let [point_is_decimal, comma_is_decimal] = MARKS.map(|mark| {
        let marks =
            |it: &Point| [it.frequency.decimal_mark, it.level.decimal_mark, it.level.doubtful_mark];
        points.iter().any(|point| marks(point).contains(&Some(mark)))
    });
    let grouping_mark = match (point_is_decimal, comma_is_decimal) {
        (true, false) => Some(','),
        (false, true) => Some('.'),
        // Read as thousands, these would all lie above 1 kHz.
        (false, false) if points.iter().all(is_doubtful) && doubtful.frequency.value >= 10.0 => {
            None
        }
        _ => return Err(fault),
    };
    let is_in_order = |hz: &[f64]| hz.is_sorted() || hz.iter().rev().is_sorted();
    let all_grouped: Vec<_> = points.iter().map(Point::hz_if_grouped).collect();
    let none_grouped: Vec<_> = points.iter().map(|point| point.hz).collect();
    for point in points.iter_mut().filter(|point| point.frequency.doubtful_mark == grouping_mark) {
        point.hz = point.hz_if_grouped();
    }
    let chosen: Vec<_> = points.iter().map(|point| point.hz).collect();
    let another_fits = is_in_order(&all_grouped) || is_in_order(&none_grouped);
    if another_fits && !is_in_order(&chosen) { Err(fault) } else { Ok(()) }
}

fn check_range(
    line: usize,
    value: f64,
    range: RangeInclusive<f64>,
    unit: &str,
) -> Result<(), Fault> {
    if range.contains(&value) {
        return Ok(());
    }
    let (lowest, highest) = range.into_inner();
    Err(Fault::at(line, format!("expected {lowest} to {highest} {unit}, found {value:?}")))
}
