//! The command line, run as a user runs it.
#![cfg(feature = "cli")]

mod comments;
mod containers;
mod curves;
mod fades;
mod files;
mod flags;
mod loops;
#[path = "../measure/mod.rs"]
mod measure;
mod pipes;
mod presets;
mod shell;
mod signals;
mod spellings;
mod standards;
mod tempo;
mod warnings;
