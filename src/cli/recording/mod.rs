//! The commands that read a recording.

use clap::{ArgMatches, Command};

use super::Failure;

pub(super) fn commands() -> Vec<Command> {
    Vec::new()
}

/// `name` is that of one of [`commands`].
pub(super) fn run(name: &str, _flags: &ArgMatches) -> Result<(), Failure> {
    unreachable!("there is no command {name}")
}
