//! The `match` command.

use std::path::PathBuf;

use clap::{ArgMatches, Command};

use super::args::{path_arg, recording_arg, span_args};
use super::reading;
use super::saving::Target;
use super::table::counted;
use crate::analysis::steady::{Learned, Learner, Stretches};
use crate::cli::args::switch;
use crate::cli::console::{say, warn};
use crate::cli::failure::Failure;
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
            switch("pauses").help("Learn only from the quiet stretches between speech"),
        ])
        .args(span_args())
}

pub fn run(flags: &ArgMatches) -> Result<(), Failure> {
    let target = Target::of(flags, "OUT")?.expect("it is required");
    let mut recording =
        reading::open(flags.get_one::<PathBuf>("RECORDING").expect("it is required"))?;
    let RecordingFormat { sample_rate_hz, channels, .. } = recording.format;
    let stretches = if flags.get_flag("pauses") { Stretches::Pauses } else { Stretches::All };
    let mut learner = Learner::new(sample_rate_hz.into(), channels, stretches);
    reading::read_span(&mut recording, flags, |block| learner.push(block))?;
    let name = &recording.name;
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
