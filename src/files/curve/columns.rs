//! Which columns a header calls frequency and level.

use super::cell::is_number;

/// The best first. AutoEq's `raw` is the measurement, which its other columns derive from.
const LEVELS: [&str; 11] =
    ["raw", "spl", "level", "magnitude", "mag", "amplitude", "gain", "pegel", "db", "dbfs", "dbr"];
const NOT_LEVELS: [&str; 14] = [
    "phase",
    "deg",
    "degrees",
    "rad",
    "ohm",
    "ohms",
    "impedance",
    "delay",
    "ms",
    "linear",
    "lin",
    "pa",
    "index",
    "coherence",
];

pub(super) struct Header {
    pub frequency: usize,
    /// `None` if no other column can hold decibels.
    pub level: Option<usize>,
    /// Hertz for each unit of the frequencies.
    pub unit_hz: f64,
    /// The place of the level's name in [`LEVELS`].
    pub rank: Option<usize>,
    pub width: usize,
}

impl Header {
    /// `None` unless the cells are names, of which one is that of a frequency.
    ///
    /// Where no name settles it, the level is the next column that has a number in `row`.
    pub fn read(cells: &[&str], row: &[&str]) -> Option<Self> {
        let names: Vec<_> = cells.iter().map(|cell| cell.to_lowercase()).collect();
        let words = |index: usize| names[index].split(|c: char| !c.is_alphabetic());
        let has = |index: usize, wanted: &[&str]| words(index).any(|word| wanted.contains(&word));
        let is_frequency = |index: &usize| {
            ["f", "f (hz)"].contains(&&*names[*index])
                || words(*index).any(|word| word.starts_with("freq") || word.starts_with("fréq"))
        };
        let frequency = (0..names.len())
            .find(is_frequency)
            .or_else(|| (0..names.len()).find(|&index| has(index, &["hz", "khz"])))
            .filter(|_| names.len() > 1 && !cells.iter().any(|cell| is_number(cell)))?;

        let others = (frequency + 1..names.len()).chain((0..frequency).rev());
        let others: Vec<_> = others.filter(|&index| !has(index, &NOT_LEVELS)).collect();
        let named = LEVELS.iter().enumerate().find_map(|(rank, name)| {
            others.iter().find(|&&index| has(index, &[name])).map(|&index| (rank, index))
        });
        let has_number = |index: &&usize| row.get(**index).is_some_and(|cell| is_number(cell));
        let unnamed = || others.iter().find(has_number).or(others.first()).copied();
        Some(Self {
            frequency,
            level: named.map(|(_, index)| index).or_else(unnamed),
            unit_hz: if has(frequency, &["khz"]) { 1e3 } else { 1.0 },
            rank: named.map(|(rank, _)| rank),
            width: cells.len(),
        })
    }
}
