//! Levels and spectra from samples. Nothing here draws, or reads a file.

#[cfg(feature = "plugin")]
pub mod live;
#[cfg(feature = "plugin")]
pub mod spectrum;
