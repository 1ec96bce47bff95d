//! Where things are, and how other programs are run.

use std::env::consts::EXE_SUFFIX;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use cargo_metadata::MetadataCommand;

/// Of the package and of its command.
pub const NAME: &str = "noisewright";

pub struct Project {
    pub target_dir: PathBuf,
    pub version: String,
}

impl Project {
    /// Makes the workspace's root the current folder.
    pub fn enter() -> Result<Self> {
        let metadata = MetadataCommand::new().no_deps().exec()?;
        std::env::set_current_dir(&metadata.workspace_root)?;
        let package = metadata.packages.iter().find(|package| package.name == NAME);
        let version = package.context("this is not Noisewright's workspace")?.version.to_string();
        Ok(Self { target_dir: metadata.target_directory.into(), version })
    }

    /// Where a native release build puts a program.
    pub fn release_binary(&self, name: &str) -> PathBuf {
        self.target_dir.join("release").join(format!("{name}{EXE_SUFFIX}"))
    }

    /// Builds the small hosts, and returns the probe's path. Those with a window lie beside it.
    pub fn build_probe(&self) -> Result<PathBuf> {
        run(Command::new("cargo").arg("build").args(PROBE_OPTIONS))?;
        Ok(self.target_dir.join("debug").join(format!("clap-probe{EXE_SUFFIX}")))
    }
}

pub const PROBE_OPTIONS: [&str; 5] = [
    "--package=xtask",
    "--bin=clap-probe",
    "--bin=clap-window",
    "--bin=vst3-window",
    "--features=probe",
];

pub fn run(command: &mut Command) -> Result<()> {
    output(command.stdout(Stdio::inherit())).map(drop)
}

/// What the command writes to standard output.
pub fn output(command: &mut Command) -> Result<Vec<u8>> {
    let program = command.get_program().display().to_string();
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot start {program}"))?;
    ensure!(output.status.success(), "{command:?} failed ({})", output.status);
    Ok(output.stdout)
}

pub fn text(command: &mut Command) -> Result<String> {
    Ok(String::from_utf8(output(command)?)?)
}
