//! The command line.

mod command;
mod list;
mod play;
mod quantity;
mod recording;
mod render;
mod sound;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap_complete::Shell;

/// Why the command stopped short.
#[derive(Debug)]
enum Failure {
    /// A bad flag, value or preset.
    Usage(String),
    /// A file or device that cannot be read or written, or does not hold what is needed.
    File(String),
    /// A check that was asked for has failed.
    Check(String),
    /// A signal asked the command to stop.
    Signal(i32),
}

/// The body of the `noisewright` binary.
pub fn run_command_line() -> ExitCode {
    let (message, code) = match run() {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Usage(message)) => (message, 2),
        Err(Failure::File(message)) => (message, 1),
        Err(Failure::Check(message)) => (message, 3),
        Err(Failure::Signal(signal)) => {
            // A shell stops its loop only if the command died of the signal.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            ("interrupted".to_owned(), 1)
        }
    };
    say(format!("error: {message}"));
    ExitCode::from(code)
}

fn run() -> Result<(), Failure> {
    let arguments = command::with_switches_closed(std::env::args_os().collect());
    let matches =
        command::build().try_get_matches_from(arguments).map_err(|error| match error.kind() {
            ErrorKind::DisplayHelp
            | ErrorKind::DisplayVersion
            | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => error.exit(),
            _ => Failure::Usage(one_line(&error)),
        })?;
    match matches.subcommand() {
        Some(("render", flags)) => render::run(flags),
        Some(("play", flags)) => play::run(flags),
        Some(("list", _)) => print(list::text().as_bytes()),
        Some(("completions", flags)) => {
            let shell = *flags.get_one::<Shell>("SHELL").expect("the shell is required");
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command::build(), command::NAME, &mut script);
            print(&script)
        }
        Some((name, flags)) => recording::run(name, flags),
        None => unreachable!("a subcommand is required"),
    }
}

/// Keeps the parser's message and its "did you mean", without the usage that follows them.
fn one_line(error: &clap::Error) -> String {
    let text = error.to_string();
    let paragraphs = text.trim_start_matches("error: ").split("\n\n").map(str::trim);
    let kept = paragraphs
        .take_while(|text| !text.starts_with("Usage:") && !text.starts_with("For more"))
        .filter(|text| !text.starts_with("tip: to pass"))
        .map(|text| text.trim_start_matches("tip: ").split_whitespace().collect::<Vec<_>>());
    kept.map(|words| words.join(" ")).collect::<Vec<_>>().join("; ")
}

fn print(bytes: &[u8]) -> Result<(), Failure> {
    match io::stdout().write_all(bytes) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::File(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Unlike `eprintln!`, this does not panic when nobody reads standard error.
fn say(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

fn warn(text: impl Display) {
    say(format!("warning: {text}"));
}
