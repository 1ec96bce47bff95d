//! The flags and their help. Those of the parameters come from the parameter table.

use std::ffi::OsStr;
use std::path::PathBuf;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, Command, ValueHint, value_parser};
use clap_complete::Shell;

use super::quantity;
use crate::files::audio::wav::Format;
use crate::settings::{Face, Param, Range, Settings};

pub(super) const NAME: &str = "noisewright";

const EXAMPLES: &str = "\
Examples:
  noisewright render pink.wav
  noisewright render band.wav --low-cut 500 --high-cut 2k --level -18 --format s24
  noisewright render night.wav --type brown --duration 8h --format s16
  noisewright render rain.wav --preset rain --duration 30s --loop --seed 7
  noisewright render - --duration 1h | ffplay -nodisp -";

pub(super) fn build() -> Command {
    let shell = Arg::new("SHELL").required(true).value_parser(value_parser!(Shell));
    Command::new(NAME)
        .about("Noise that is exactly the colour and level it says")
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(EXAMPLES)
        .max_term_width(100)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommand(render())
        .subcommands(super::recording::commands())
        .subcommand(Command::new("list").about("List the types, parameters and presets"))
        .subcommand(Command::new("completions").about("Print a completion script").arg(shell))
}

/// The parameters that need no host.
pub(super) fn parameters() -> impl Iterator<Item = Param> {
    Param::ALL.iter().copied().filter(|param| param.is_on(Face::Offline))
}

/// Without the leading hyphens.
pub(super) fn flag_of(param: Param) -> String {
    param.id().replace('_', "-")
}

fn render() -> Command {
    let switch = |name| Arg::new(name).long(name).action(ArgAction::SetTrue);
    let out = Arg::new("OUT").required(true).value_parser(value_parser!(PathBuf));
    Command::new("render")
        .about("Write noise to a WAV file or a pipe")
        .after_help(EXAMPLES)
        .args_override_self(true)
        .args([
            out.help("The WAV file, or - for standard output"),
            option("duration", "TIME")
                .default_value("10s")
                .help(format!("Length: {}", quantity::describe_time())),
            option("sample-rate", "HZ")
                .default_value("48000")
                .help(format!("Frames a second: {}", quantity::describe_sample_rate())),
            option("channels", "COUNT")
                .default_value("2")
                .help(format!("Number of channels: {}", quantity::CHANNELS.describe())),
            option("format", "FORMAT")
                .default_value(Format::IDS[0])
                .value_parser(Suggest(Format::IDS))
                .help("Sample format"),
            option("start", "TIME")
                .default_value("0")
                .help("Position on the timeline; may be negative"),
            switch("loop").help("Make the end run into the start"),
            switch("force").help("Replace the file if it exists"),
            option("preset", "NAME|FILE")
                .value_parser(value_parser!(PathBuf))
                .value_hint(ValueHint::FilePath)
                .help("Start from a preset; the other flags override it"),
        ])
        .next_help_heading("Parameters")
        .args(parameters().map(parameter))
}

fn option(name: &str, value_name: &'static str) -> Arg {
    Arg::new(name.to_owned())
        .long(name.to_owned())
        .value_name(value_name)
        .value_hint(ValueHint::Other)
        .allow_hyphen_values(true)
}

fn parameter(param: Param) -> Arg {
    let (allowed, default) = (param.range().describe(), param.text(&Settings::default()));
    let help = format!("{} [{allowed}] [default: {default}]", param.help().trim_end_matches('.'));
    let arg = option(&flag_of(param), "VALUE").help(help).hide_possible_values(true);
    match param.range() {
        Range::Choice { ids, .. } => arg.value_parser(Suggest(ids)),
        Range::Toggle => arg.allow_hyphen_values(false).num_args(0..=1).default_missing_value("on"),
        _ => arg,
    }
}

/// Offers words to the shell's completion but takes any text, which the shared parser then reads.
#[derive(Clone)]
struct Suggest(&'static [&'static str]);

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
