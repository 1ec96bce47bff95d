//! Audio files.

pub mod comment;
pub mod encode;
mod flac;
pub mod layout;
pub mod wav;
pub mod writer;
