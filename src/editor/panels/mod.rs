//! The areas of the window around the display.

pub mod controls;
mod dialogue;
pub mod header;
pub mod picker;
pub mod presets;
