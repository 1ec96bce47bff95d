//! The parts that panels are made of: each draws one control, or helps those that do.

pub mod button;
mod context_menu;
pub mod control;
pub mod focus;
pub mod icons;
mod kinds;
pub mod knob;
pub mod menu;
pub mod paint;
pub mod switches;
pub mod typing;
