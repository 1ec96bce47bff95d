//! The `list` command.

use super::args::{flag_of, parameters};
use super::sound::speakers::Speakers;
use crate::files::preset::Store;
use crate::settings::{Curve, Family, Param, Settings};

/// In the order of [`Curve::BUILT_IN`].
const CURVES: [&str; Curve::BUILT_IN.len()] = [
    "The long-term average of speech, after Byrne et al. 1994",
    "Programme noise, after IEC 60268-1",
    "Loudspeaker power-test noise, after CTA-426-B",
];

pub(super) fn text() -> String {
    let types = Family::ALL.map(|family| {
        let rows = family.types().map(|noise| [noise.to_string(), noise.purpose().to_owned()]);
        table(&format!("{} (--type)", family.name()), rows)
    });
    let parameters = parameters().map(|param| {
        let allowed = match param {
            Param::Type => "one of the types above".to_owned(),
            _ => param.range().describe(),
        };
        let default = param.text(&Settings::default());
        [format!("--{}", flag_of(param)), format!("{allowed} (default {default})")]
    });
    let layouts = Speakers::layouts().map(|(name, speakers)| [name, speakers.describe()]);
    let curves =
        Curve::BUILT_IN.iter().zip(CURVES).map(|(&name, text)| [name, text].map(String::from));
    let store = Store::user();
    let presets = store.list().into_iter().map(|entry| {
        let description = entry.description().unwrap_or("Your own");
        [entry.name, description.to_owned()]
    });
    let mut sections = types.to_vec();
    sections.extend([
        table("Parameters", parameters),
        table("Layouts (--channels) and their speakers (--channel)", layouts),
        table("Curves for pink (--curve)", curves),
        table("Presets (--preset)", presets),
    ]);
    sections.extend(store.folder().map(|path| format!("Your presets go in {}\n", path.display())));
    sections.join("\n")
}

fn table(title: &str, rows: impl Iterator<Item = [String; 2]>) -> String {
    let lines: String = rows.map(|[name, text]| format!("  {name:<22}  {text}\n")).collect();
    format!("{title}\n{lines}")
}
