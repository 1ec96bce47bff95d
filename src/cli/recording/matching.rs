//! The `match` command.

use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::{ArgMatches, Command};

use super::args::{path_arg, recording_arg};
use super::reading;
use super::saving::Target;
use super::table::counted;
use crate::analysis::steady::{Learned, Learner, Stretches};
use crate::cli::args::{option, switch, value};
use crate::cli::console::{say, warn};
use crate::cli::failure::Failure;
use crate::cli::quantity::parse_frames;
use crate::files::preset;
use crate::files::recording::RecordingFormat;
use crate::settings::Settings;

/// From less than this, the 40 Hz band is off by over a decibel more often than not.
const ADVISED_S: f64 = 1.0;

const EXAMPLES: &str = "\
Examples:
  noisewright match room.wav room.toml
  noisewright match interview.flac room.toml --pauses --from 1:30 --to 4:00
  noisewright render fill.wav --preset room.toml --duration 2m";

pub fn command() -> Command {
    Command::new("match")
        .about("Write a preset that sounds like a recording's steady noise")
        .after_help(EXAMPLES)
        .args([
            recording_arg().required(true),
            path_arg("OUT").required(true).help("The preset, or - for standard output"),
            option("from", "TIME").help("Begin this far into the recording"),
            option("to", "TIME").help("Stop this far into the recording"),
            switch("pauses").help("Learn only from the quiet stretches between speech"),
        ])
}

pub fn run(flags: &ArgMatches) -> Result<(), Failure> {
    let target = Target::of(flags, "OUT")?.expect("it is required");
    let mut recording =
        reading::open(flags.get_one::<PathBuf>("RECORDING").expect("it is required"))?;
    let RecordingFormat { sample_rate_hz, channels, .. } = recording.format;
    let frame = |flag| {
        let parse = |text: &str| {
            u64::try_from(parse_frames(text, sample_rate_hz)?)
                .map_err(|_| "expected a time of 0 or more".to_owned())
        };
        value(flags, flag, parse).map_err(Failure::Usage)
    };
    let (from, to) = (frame("from")?.unwrap_or(0), frame("to")?.unwrap_or(u64::MAX));
    if to <= from {
        return Err(Failure::Usage("--to: expected a time after that of --from".to_owned()));
    }

    let stretches = if flags.get_flag("pauses") { Stretches::Pauses } else { Stretches::All };
    let mut learner = Learner::new(sample_rate_hz.into(), channels, stretches);
    reading::read(&mut recording, |block, first| {
        let frames = block[0].len() as u64;
        let [start, end] = [from, to].map(|frame| frame.saturating_sub(first).min(frames) as usize);
        learner.push(&block.iter().map(|samples| &samples[start..end]).collect::<Vec<_>>());
        if first + frames < to { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    reading::warn_of_damage(&recording);
    let name = &recording.name;
    if recording.frames_read() <= from {
        let seconds = recording.frames_read() as f64 / f64::from(sample_rate_hz);
        return Err(Failure::Usage(format!("--from: {name} ends at {seconds:.2} s")));
    }

    let learned =
        learner.finish().map_err(|why| Failure::File(format!("cannot match {name}: {why}")))?;
    let Learned { ref curve, level_db, width_percent, full_band, seconds } = learned;
    let settings = Settings { level_db, width_percent, full_band, ..Settings::default() };
    target.write(preset::print(&settings, curve).as_bytes())?;
    say(format!(
        "{}: level {level_db:.2} dB, width {width_percent} %, {}, from {seconds:.1} s of {name}",
        target.path.display(),
        counted(curve.tones().len(), "tone"),
    ));
    if seconds < ADVISED_S {
        warn("the bass is uncertain from so little; give it a few seconds of the noise");
    }
    if level_db >= 0.0 {
        warn("the recording is at or above full scale, so the level is held at 0 dB");
    }
    if full_band {
        warn(format!(
            "the noise reaches above 24 kHz; render it with --sample-rate {sample_rate_hz}"
        ));
    }
    Ok(())
}
