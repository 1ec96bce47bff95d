//! What a macOS bundle says about itself. nice-plug's bundler gives it the version 1.0.0, and an
//! identifier of the framework's.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

/// Says whether the bundle has such a file, which only those for macOS do.
pub fn rewrite(bundle: &Path, version: &str) -> Result<bool> {
    let path = bundle.join("Contents/Info.plist");
    if !path.is_file() {
        return Ok(false);
    }
    // macOS would take two bundles with one identifier for the same.
    let identifier =
        format!("org.noisewright.{}", bundle.extension().unwrap_or_default().display());
    let mut text = fs::read_to_string(&path)?;
    for (key, value) in [
        ("CFBundleIdentifier", &*identifier),
        ("CFBundleShortVersionString", version),
        ("CFBundleVersion", version),
    ] {
        let range = value_range(&text, key);
        text.replace_range(
            range.with_context(|| format!("{} has no {key}", path.display()))?,
            value,
        );
    }
    fs::write(path, text)?;
    Ok(true)
}

fn value_range(text: &str, key: &str) -> Option<std::ops::Range<usize>> {
    let after = |start: usize, tag: &str| Some(start + text[start..].find(tag)? + tag.len());
    let start = after(after(0, &format!("<key>{key}</key>"))?, "<string>")?;
    Some(start..after(start, "<")? - 1)
}

#[cfg(test)]
mod tests {
    use nice_plug_xtask::{BundleType, CompilationTarget, maybe_create_macos_bundle_metadata};

    use super::*;

    #[test]
    fn the_bundlers_file_gets_our_identifier_and_version() {
        let folder = tempfile::tempdir().unwrap();
        let bundle = folder.path().join("Noisewright.vst3");
        fs::create_dir_all(bundle.join("Contents")).unwrap();
        assert!(!rewrite(&bundle, "3.4.5").unwrap());

        let (target, kind) = (CompilationTarget::MacOSUniversal, BundleType::Plugin);
        maybe_create_macos_bundle_metadata("noisewright", "Noisewright", &bundle, target, kind)
            .unwrap();
        assert!(rewrite(&bundle, "3.4.5").unwrap());
        let text = fs::read_to_string(bundle.join("Contents/Info.plist")).unwrap();
        assert_eq!(text.matches("<string>3.4.5</string>").count(), 2);
        assert!(text.contains("<string>org.noisewright.vst3</string>"));
        assert!(!text.contains("nice-plug") && !text.contains("1.0.0"));
    }
}
