//! The commands, and what their flags have in common.

use std::ffi::{OsStr, OsString};

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};
use clap_complete::Shell;

use super::recording::{analyse, matching, measure};
use super::{play, render};
use crate::settings::{FrontEnd, Param, Range};

pub(super) const NAME: &str = "noisewright";

pub(super) const EXAMPLES: &str = "\
Examples:
  noisewright play --type brown
  noisewright render pink.wav
  noisewright render band.wav --low-cut 500 --high-cut 2k --level -18 --format s24
  noisewright render night.flac --type brown --duration 7h30m --fade 20s --format s16
  noisewright render rain.wav --preset rain --duration 30s --loop --seed 7
  noisewright render sub.wav --channels 5.1 --channel lfe --high-cut 120
  noisewright render speech.wav --curve speech --mono
  noisewright render - --duration 1h | ffmpeg -i - pink.mp3";

const RECORDING_EXAMPLES: &str = "  noisewright analyse take.flac --plot take.svg
  noisewright measure microphone.wav --played pink.wav
  noisewright match room.wav room.toml";

pub(super) fn build() -> Command {
    let shell = Arg::new("SHELL").required(true).value_parser(value_parser!(Shell));
    let writers = [render::command(), analyse::command(), measure::command(), matching::command()];
    Command::new(NAME)
        .about("Noise that is exactly the colour and level it says")
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(format!("{EXAMPLES}\n{RECORDING_EXAMPLES}"))
        .max_term_width(100)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommand(with_common_flags(play::command()).mut_arg("force", |arg| arg.hide(true)))
        .subcommands(writers.map(with_common_flags))
        .subcommand(Command::new("list").about("List the types, parameters, curves and presets"))
        .subcommand(Command::new("completions").about("Print a completion script").arg(shell))
}

fn with_common_flags(command: Command) -> Command {
    command.args_override_self(true).args([
        switch("force").short('f').help("Replace a file that exists"),
        switch("quiet").short('q').help("Print only results, warnings and errors"),
    ])
}

/// The parameters that need no host.
pub(super) fn parameters() -> impl Iterator<Item = Param> {
    Param::ALL.iter().copied().filter(|param| param.is_on(FrontEnd::Offline))
}

/// Without the leading hyphens.
pub(super) fn flag_of(param: Param) -> String {
    param.id().replace('_', "-")
}

pub(super) fn switch(name: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue)
}

pub(super) fn option(name: &str, value_name: &'static str) -> Arg {
    Arg::new(name.to_owned())
        .long(name.to_owned())
        .value_name(value_name)
        .value_hint(ValueHint::Other)
        .allow_hyphen_values(true)
}

/// Reads an option, if it has a value. The error names the flag, its value and what is allowed.
pub(super) fn value<T>(
    flags: &ArgMatches,
    flag: &str,
    parse: impl Fn(&str) -> Result<T, String>,
) -> Result<Option<T>, String> {
    flags.get_one::<String>(flag).map(|text| parse(text).map_err(blame(flag, text))).transpose()
}

pub(super) fn blame(flag: &str, text: &str) -> impl Fn(String) -> String {
    move |why| format!("--{flag} {text:?}: {why}")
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

/// Offers words to the shell's completion but takes any text, which the shared parser then reads.
#[derive(Clone)]
pub(super) struct Suggest(Vec<String>);

impl Suggest {
    pub fn new(words: impl IntoIterator<Item = impl ToString>) -> Self {
        Self(words.into_iter().map(|word| word.to_string()).collect())
    }
}

impl TypedValueParser for Suggest {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}
