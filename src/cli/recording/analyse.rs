//! The `analyse` command.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Command};
use serde::Serialize;

use super::args::{path_option, recording_arg, report_args};
use super::reading;
use super::saving::Plot;
use super::table::{cell, counted, json, rounded, table, words};
use crate::Generator;
use crate::analysis::against::{self, Verdict};
use crate::analysis::levels::{LevelReport, Levels, Survey};
use crate::analysis::spectrum::Band;
use crate::cancel::Cancel;
use crate::cli::args::{option, value};
use crate::cli::console::{print, say, warn};
use crate::cli::failure::Failure;
use crate::cli::sound::find_preset;
use crate::files::plot;
use crate::files::recording::RecordingFormat;
use crate::settings::{FrontEnd, Settings, parse_decimal};

const DEFAULT_TOLERANCE_DB: f64 = 1.0;
const MAX_TOLERANCE_DB: f64 = 60.0;

const EXAMPLES: &str = "\
Examples:
  noisewright analyse take.flac --plot take.svg
  noisewright analyse output.wav --against pink.toml --tolerance 0.5dB
  noisewright render - --type brown | noisewright analyse - --json";

#[derive(Serialize)]
struct Json {
    sample_rate_hz: u32,
    seconds: f64,
    correlation: Vec<Vec<Option<f64>>>,
    channels: Vec<JsonChannel>,
}

#[derive(Serialize)]
struct JsonChannel {
    rms_db: Option<f64>,
    peak_db: Option<f64>,
    true_peak_db: Option<f64>,
    crest_db: Option<f64>,
    dc: f64,
    lufs: Option<f64>,
    slope_db_per_octave: Option<f64>,
    bands: Vec<JsonBand>,
}

#[derive(Serialize)]
struct JsonBand {
    hz: f64,
    db: Option<f64>,
}

pub fn command() -> Command {
    Command::new("analyse")
        .visible_alias("analyze")
        .about("Give a recording's levels, third-octaves, slope and correlation")
        .after_help(EXAMPLES)
        .args([
            recording_arg().required(true),
            path_option("against", "PRESET")
                .help("Exit with 3 unless the third-octaves are those of this preset"),
            option("tolerance", "DB").requires("against").help(format!(
                "How far a band may be off, beyond chance [default: {DEFAULT_TOLERANCE_DB}dB]"
            )),
        ])
        .args(report_args())
}

pub fn run(flags: &ArgMatches) -> Result<(), Failure> {
    let tolerance_db = value(flags, "tolerance", parse_tolerance).map_err(Failure::Usage)?;
    let plot = Plot::of(flags)?;
    let mut recording =
        reading::open(flags.get_one::<PathBuf>("RECORDING").expect("it is required"))?;
    let RecordingFormat { sample_rate_hz, channels, .. } = recording.format;
    let preset = flags.get_one::<PathBuf>("against");
    let generator = preset.map(|preset| generator_of(preset, recording.format)).transpose()?;

    let mut survey = Survey::new(sample_rate_hz, channels);
    reading::read(&mut recording, |block, _| {
        survey.push(block);
        ControlFlow::Continue(())
    })?;
    reading::warn_of_damage(&recording);
    let (name, report) = (&recording.name, survey.finish());
    if report.channels.iter().all(|levels| levels.peak_db.is_none()) {
        warn(format!("{name} holds only silence"));
    }
    let text = if flags.get_flag("json") { to_json(&report) } else { to_text(name, &report) };
    print(text.as_bytes())?;

    let tolerance_db = tolerance_db.unwrap_or(DEFAULT_TOLERANCE_DB);
    let verdicts = generator.map(|mut it| against::compare(&report, &mut it, tolerance_db));
    let preset = preset.map(|preset| preset.display().to_string());
    let against = preset.as_deref().zip(verdicts.as_deref());
    for (channel, levels) in report.channels.iter().enumerate() {
        let is_checked = |verdicts: &[Verdict]| verdicts.iter().any(|it| it.channel == channel);
        if let Some((preset, _)) = against.filter(|it| !it.1.is_empty() && !is_checked(it.1))
            && let Some(rms_db) = levels.rms_db
        {
            let number = channel + 1;
            warn(format!(
                "channel {number} is at {rms_db:.1} dB, where {preset} is silent; it is not checked"
            ));
        }
    }
    if let Some(plot) = plot {
        plot.write(&plot::levels::figure(name, &report, against))?;
    }
    against.map_or(Ok(()), |(preset, verdicts)| judge(preset, verdicts, tolerance_db))
}

fn parse_tolerance(text: &str) -> Result<f64, String> {
    parse_decimal(text.trim().to_lowercase().trim_end_matches("db"))?
        .filter(|db| (0.0..=MAX_TOLERANCE_DB).contains(db))
        .ok_or_else(|| format!("expected 0 to {MAX_TOLERANCE_DB} dB"))
}

fn generator_of(preset: &Path, format: RecordingFormat) -> Result<Generator, Failure> {
    let refuse = |why| Failure::Usage(format!("--against: {why}"));
    let preset = find_preset(preset).map_err(refuse)?.preset;
    // A fixed seed gives the same verdict every time.
    let (settings, _) =
        preset.apply_on(FrontEnd::Offline, &Settings { seed: Some(1), ..Settings::default() });
    let rate_hz = format.sample_rate_hz.into();
    Generator::with_curve(rate_hz, format.channels, &settings, &preset.curve, Cancel::default())
        .map_err(|error| refuse(error.to_string()))
}

fn judge(preset: &str, verdicts: &[Verdict], tolerance_db: f64) -> Result<(), Failure> {
    let misses: Vec<_> = verdicts.iter().filter(|verdict| !verdict.is_met()).collect();
    let (count, limit) = (verdicts.len(), format!("{tolerance_db} dB and chance"));
    if verdicts.is_empty() {
        return Err(Failure::Usage(format!("--against: {preset} is silent on these channels")));
    } else if misses.is_empty() {
        say(format!("all {count} bands are within {limit} of {preset}"));
        return Ok(());
    }
    let describe = |miss: &&Verdict| match miss.measured_db - miss.expected_db {
        f64::NEG_INFINITY => format!("{} Hz silent", miss.band.nominal_hz()),
        off_db => format!("{} Hz {off_db:+.1} dB", miss.band.nominal_hz()),
    };
    let channels = misses.chunk_by(|a, b| a.channel == b.channel).map(|misses| {
        let bands: Vec<_> = misses.iter().map(describe).collect();
        format!("channel {}: {}", misses[0].channel + 1, bands.join(", "))
    });
    let (missed, channels) = (misses.len(), channels.collect::<Vec<_>>().join("; "));
    Err(Failure::Check(format!(
        "{missed} of {count} bands miss {preset} by over {limit}; {channels}"
    )))
}

fn to_json(report: &LevelReport) -> String {
    let round = |value: Option<f64>| value.map(|value| rounded(value, 4));
    let channel = |levels: &Levels| JsonChannel {
        rms_db: round(levels.rms_db),
        peak_db: round(levels.peak_db),
        true_peak_db: round(levels.true_peak_db),
        crest_db: round(levels.crest_db()),
        dc: rounded(levels.dc, 10),
        lufs: round(levels.lufs),
        slope_db_per_octave: round(levels.slope().map(|slope| slope.db_per_octave)),
        bands: Band::all()
            .map(|it| JsonBand { hz: it.nominal_hz(), db: round(levels.band_db(it)) })
            .collect(),
    };
    json(&Json {
        sample_rate_hz: report.sample_rate_hz as u32,
        seconds: report.seconds,
        correlation: report
            .correlation
            .iter()
            .map(|row| row.iter().copied().map(round).collect())
            .collect(),
        channels: report.channels.iter().map(channel).collect(),
    })
}

fn to_text(name: &str, report: &LevelReport) -> String {
    let LevelReport { seconds, sample_rate_hz, channels, correlation } = report;
    let numbered = |title: &str| {
        let numbers = (1..=channels.len()).map(|number| number.to_string());
        [title.to_owned()].into_iter().chain(numbers).collect::<Vec<_>>()
    };
    let head = [
        "channel",
        "RMS dB",
        "peak dB",
        "true peak",
        "crest",
        "LUFS",
        "DC",
        "dB/octave",
        "fitted over",
    ];
    let levels = (1..).zip(channels).map(|(number, levels): (usize, _)| {
        let (slope, mut row) = (levels.slope(), vec![number.to_string()]);
        let decibels =
            [levels.rms_db, levels.peak_db, levels.true_peak_db, levels.crest_db(), levels.lufs];
        row.extend(decibels.map(|db| cell(db, 2)));
        row.extend([cell(levels.dc, 5), cell(slope.as_ref().map(|it| it.db_per_octave), 2)]);
        row.push(slope.map_or("-".to_owned(), |it| {
            format!("{:.0} to {:.0} Hz", it.span_hz.start(), it.span_hz.end())
        }));
        row
    });
    let bands = Band::all().filter(|band| band.centre_hz <= sample_rate_hz / 2.0).map(|band| {
        let cells = channels.iter().map(|levels| cell(levels.band_db(band), 1));
        [band.nominal_hz().to_string()].into_iter().chain(cells).collect()
    });
    let mut sections = vec![
        format!(
            "{name}: {seconds:.2} s, {sample_rate_hz} Hz, {}\n",
            counted(channels.len(), "channel")
        ),
        table([words(head)].into_iter().chain(levels)),
    ];
    if channels.len() > 1 {
        let rows = (1..).zip(correlation).map(|(number, row): (usize, _)| {
            [number.to_string()].into_iter().chain(row.iter().map(|&it| cell(it, 2))).collect()
        });
        sections.push(table([numbered("correlation")].into_iter().chain(rows)));
    }
    sections.push(table([numbered("band Hz")].into_iter().chain(bands)));
    sections.join("\n")
}
