//! Debian's Rust, which comes with the source of its standard library and so builds for any target.

use std::process::Command;

use anyhow::{Context, Result};

use crate::project::Project;

const CARGO: &str = "/usr/bin/cargo";

/// Fails unless Debian's Rust and these programs are there, naming the packages to install.
pub fn require(programs: &[&str], packages: &str) -> Result<()> {
    programs.iter().chain(&[CARGO]).try_for_each(|program| {
        Command::new(program).arg("--version").output().map(drop).with_context(|| {
            format!("on Debian 12 this task needs: apt install rustc-web cargo-web rust-web-src {packages}")
        })
    })
}

/// Two compilers in one folder would keep rebuilding each other's work.
pub fn target_dir(project: &Project) -> std::path::PathBuf {
    project.target_dir.join("cross")
}

pub fn cargo(project: &Project, task: &str, target: &str) -> Command {
    let mut cargo = Command::new(CARGO);
    cargo.args([task, "--locked", "-Zbuild-std", "--target", target]);
    cargo.arg("--target-dir").arg(target_dir(project));
    cargo.env("RUSTC", "/usr/bin/rustc").env("RUSTC_BOOTSTRAP", "1");
    cargo
}
