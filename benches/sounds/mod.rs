//! The sounds that the benchmarks share.

// Each program uses a part.
#![allow(dead_code)]

use noisewright::Settings;

pub const RATE_HZ: f64 = 48_000.0;
/// In stereo at 48 kHz, such a block lasts 2667 µs.
pub const BLOCK_FRAMES: usize = 128;

pub const HEAVIEST: [(&str, &str); 3] = [
    (
        "brown, low resonant cuts",
        "type=brown low_cut=10 high_cut=80 steepness=48 resonance=100 width=50",
    ),
    (
        "heaviest fm",
        "type=fractal base=worley octaves=8 rate=100 motion=fm low_cut=20 high_cut=9k steepness=48 width=50",
    ),
    (
        "heaviest shape",
        "type=fractal base=worley octaves=8 motion=shape low_cut=20 high_cut=9k steepness=48 width=50",
    ),
];

/// The defaults with a fixed seed, changed as in `"type=pink low_cut=1k"`.
pub fn settings(text: &str) -> Settings {
    let mut settings = Settings::default();
    for pair in ["seed=7"].into_iter().chain(text.split_whitespace()) {
        let (id, value) = pair.split_once('=').expect("id=value");
        noisewright::Playback::set(&mut settings, id, value);
    }
    settings
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Whether the command line names a part of this, or nothing.
pub fn is_wanted(name: &str) -> bool {
    let mut filters = std::env::args().skip(1).filter(|it| !it.starts_with('-')).peekable();
    filters.peek().is_none() || filters.any(|filter| name.contains(&filter))
}
