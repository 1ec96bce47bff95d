//! The picture of a recording's levels and spectrum.

use super::axis::{Axis, frequencies_hz, signed};
use super::figure::{Figure, Mark, Panel, Points};
use crate::analysis::against::BandCheck;
use crate::analysis::levels::{LevelReport, Levels};
use crate::analysis::spectrum::Band;

const DENSITY_POINTS: u32 = 800;
const SMOOTHING_OCTAVES: f64 = 1.0 / 24.0;

/// `against` is a preset's name, and how the bands compare with it.
pub fn figure(name: &str, report: &LevelReport, against: Option<(&str, &[BandCheck])>) -> Figure {
    let mut subtitle = format!("{:.2} s at {} Hz", report.seconds, report.sample_rate_hz);
    if let [first, _] = &report.correlation[..]
        && let Some(correlation) = first[1]
    {
        subtitle += &format!("  ·  correlation {}", signed(correlation, 2));
    }
    let checks = against.map_or(&[][..], |(_, checks)| checks);
    if let Some((preset, _)) = against {
        let met = checks.iter().filter(|check| check.is_met()).count();
        subtitle += &format!("  ·  {met} of {} bands meet {preset}", checks.len());
    }
    let row = |(index, levels)| [format!("Channel {}", index + 1), readings(levels)];
    Figure {
        title: name.to_owned(),
        subtitle,
        legend: report.channels.iter().enumerate().map(row).collect(),
        panels: vec![bands(report, checks), density(report)],
    }
}

fn readings(levels: &Levels) -> String {
    let readings = [
        levels.rms_db.map(|db| format!("RMS {} dB", signed(db, 1))),
        levels.lufs.map(|lufs| format!("{} LUFS", signed(lufs, 1))),
        levels.true_peak_db.map(|db| format!("true peak {} dB", signed(db, 1))),
        levels.crest_db().map(|db| format!("crest {} dB", signed(db, 1))),
        levels
            .slope()
            .map(|slope| format!("slope {} dB an octave", signed(slope.db_per_octave, 2))),
    ];
    let readings: Vec<_> = readings.into_iter().flatten().collect();
    if readings.is_empty() { "silent".to_owned() } else { readings.join("  ·  ") }
}

fn bands(report: &LevelReport, checks: &[BandCheck]) -> Panel {
    let step = |band: Band, db: f64| [(band.low_hz, db), (band.high_hz, db)];
    let steps = |levels: &Levels| -> Points {
        Band::all().flat_map(|band| step(band, levels.band_db(band).unwrap_or(f64::NAN))).collect()
    };
    let lines: Vec<_> = report.channels.iter().map(steps).collect();
    let levels_db = lines.iter().flatten().map(|&(_, db)| db);
    let y = Axis::decibels(levels_db.chain(checks.iter().map(|it| it.highest_db)), 70.0);

    let mut marks: Vec<_> = (0..).zip(lines).map(|(row, line)| Mark::Line(row, line)).collect();
    marks.extend(checks.iter().map(|check| {
        let [a, b] = step(check.band, check.lowest_db.max(check.highest_db - 200.0));
        let [d, c] = step(check.band, check.highest_db);
        Mark::Area(vec![a, b, c, d])
    }));
    let misses = checks.iter().filter(|check| !check.is_met());
    marks.push(Mark::Alarms(misses.map(|it| (it.band.centre_hz, it.measured_db)).collect()));
    let note = if checks.is_empty() { "" } else { ", and in grey what is allowed" };
    let title = format!("RMS level in each third-octave{note}");
    Panel { title, height: 280.0, x: Axis::frequency(), y, marks }
}

fn density(report: &LevelReport) -> Panel {
    let line = |levels: &Levels| -> Points {
        let db_at = |hz| levels.rms_db.and(levels.spectrum.smoothed_db(hz, SMOOTHING_OCTAVES));
        frequencies_hz(DENSITY_POINTS).map(|hz| (hz, db_at(hz).unwrap_or(f64::NAN))).collect()
    };
    let lines: Vec<_> = report.channels.iter().map(line).collect();
    Panel {
        title: "Power per hertz, smoothed over 1/24 octave".to_owned(),
        height: 200.0,
        x: Axis::frequency(),
        y: Axis::decibels(lines.iter().flatten().map(|&(_, db)| db), 90.0),
        marks: (0..).zip(lines).map(|(row, line)| Mark::Line(row, line)).collect(),
    }
}
