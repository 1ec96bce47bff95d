//! Finds a preset: by name, in its own file, or in the comment of a file that was rendered.
//!
//! Such a comment is a preset, and then a `[render]` table of the flags that are no parameters.

use std::collections::BTreeMap;
use std::path::Path;

use toml::{Table, Value};

use super::flags::{Flags, Found};
use super::speakers::Speakers;
use super::spec::SoundSpec;
use crate::files::audio::comment;
use crate::files::preset::{self, PresetFile, Store};

const FIRST_LINE: &str = "# Made by Noisewright; --preset with this file makes it again.\n";
const TABLE: &str = "\n[render]\n";
const RECALLED: [&str; 9] =
    ["sample-rate", "channels", "start", "duration", "fade-in", "fade-out", "bpm", "note", "key"];

/// A name wins over a file, so that `--preset rain` means the same in every folder.
pub(in crate::cli) fn find_preset(argument: &Path) -> Result<Found, String> {
    let (name, preset) = match argument.to_str().and_then(|name| Store::user().find(name)) {
        Some(preset) => (Some(argument.as_os_str()), preset),
        None if argument.exists() || argument.extension().is_some() => {
            if let Some(texts) = comment::texts(argument) {
                return recall(&texts, &argument.display().to_string());
            }
            (argument.file_stem(), PresetFile::read(argument))
        }
        None => {
            return Err(format!("no preset or file is named {argument:?}; see noisewright list"));
        }
    };
    Ok(Found {
        preset: preset.map_err(|error| error.to_string())?,
        name: name.map(|name| name.to_string_lossy().into()),
        flags: BTreeMap::new(),
    })
}

/// The layout that `render` was given for this file, if it wrote it.
pub(in crate::cli) fn rendered_speakers(path: &Path) -> Option<Speakers> {
    let found = recall(&comment::texts(path)?, &path.display().to_string()).ok()?;
    Speakers::parse(found.flags.get("channels")?).ok()
}

pub(super) fn comment(sound: &SoundSpec, flags: &Flags, found: Option<&Found>) -> String {
    let ends_with_note = sound.note.is_some() && !flags.has_duration();
    let kept = RECALLED.into_iter().filter(|&flag| flag != "duration" || !ends_with_note);
    let texts = kept.map(|flag| (flag, flags.text(flag)));
    let name = ("preset", found.and_then(|found| found.name.as_deref()));
    let entries = texts.chain([name]).filter_map(|(key, text)| Some((key, quoted(text?))));
    let switches = [("loop", sound.is_loop), ("normalise", sound.is_normalised)];
    let switches = switches.into_iter().filter(|switch| switch.1);
    let entries = entries.chain(switches.map(|(key, is_on)| (key, is_on.to_string())));
    let table: String = entries.map(|(key, value)| format!("{key} = {value}\n")).collect();
    format!("{FIRST_LINE}{}{TABLE}{table}", preset::print(&sound.settings, &sound.curve))
}

/// A TOML string on one line, so that no text can pass for a key or end the comment.
fn quoted(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() => format!("\\u{:04X}", u32::from(c)),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

fn recall(texts: &[String], file: &str) -> Result<Found, String> {
    let comment = texts.iter().find(|text| text.starts_with(FIRST_LINE)).ok_or_else(|| {
        format!("{file} carries no settings; noisewright match makes a preset from a recording")
    })?;
    let origin = format!("the comment in {file}");
    let (settings, table) =
        comment.split_once(TABLE).ok_or_else(|| format!("{origin} is cut off"))?;
    let preset =
        PresetFile::parse(settings.as_bytes(), &origin).map_err(|error| error.to_string())?;
    let table = table.parse::<Table>().map_err(|_| format!("{origin} is damaged"))?;
    let text = |value: Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let mut flags: BTreeMap<_, _> =
        table.into_iter().map(|(key, value)| (key, text(value))).collect();
    Ok(Found { preset, name: flags.remove("preset"), flags })
}
