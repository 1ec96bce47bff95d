//! Noise that is exactly the colour and level it says, and the same every time it is played.

// The plugins and the command line each use a part of the shared code.
#![cfg_attr(not(all(feature = "cli", feature = "plugin")), allow(dead_code, unused_imports))]

#[cfg(feature = "plugin")]
mod analysis;
#[cfg(feature = "cli")]
mod cli;
mod dsp;
#[cfg(feature = "plugin")]
mod editor;
mod engine;
mod error;
mod noise;
#[cfg(feature = "plugin")]
mod plugin;
mod settings;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_command_line;
#[cfg(all(feature = "plugin", feature = "internals"))]
#[doc(hidden)]
pub use editor::rig::Rig as EditorRig;
pub use engine::Generator;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub use engine::playback::Playback;
pub use error::Error;
#[cfg(feature = "standalone")]
#[doc(hidden)]
pub use plugin::run_standalone;
pub use settings::{Base, Motion, NoiseType, Settings, Steepness};
