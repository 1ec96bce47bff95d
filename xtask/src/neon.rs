//! Cross-builds the sound tests for 64-bit ARM, and runs them under QEMU.

use anyhow::Result;

use crate::debian;
use crate::project::{self, Project};

const TARGET: &str = "aarch64-unknown-linux-gnu";
const LINKER: &str = "aarch64-linux-gnu-gcc";
const EMULATOR: &str = "qemu-aarch64";

/// `options` go to the test program.
pub fn run(project: &Project, options: &[&str]) -> Result<()> {
    debian::require(&[LINKER, EMULATOR], "gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user")?;
    let mut cargo = debian::cargo(project, "test", TARGET);
    cargo.args(["--no-default-features", "--test", "sound", "--"]).args(options);
    let prefix = format!("CARGO_TARGET_{}", TARGET.to_uppercase().replace('-', "_"));
    cargo.env(format!("{prefix}_LINKER"), LINKER);
    cargo.env(format!("{prefix}_RUNNER"), format!("{EMULATOR} -L /usr/aarch64-linux-gnu"));
    project::run(&mut cargo)
}
