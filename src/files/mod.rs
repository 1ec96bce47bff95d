//! Reading and writing files. Nothing here knows of hosts or flags.

#[cfg(feature = "cli")]
pub mod audio;
pub mod curve;
#[cfg(feature = "cli")]
pub mod output;
#[cfg(feature = "cli")]
pub mod plot;
pub mod preset;
#[cfg(feature = "cli")]
pub mod recording;
