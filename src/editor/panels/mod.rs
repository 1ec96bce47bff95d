//! The areas of the window around the display.

mod curves;
mod dialogue;
pub mod header;
pub mod main;
pub mod pages;
pub mod picker;
pub mod presets;
