//! The commands that read a recording.

mod analyse;
mod matching;
mod measure;
mod reading;
mod saving;
mod table;

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, ValueHint, value_parser};

use super::Failure;
use super::command::switch;

pub(super) fn commands() -> Vec<Command> {
    let force = switch("force").short('f').help("Replace a file that exists");
    [analyse::command(), matching::command(), measure::command()]
        .map(|command| command.args_override_self(true).arg(force.clone()))
        .into()
}

/// `name` is that of one of [`commands`].
pub(super) fn run(name: &str, flags: &ArgMatches) -> Result<(), Failure> {
    match name {
        "analyse" => analyse::run(flags),
        "match" => matching::run(flags),
        "measure" => measure::run(flags),
        _ => unreachable!("there is no command {name}"),
    }
}

fn recording_arg() -> Arg {
    path_arg("RECORDING").help("WAV, AIFF, FLAC, MP3, Ogg Vorbis or M4A, or - for standard input")
}

fn path_arg(name: &'static str) -> Arg {
    Arg::new(name).value_parser(value_parser!(PathBuf)).value_hint(ValueHint::FilePath)
}

fn path_option(name: &'static str, value_name: &'static str) -> Arg {
    path_arg(name).long(name).value_name(value_name)
}

fn report_args() -> [Arg; 2] {
    [
        switch("json").help("Print JSON in place of the table"),
        path_option("plot", "FILE").help("Draw a picture, as .svg or .png"),
    ]
}
