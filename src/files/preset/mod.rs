//! Presets: flat TOML files of ids and values.

mod factory;
mod file_name;
mod store;
mod syntax;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub(crate) use store::{Entry, Store};

use crate::error::Error;
use crate::settings::{Curve, Param, Settings};

/// The newest `format` that this release reads. A file that names none is of format 1.
///
/// A release that changes what a key means, or its default, raises this and converts older files
/// in [`Preset::parse`].
const FORMAT: u32 = 1;
const MAX_BYTES: usize = 1 << 20;

/// The values that a preset names, all within their ranges.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Preset {
    values: Vec<(Param, f64)>,
    /// Empty unless the preset has one.
    pub curve: Curve,
}

impl Preset {
    /// `origin` is what errors call the file.
    pub fn parse(bytes: &[u8], origin: &str) -> Result<Self, Error> {
        if bytes.len() > MAX_BYTES {
            return Err(Error::new(format!("{origin}: a preset cannot be larger than 1 MiB")));
        }
        let text = syntax::decode(bytes);
        let lines: Vec<_> = syntax::lines(&text).collect();
        let at = |number: usize| move |why| Error::new(format!("{origin}, line {number}: {why}"));

        // A newer format explains any other error, so it is reported first.
        for (number, line) in &lines {
            if let Some((_, text)) = line.as_ref().ok().filter(|(key, _)| is_format(key)) {
                check_format(text).map_err(at(*number))?;
            }
        }
        let mut preset = Self { values: Vec::new(), curve: Curve::default() };
        for (number, line) in lines {
            let (key, text) = line.map_err(at(number))?;
            if !is_format(key) {
                preset.insert(key, &text).map_err(at(number))?;
            }
        }
        Ok(preset)
    }

    pub fn read(path: &Path) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::new(format!("cannot read {}: {error}", path.display())))?;
        Self::parse(&bytes, &path.display().to_string())
    }

    /// What the preset omits is at its default, except that seed, bypass and mute stay as they are.
    pub fn apply(&self, current: &Settings) -> Settings {
        let mut settings = Settings {
            seed: current.seed,
            bypass: current.bypass,
            mute: current.mute,
            ..Settings::default()
        };
        for &(param, value) in &self.values {
            param.set(&mut settings, value);
        }
        settings
    }

    fn insert(&mut self, key: &str, text: &str) -> Result<(), String> {
        let shown = syntax::excerpt;
        let param = Param::from_id(key).ok_or_else(|| format!("unknown key {:?}", shown(key)))?;
        if self.values.iter().any(|&(known, _)| known == param) {
            return Err(format!("{} is set twice", param.id()));
        }
        let value = param.range().parse(text);
        let value = value.map_err(|why| format!("{} = {:?}: {why}", param.id(), shown(text)))?;
        self.values.push((param, value));
        Ok(())
    }
}

fn is_format(key: &str) -> bool {
    key.eq_ignore_ascii_case("format")
}

fn check_format(text: &str) -> Result<(), String> {
    match text.parse::<u32>() {
        Ok(1..=FORMAT) => Ok(()),
        Ok(format) if format > FORMAT => {
            Err(format!("format = {format} needs a newer release of Noisewright"))
        }
        _ => Err(format!("format = {:?}: expected {FORMAT}", syntax::excerpt(text))),
    }
}

/// The text of a preset that restores this sound. Bypass and mute are no part of a sound.
pub(crate) fn print(settings: &Settings, curve: &Curve) -> String {
    let settings = Settings { bypass: false, mute: false, ..settings.clamped() };
    let values = Param::differing(&settings, &Settings::default())
        .map(|param| format!("{} = \"{}\"\n", param.id(), param.text(&settings)));
    let lists = [("curve", curve.points()), ("tones", curve.tones())];
    let lists = lists.into_iter().filter(|(_, pairs)| !pairs.is_empty()).map(|(key, pairs)| {
        let rows: String = pairs.iter().map(|(hz, db)| format!("    [{hz}, {db}],\n")).collect();
        format!("{key} = [\n{rows}]\n")
    });
    std::iter::once(format!("format = {FORMAT}\n")).chain(values).chain(lists).collect()
}
