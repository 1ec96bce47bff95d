//! Reading and writing files.

#[cfg(feature = "cli")]
pub mod audio;
pub mod curve;
#[cfg(feature = "cli")]
pub mod output;
#[cfg(feature = "cli")]
pub mod plot;
pub mod preset;
pub mod recording;
#[cfg(feature = "cli")]
pub mod stop;
mod text;
