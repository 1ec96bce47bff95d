//! Numbers, as tables and as JSON.

use serde::Serialize;

/// Each column is as wide as its widest cell, and is set to the right.
pub fn table(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: Vec<_> = rows.into_iter().collect();
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: Vec<_> =
            row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:>width$}")).collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

pub fn words<const COUNT: usize>(words: [&str; COUNT]) -> Vec<String> {
    words.map(str::to_owned).into()
}

/// A dash where there is no value.
pub fn cell(value: impl Into<Option<f64>>, decimals: usize) -> String {
    value.into().map_or("-".to_owned(), |value| format!("{:.decimals$}", rounded(value, decimals)))
}

/// Never minus zero.
pub fn rounded(value: f64, decimals: usize) -> f64 {
    let scale = 10_f64.powi(decimals as i32);
    (value * scale).round() / scale + 0.0
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("numbers and lists always serialise") + "\n"
}

/// As in "1 channel" and "2 channels".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
