//! Levels and spectra from samples. Nothing here draws, or reads a file.

pub mod live;
pub mod spectrum;
