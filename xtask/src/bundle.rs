//! The plugin bundles, made by nice-plug's bundler.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::files;
use crate::project::{NAME, Project};

pub const CLAP: &str = "Noisewright.clap";
pub const VST3: &str = "Noisewright.vst3";

pub fn folder(target_dir: &Path) -> PathBuf {
    target_dir.join("bundled")
}

/// Also builds the command line. The options are those of `cargo build`.
pub fn build(project: &Project, options: &[&str]) -> Result<()> {
    nice_plug_xtask::build(&[NAME.to_owned()], &owned(options))?;
    wrap(&project.target_dir, options, false)
}

/// Bundles the library that a build with these options left in `target_dir`.
pub fn wrap(target_dir: &Path, options: &[&str], is_universal: bool) -> Result<()> {
    let folder = folder(target_dir);
    // Nothing of another platform's build may stay, and a running host keeps its old files.
    files::remove(&folder)?;
    nice_plug_xtask::bundle(target_dir, NAME, &owned(options), is_universal)?;
    for stray in ["Noisewright", "Noisewright.exe", "Noisewright.app"] {
        if folder.join(stray).exists() {
            files::remove(&folder.join(stray))?;
            eprintln!("Removed the standalone bundle, which was only the command line");
        }
    }
    Ok(())
}

fn owned(options: &[&str]) -> Vec<String> {
    options.iter().map(|&option| option.to_owned()).collect()
}
