//! The commands that read a recording.

pub(super) mod analyse;
pub(super) mod matching;
pub(super) mod measure;
mod reading;
mod saving;
mod table;

use std::path::PathBuf;

use clap::{Arg, ValueHint, value_parser};

use super::command::switch;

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
