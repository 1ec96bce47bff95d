//! Reading and writing files. Nothing here knows of hosts or flags.

#[cfg(feature = "cli")]
pub mod audio;
#[cfg(feature = "cli")]
pub mod output;
pub mod preset;
