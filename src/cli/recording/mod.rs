//! The commands that read a recording.

pub(super) mod analyse;
mod args;
pub(super) mod matching;
pub(super) mod measure;
mod reading;
mod saving;
mod table;
mod verdict;
