//! Reads a recording through, with progress and warnings.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::cli::{Failure, warn};
use crate::files::recording::Recording;

const PROGRESS_DELAY: Duration = Duration::from_millis(500);

pub fn open(path: &Path) -> Result<Recording, Failure> {
    Recording::open(path).map_err(|error| Failure::File(error.to_string()))
}

/// Hands over each block, and the number of its first frame, until the end or a break.
pub fn read(
    recording: &mut Recording,
    mut take: impl FnMut(&[Vec<f32>], u64) -> ControlFlow<()>,
) -> Result<(), Failure> {
    let rate_hz = u64::from(recording.format.sample_rate_hz);
    let progress = progress_bar(recording.format.frames.map(|frames| frames / rate_hz));
    loop {
        let first = recording.frames_read();
        let block = recording.next_block().map_err(|error| Failure::File(error.to_string()))?;
        if block.is_none_or(|block| take(block, first).is_break()) {
            return Ok(());
        }
        if progress.elapsed() > PROGRESS_DELAY {
            progress.set_position(first / rate_hz);
        }
    }
}

pub fn warn_of_damage(recording: &Recording) {
    recording.warnings().iter().for_each(warn);
}

/// Drawn only on a terminal.
fn progress_bar(seconds: Option<u64>) -> ProgressBar {
    let (bar, template) = match seconds {
        Some(seconds) => (ProgressBar::new(seconds), "{wide_bar} {pos} of {len} s, {eta} left"),
        None => (ProgressBar::no_length(), "{spinner} {pos} s read"),
    };
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}
