//! A measurement as a table, or as JSON.

use serde::Serialize;

use super::played::Origin;
use super::take::Take;
use crate::analysis::response::{LOW_COHERENCE, Measurement, Path, THIRD_OCTAVES};
use crate::analysis::spectrum::Band;
use crate::cli::recording::table::{cell, json, rounded, table, words};

/// In air at 20 °C.
const SOUND_M_PER_S: f64 = 343.0;

pub struct Report<'a> {
    pub measurement: &'a Measurement,
    pub origin: &'a Origin,
    pub take: &'a Take,
}

#[derive(Serialize)]
struct Json {
    drift_ppm: f64,
    paths: Vec<JsonPath>,
}

#[derive(Serialize)]
struct JsonPath {
    played: usize,
    recorded: usize,
    delay_ms: f64,
    polarity: i8,
    gain_db: f64,
    bands: Vec<JsonBand>,
}

#[derive(Serialize)]
struct JsonBand {
    hz: f64,
    db: Option<f64>,
    coherence: f64,
}

impl Report<'_> {
    pub fn to_json(&self) -> String {
        let band = |path: &Path, band: Band| {
            let point = path.at(band.centre_hz, THIRD_OCTAVES);
            let (db, coherence) =
                point.map(|it| (rounded(it.db, 3), rounded(it.coherence, 4))).unzip();
            JsonBand { hz: band.nominal_hz(), db, coherence: coherence.unwrap_or(0.0) }
        };
        let path = |path: &Path| JsonPath {
            played: path.played + 1,
            recorded: path.recorded + 1,
            delay_ms: rounded(1e3 * path.delay_s, 4),
            polarity: if path.is_inverted { -1 } else { 1 },
            gain_db: rounded(path.gain_db, 3),
            bands: Band::all().map(|it| band(path, it)).collect(),
        };
        let Measurement { drift_ppm, paths, .. } = self.measurement;
        json(&Json { drift_ppm: rounded(*drift_ppm, 3), paths: paths.iter().map(path).collect() })
    }

    pub fn to_text(&self) -> String {
        let paths = &self.measurement.paths;
        let first_s = paths.iter().map(|path| path.delay_s).fold(f64::MAX, f64::min);
        let head = [
            "played",
            "recorded",
            "delay ms",
            "after first",
            "in air",
            "polarity",
            "gain dB",
            "coherence",
        ];
        let rows = paths.iter().map(|path| {
            vec![
                self.origin.channel_name(path.played),
                (path.recorded + 1).to_string(),
                cell(1e3 * path.delay_s, 3),
                cell(1e3 * (path.delay_s - first_s), 3) + " ms",
                cell(SOUND_M_PER_S * (path.delay_s - first_s), 2) + " m",
                if path.is_inverted { "inverted" } else { "normal" }.to_owned(),
                cell(path.gain_db, 2),
                cell(path.coherence, 2),
            ]
        });
        let level = |path: &Path, band: Band| match path.at(band.centre_hz, THIRD_OCTAVES) {
            Some(point) if point.coherence < LOW_COHERENCE => cell(point.db, 1) + "?",
            point => cell(point.map(|it| it.db), 1) + " ",
        };
        let bands = Band::all().map(|band| {
            let levels = paths.iter().map(|path| level(path, band));
            [band.nominal_hz().to_string()].into_iter().chain(levels).collect()
        });
        let names = paths.iter().map(|path| format!("{}>{} ", path.played + 1, path.recorded + 1));
        [
            format!("{}: {}\n", self.take.name, self.summary().join(", ")),
            table([words(head)].into_iter().chain(rows)),
            table([words(["band Hz"]).into_iter().chain(names).collect()].into_iter().chain(bands)),
        ]
        .join("\n")
    }

    pub fn summary(&self) -> [String; 2] {
        let Measurement { drift_ppm, used_s, .. } = *self.measurement;
        [
            format!("{used_s:.1} s of {}", self.origin.name()),
            format!("clock drift {} ppm", cell(drift_ppm, 2)),
        ]
    }

    /// Leaves out the recorded channel where there is only one.
    pub fn path_name(&self, path: &Path) -> String {
        let played = format!("channel {}", self.origin.channel_name(path.played));
        if self.take.channels.len() == 1 {
            played
        } else {
            format!("{played} to input {}", path.recorded + 1)
        }
    }
}
