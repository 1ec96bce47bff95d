//! Audio files.

pub mod encode;
pub mod wav;
