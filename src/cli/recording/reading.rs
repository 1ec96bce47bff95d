//! Reads a recording through, with progress and warnings.

use std::ops::ControlFlow;
use std::path::Path;

use crate::cli::console::{Progress, warn};
use crate::cli::failure::Failure;
use crate::files::recording::Recording;

pub fn open(path: &Path) -> Result<Recording, Failure> {
    Recording::open(path).map_err(|error| Failure::File(error.to_string()))
}

/// Hands over each block, and the number of its first frame, until the end or a break.
pub fn read(
    recording: &mut Recording,
    mut take: impl FnMut(&[Vec<f32>], u64) -> ControlFlow<()>,
) -> Result<(), Failure> {
    let rate_hz = u64::from(recording.format.sample_rate_hz);
    let progress = Progress::new(recording.format.frames.map(|frames| frames / rate_hz));
    loop {
        let first = recording.frames_read();
        let block = recording.next_block().map_err(|error| Failure::File(error.to_string()))?;
        if block.is_none_or(|block| take(block, first).is_break()) {
            return Ok(());
        }
        progress.reach(first / rate_hz);
    }
}

pub fn warn_of_damage(recording: &Recording) {
    recording.warnings().iter().for_each(warn);
}
