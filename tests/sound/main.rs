//! The library's output, measured against theory.

mod classics;
mod colour;
mod level;
#[path = "../measure/mod.rs"]
mod measure;
mod motion;
mod seeds;
mod textures;
mod time;

use noisewright::NoiseType;

/// Every type at its defaults.
fn all_types() -> impl Iterator<Item = String> {
    NoiseType::ALL.iter().map(|noise| format!("type={noise}"))
}
