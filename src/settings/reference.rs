//! Writes the table in `docs/parameters.md`, and checks that it is current.

use super::range::Unit;
use super::{FrontEnd, Param, Range};

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/parameters.md");
const HEADER: &str = "| Id | Values | Default | In | Meaning |\n|---|---|---|---|---|\n";

fn row(param: Param) -> String {
    let front_ends = if param.is_on(FrontEnd::Offline) {
        "all"
    } else if param.is_on(FrontEnd::OfflineNote) {
        "plugins, `--note`"
    } else if param.is_on(FrontEnd::Instrument) {
        "plugins"
    } else {
        "effect"
    };
    let (id, range) = (param.id(), param.range());
    let is_in_beats = matches!(range, Range::Choice { unit: Unit::Beats, .. });
    let values =
        if is_in_beats { "[a note value](tempo.md#note-values)".into() } else { range.describe() };
    let default = range.print(param.default());
    format!("| `{id}` | {values} | {default} | {front_ends} | {} |\n", param.help())
}

#[test]
fn the_manual_lists_the_parameters_as_they_are() {
    let page = std::fs::read_to_string(PATH).unwrap();
    let (before, rest) = page.split_once(HEADER).unwrap();
    let after: String =
        rest.split_inclusive('\n').skip_while(|line| line.starts_with('|')).collect();
    let rows: String = Param::ALL.iter().copied().map(row).collect();
    let current = [before, HEADER, &rows, &after].concat();
    if std::env::var_os("NOISEWRIGHT_UPDATE_DOCS").is_some() {
        std::fs::write(PATH, current).unwrap();
    } else {
        assert!(page == current, "run `NOISEWRIGHT_UPDATE_DOCS=1 cargo test --lib the_manual`");
    }
}
