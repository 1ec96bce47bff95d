//! The command line.

/// The body of the `noisewright` binary.
pub fn run_command_line() -> std::process::ExitCode {
    std::process::ExitCode::FAILURE
}
