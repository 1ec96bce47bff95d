//! The parts that panels are made of: each draws one control, or helps those that do.

pub mod button;
pub mod focus;
pub mod icons;
pub mod knob;
pub mod paint;
pub mod switches;
pub mod typing;
