//! Reads a recording through, with progress and warnings.

use std::ops::ControlFlow;
use std::path::Path;

use crate::cli::args::NAME;
use crate::cli::console::{Progress, warn};
use crate::cli::failure::Failure;
use crate::cli::shell::{ffmpeg_file, quoted};
use crate::files::recording::{Recording, Refusal, name_of};

/// Opens the recording that the command is about. If only FFmpeg can read it, the error has the
/// same command behind a pipe.
pub fn open(path: &Path) -> Result<Recording, Failure> {
    open_or_advise(path, |ffmpeg| {
        let mut words: Vec<_> = std::env::args_os().skip(1).collect();
        words.iter_mut().filter(|word| *word == path).take(1).for_each(|word| *word = "-".into());
        let words: Vec<_> = words.iter().map(|word| quoted(&word.to_string_lossy())).collect();
        format!("to have FFmpeg read it, type: {ffmpeg} -f wav - | {NAME} {}", words.join(" "))
    })
}

/// The same for a file that is read more than once, so that no pipe can stand in for it.
pub fn open_file(path: &Path) -> Result<Recording, Failure> {
    open_or_advise(path, |ffmpeg| {
        format!("to convert it, type: {ffmpeg} {}", ffmpeg_file(&path.with_added_extension("wav")))
    })
}

fn open_or_advise(path: &Path, advise: impl Fn(String) -> String) -> Result<Recording, Failure> {
    Recording::open(path).map_err(|refusal| {
        let why = refusal.of_file(&name_of(path));
        let input = if path.as_os_str() == "-" { "-".to_owned() } else { ffmpeg_file(path) };
        let ffmpeg = format!("ffmpeg -v error -i {input} -c:a pcm_f32le");
        Failure::File(match refusal {
            Refusal::Unsupported(_) => format!("{why}; {}", advise(ffmpeg)),
            Refusal::Unreadable(_) => why,
        })
    })
}

/// Hands over each block, and the number of its first frame, until the end or a break.
pub fn read(
    recording: &mut Recording,
    mut take: impl FnMut(&[Vec<f32>], u64) -> ControlFlow<()>,
) -> Result<(), Failure> {
    let rate_hz = u64::from(recording.format.sample_rate_hz);
    let progress = Progress::new(recording.format.frames.map(|frames| frames / rate_hz));
    let name = recording.name.clone();
    loop {
        let first = recording.frames_read();
        let block =
            recording.next_block().map_err(|refusal| Failure::File(refusal.of_file(&name)))?;
        if block.is_none_or(|block| take(block, first).is_break()) {
            return Ok(());
        }
        progress.reach(first / rate_hz);
    }
}

pub fn warn_of_damage(recording: &Recording) {
    recording.warnings().iter().for_each(warn);
}
