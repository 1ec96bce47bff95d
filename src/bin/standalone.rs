//! The instrument and its editor, without a host.

use std::process::ExitCode;

fn main() -> ExitCode {
    if noisewright::run_standalone() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
