//! The arguments that the commands which read a recording share.

use std::path::PathBuf;

use clap::{Arg, ValueHint, value_parser};

use crate::cli::args::{option, switch};
use crate::files::recording::FORMATS;

pub fn recording_arg() -> Arg {
    path_arg("RECORDING").help(format!("{FORMATS}; - is standard input"))
}

pub fn path_arg(name: &'static str) -> Arg {
    Arg::new(name).value_parser(value_parser!(PathBuf)).value_hint(ValueHint::FilePath)
}

pub fn path_option(name: &'static str, value_name: &'static str) -> Arg {
    path_arg(name).long(name).value_name(value_name)
}

pub fn span_args() -> [Arg; 2] {
    [
        option("from", "TIME").help("Begin this far into the recording"),
        option("to", "TIME").help("Stop this far into the recording"),
    ]
}

pub fn report_args() -> [Arg; 2] {
    [
        switch("json").help("Print JSON in place of the table"),
        path_option("plot", "FILE").help("Draw a picture, as .svg or .png"),
    ]
}
