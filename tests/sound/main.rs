//! The library's output, measured against theory.

mod band;
mod bursts;
mod classics;
mod colour;
mod crest;
mod curves;
mod distributions;
mod level;
#[path = "../measure/mod.rs"]
mod measure;
mod motion;
mod nature;
mod periodic;
mod seeds;
mod textures;
mod time;
mod weightings;

use noisewright::NoiseType;

/// Every type at its defaults.
fn all_types() -> impl Iterator<Item = String> {
    NoiseType::ALL.iter().map(|noise| format!("type={noise}"))
}
