//! A measurement as tables.

use super::played::Origin;
use super::take::Take;
use crate::analysis::response::setup::Setup;
use crate::analysis::response::{LOW_COHERENCE, Measurement, Path, THIRD_OCTAVES};
use crate::analysis::spectrum::Band;
use crate::cli::recording::table::{cell, table, words};

/// In air at 20 °C.
const SOUND_M_PER_S: f64 = 343.0;

pub struct Report<'a> {
    pub measurement: &'a Measurement,
    pub setup: Setup,
    pub origin: &'a Origin,
    pub take: &'a Take,
}

impl Report<'_> {
    pub fn to_text(&self) -> String {
        let head = format!("{}: {}\n", self.take.name, self.summary().join(", "));
        let tables = [
            Some(self.setup_table()),
            Some(self.path_table()),
            Some(self.band_table()),
            self.decay_table(),
        ];
        [head].into_iter().chain(tables.into_iter().flatten()).collect::<Vec<_>>().join("\n")
    }

    fn setup_table(&self) -> String {
        let rows = self.setup.speakers.iter().map(|it| {
            vec![
                self.origin.channel_name(it.played),
                if_sure(it.trim_db, 1),
                if_sure(it.add_delay_s.map(|seconds| 1e3 * seconds), 2),
                it.invert.map_or("?", |invert| if invert { "yes" } else { "no" }).to_owned(),
            ]
        });
        table([words(["speaker", "trim dB", "add delay ms", "invert"])].into_iter().chain(rows))
    }

    fn path_table(&self) -> String {
        let paths = &self.measurement.paths;
        // A subwoofer's filters delay it, so its arrival tells nothing of its distance.
        let distance_s = |path: &Path| (!path.is_subwoofer()).then(|| path.arrival_s());
        let first_s = paths.iter().filter_map(distance_s).fold(f64::MAX, f64::min);
        let head =
            ["played", "recorded", "arrival ms", "further m", "polarity", "level dB", "coherence"];
        let rows = paths.iter().map(|path| {
            let polarity = if path.polarity.is_inverted { "inverted" } else { "normal" };
            vec![
                self.origin.channel_name(path.played),
                (path.recorded + 1).to_string(),
                cell(1e3 * path.arrival_s(), 3),
                cell(distance_s(path).map(|it| SOUND_M_PER_S * (it - first_s)), 2),
                if path.polarity.is_sure { polarity } else { "?" }.to_owned(),
                if_sure(path.level_db(self.origin.lfe()), 2),
                cell(path.coherence, 2),
            ]
        });
        table([words(head)].into_iter().chain(rows))
    }

    fn band_table(&self) -> String {
        let level = |path: &Path, band: Band| match path.at(band.centre_hz, THIRD_OCTAVES) {
            Some(point) if point.coherence < LOW_COHERENCE => cell(point.db, 1) + "?",
            point => cell(point.map(|it| it.db), 1) + " ",
        };
        let rows = Band::all().map(|band| {
            let levels = self.measurement.paths.iter().map(|path| level(path, band));
            [band.nominal_hz().to_string()].into_iter().chain(levels).collect()
        });
        table([self.head_of_paths("band Hz")].into_iter().chain(rows))
    }

    /// `None` where nothing reverberates.
    fn decay_table(&self) -> Option<String> {
        let decays: Vec<_> = self.measurement.paths.iter().map(Path::decay).collect();
        decays.iter().flatten().find_map(|it| it.t20_s)?;
        let rows = decays[0].iter().enumerate().map(|(octave, first)| {
            let times =
                decays.iter().map(|it| cell(it[octave].t30_s.or(it[octave].t20_s), 2) + " ");
            [first.band.nominal_hz().to_string()].into_iter().chain(times).collect()
        });
        Some(table([self.head_of_paths("decay s")].into_iter().chain(rows)))
    }

    fn head_of_paths(&self, title: &str) -> Vec<String> {
        let names = self
            .measurement
            .paths
            .iter()
            .map(|it| format!("{}>{} ", it.played + 1, it.recorded + 1));
        [title.to_owned()].into_iter().chain(names).collect()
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

fn if_sure(value: Option<f64>, decimals: usize) -> String {
    value.map_or("?".to_owned(), |value| cell(value, decimals))
}
