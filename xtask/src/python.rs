//! The tasks that are written in Python. Each gets its own environment under `target`.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::project::{NAME, Project, run};
use crate::{bundle, files};

pub fn test_hosts(project: &Project, pytest_options: &[&str]) -> Result<()> {
    let mut pytest = pytest(project)?;
    bundle::build(project, &["--release"])?;
    run(pytest
        .arg("tests/hosts")
        .args(pytest_options)
        .env("NOISEWRIGHT_BUNDLES", bundle::folder(&project.target_dir))
        .env("NOISEWRIGHT_COMMAND", project.release_binary(NAME))
        .env("NOISEWRIGHT_PROBE", project.build_probe()?))
}

pub fn pytest(project: &Project) -> Result<Command> {
    let mut python = python(project, "hosts", "tests/hosts/requirements.txt")?;
    python.args(["-m", "pytest"]);
    Ok(python)
}

/// Runs a script that takes the path of the command line.
pub fn measure(project: &Project, script: &str) -> Result<()> {
    let mut python = python(project, "plots", "docs/plots/requirements.txt")?;
    run(Command::new("cargo").args(["build", "--release"]))?;
    run(python.arg(script).arg(project.release_binary(NAME)))
}

fn python(project: &Project, name: &str, requirements: &str) -> Result<Command> {
    let folder = project.target_dir.join("python").join(name);
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    // Written last, so an environment that was left half made is made again.
    let receipt = folder.join("requirements.txt");
    let wanted = fs::read(requirements).with_context(|| format!("cannot read {requirements}"))?;
    if !python.exists() || fs::read(&receipt).ok().as_ref() != Some(&wanted) {
        create_environment(&folder)?;
        let install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r"];
        run(Command::new(&python).args(install).arg(requirements))?;
        fs::write(receipt, wanted)?;
    }
    Ok(Command::new(python))
}

fn create_environment(folder: &Path) -> Result<()> {
    files::remove(folder)?;
    let system_python = if cfg!(windows) { "python" } else { "python3" };
    run(Command::new(system_python).args(["-m", "venv"]).arg(folder))
        .context("this task needs Python 3.11 or later, with its venv module")
}
