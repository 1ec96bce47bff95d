//! The third-party notices, gathered from the crates that a target's binaries contain.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use cargo_metadata::{MetadataCommand, Package};
use walkdir::WalkDir;

use crate::project::{self, NAME};

const PREAMBLE: &str = "\
Third-party notices for Noisewright

The random source is ranoise32, by Joel K. Pettersson (0BSD).
The type `kellet` is Paul Kellet's refined pink noise filter.
VST is a registered trademark of Steinberg Media Technologies GmbH.

The programs contain Rust's standard library (MIT OR Apache-2.0) and the crates below, with the
fonts of epaint_default_fonts and Inter. The crates' licence files follow the list. For a crate that has none,
the terms of MIT and Apache-2.0 are those in LICENSE-MIT and LICENSE-APACHE, with its own authors as
the copyright holders. Each crate's source is at the address given. Those under MPL-2.0 are used
unchanged, and the terms of that licence are at https://mozilla.org/MPL/2.0/.
";
const LICENCE_NAMES: [&str; 5] = ["licence", "license", "copying", "copyright", "notice"];

pub fn text(target: &str) -> Result<String> {
    let mut text = format!("{PREAMBLE}\n");
    // Many crates ship the same words, which are then printed once.
    let mut users_by_licence = BTreeMap::<String, Vec<String>>::new();
    for package in linked_packages(target)? {
        let Package { name, version, license, authors, repository, manifest_path, .. } = &package;
        let license = license.as_ref().with_context(|| format!("{name} states no licence"))?;
        writeln!(text, "{name} {version}: {license}")?;
        for detail in repository.iter().chain(authors) {
            writeln!(text, "    {detail}")?;
        }
        let root = manifest_path.parent().expect("a manifest is in a folder").as_std_path();
        for entry in WalkDir::new(root).sort_by_file_name() {
            let entry = entry?;
            let path = entry.path().strip_prefix(root)?;
            if entry.file_type().is_file() && is_licence(path) {
                let words = String::from_utf8_lossy(&fs::read(entry.path())?).replace('\r', "");
                let users = users_by_licence.entry(words.trim().to_owned()).or_default();
                users.push(format!("{name} {version}: {}", path.display()));
            }
        }
    }
    let mut licences: Vec<_> = users_by_licence.into_iter().collect();
    licences.sort_by(|(_, a), (_, b)| a.cmp(b));
    for (words, users) in licences {
        writeln!(text, "\n{}\n{}\n\n{words}", "=".repeat(80), users.join("\n"))?;
    }
    Ok(text)
}

/// `cargo metadata` alone would add what only the tests and the build use.
fn linked_packages(target: &str) -> Result<Vec<Package>> {
    let options = ["--edges=normal,no-proc-macro", "--prefix=none", "--package", NAME, "--target"];
    let tree = project::text(Command::new("cargo").arg("tree").args(options).arg(target))?;
    let platform = [format!("--filter-platform={target}")];
    let mut packages = MetadataCommand::new().other_options(platform).exec()?.packages;
    packages.retain(|Package { name, version, source, .. }| {
        let label = [name.to_string(), format!("v{version}")];
        source.is_some() && tree.lines().any(|line| line.split(' ').take(2).eq(&label))
    });
    Ok(packages)
}

/// Fonts keep their licences under names of their own, such as `fonts/OFL.txt`.
fn is_licence(path: &Path) -> bool {
    let lower_case = path.to_string_lossy().to_lowercase();
    let is_for_font = path.starts_with("fonts") && lower_case.ends_with(".txt");
    is_for_font
        || (LICENCE_NAMES.iter().any(|name| lower_case.contains(name))
            && !lower_case.ends_with(".rs"))
}
