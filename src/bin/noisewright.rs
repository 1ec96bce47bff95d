//! The `noisewright` command.

fn main() -> std::process::ExitCode {
    noisewright::run_command_line()
}
