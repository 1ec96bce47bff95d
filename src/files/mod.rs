//! Reading and writing files.

#[cfg(feature = "cli")]
pub mod audio;
#[cfg(any(feature = "cli", feature = "plugin"))]
pub mod curve;
#[cfg(feature = "cli")]
pub mod output;
#[cfg(feature = "cli")]
pub mod plot;
pub mod preset;
#[cfg(any(feature = "cli", feature = "plugin"))]
pub mod recording;
#[cfg(feature = "cli")]
pub mod stop;
mod text;
