//! The commands, and what their flags have in common.

use std::ffi::OsString;

use clap::{Arg, Command, value_parser};
use clap_complete::Shell;

use super::args::{EXAMPLES, NAME, flag_of, parameters, switch};
use super::recording::{analyse, matching, measure};
use super::{list, play, render};
use crate::settings::Range;

const RECORDING_EXAMPLES: &str = "  noisewright analyse take.flac --plot take.svg
  noisewright measure microphone.wav --played pink.wav
  noisewright match room.wav room.toml";

pub(super) fn build() -> Command {
    let shell = Arg::new("SHELL").required(true).value_parser(value_parser!(Shell));
    let writers = [render::command(), analyse::command(), measure::command(), matching::command()];
    Command::new(NAME)
        .about("Noise that is exactly the colour and level it says")
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(
            "Start with noisewright play, or noisewright render pink.wav; --help has examples.",
        )
        .after_long_help(format!("{EXAMPLES}\n{RECORDING_EXAMPLES}"))
        .max_term_width(100)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommand(with_common_flags(play::command()).mut_arg("force", |arg| arg.hide(true)))
        .subcommands(writers.map(with_common_flags))
        .subcommand(list::command())
        .subcommand(Command::new("completions").about("Print a completion script").arg(shell))
}

fn with_common_flags(command: Command) -> Command {
    let examples = command.get_after_help().cloned().unwrap_or_default();
    let command = command.after_long_help(examples).after_help("--help has more.");
    command.args_override_self(true).args([
        switch("force").short('f').help("Replace a file that exists"),
        switch("quiet").short('q').help("Print only results, warnings and errors"),
    ])
}

/// A flag such as `--full-band` may take `on` or `off`. This keeps it from taking a file's name.
pub(super) fn with_switches_closed(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let toggles = parameters().filter(|param| matches!(param.range(), Range::Toggle));
    let toggles: Vec<OsString> =
        toggles.map(|param| format!("--{}", flag_of(param)).into()).collect();
    let end = arguments.iter().position(|word| word == "--").unwrap_or(arguments.len());
    for next in 1..end {
        let is_value =
            arguments[next].to_str().is_some_and(|word| Range::Toggle.parse(word).is_ok());
        if toggles.contains(&arguments[next - 1]) && !is_value {
            arguments[next - 1].push("=on");
        }
    }
    arguments
}
