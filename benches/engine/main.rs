//! The engine beside its peers, and its worst blocks.

mod blocks;
mod peers;

use std::time::Duration;

use criterion::Criterion;
use noisewright::Settings;

const RATE_HZ: f64 = 48_000.0;

/// The defaults with a fixed seed, changed as in `"type=pink low_cut=1k"`.
fn settings(text: &str) -> Settings {
    let mut settings = Settings::default();
    for pair in ["seed=7"].into_iter().chain(text.split_whitespace()) {
        let (id, value) = pair.split_once('=').expect("id=value");
        settings.set(id, value).unwrap();
    }
    settings
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500))
        .sample_size(20)
        .nresamples(2000)
        .configure_from_args();
    peers::against_peers(&mut criterion);
    peers::vector_paths(&mut criterion);
    blocks::steady(&mut criterion);
    blocks::events(&mut criterion);
    blocks::curves(&mut criterion);
    blocks::automation(&mut criterion);
    blocks::activation(&mut criterion);
    criterion.final_summary();
}
