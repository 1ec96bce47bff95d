//! The `render` command: one thread makes the bytes while another writes them.

mod name;
mod request;
mod summary;

use std::io;
use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use clap::{Arg, ArgMatches, Command, value_parser};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use self::request::Request;
use super::command::{EXAMPLES, switch};
use super::sound::{self, Source};
use super::{Failure, say, warn};
use crate::files::audio::encode::Encoder;
use crate::files::audio::layout::Tags;
use crate::files::audio::writer::Writer;
use crate::files::output::Output;

/// Blocks of bytes that circulate between the two threads, which bounds the memory.
const BUFFERS: usize = 8;
const PROGRESS_DELAY: Duration = Duration::from_millis(500);

pub(super) fn command() -> Command {
    let out = Arg::new("OUT").required(true).value_parser(value_parser!(PathBuf));
    Command::new("render")
        .about("Write noise to a WAV, FLAC or raw file, or to a pipe")
        .after_help(EXAMPLES)
        .args_override_self(true)
        .args([
            out.help("The file: .flac, .raw or .pcm, or else WAV; - is WAV on standard output"),
            switch("force").short('f').help("Replace the file if it exists"),
            switch("quiet").short('q').help("Print only warnings and errors"),
        ])
        .args(sound::args())
        .mut_arg("duration", |arg| arg.default_value("10s"))
        .mut_arg("format", |arg| arg.hide(false))
}

pub(super) fn run(flags: &ArgMatches) -> Result<(), Failure> {
    let request = &Request::read(flags)?;
    let Request { sound, layout, path, .. } = request;
    let name = path.as_ref().map_or("standard output".into(), |path| path.display().to_string());
    let cannot_write = |error| Failure::File(format!("cannot write {name}: {error}"));

    let mut source = Source::new(sound, layout.frames)?;
    let output = Output::open(path.as_deref(), request.replaces).map_err(cannot_write)?;
    sound.warnings.iter().for_each(warn);
    let mut encoder = Encoder::new(layout.format);
    let written = stream(&mut source, &mut encoder, request, &output);
    if let Some(signal) = output.signal() {
        return Err(Failure::Signal(signal));
    }
    match written.and_then(|()| output.finish()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(()),
        result => result.map_err(cannot_write)?,
    }

    if !request.is_quiet {
        summary::lines(&name, request, &encoder).iter().for_each(say);
    }
    if encoder.peak == 0.0 {
        warn("every sample is zero; try a higher --level or a longer --duration");
    }
    summary::missed_crest(request, &encoder).into_iter().for_each(warn);
    source.limiting().into_iter().for_each(warn);
    Ok(())
}

fn stream(
    source: &mut Source,
    encoder: &mut Encoder,
    request: &Request,
    output: &Output,
) -> io::Result<()> {
    let Request { sound, container, layout, .. } = request;
    let tags = Tags { comment: sound.comment.clone(), is_loop: sound.is_loop };
    let mut writer = Writer::begin(output, *container, layout, &tags)?;
    let (send_full, full) = mpsc::channel();
    thread::scope(|scope| {
        // Made in here, this is dropped by a failed write, which ends the other thread.
        let (send_empty, empty) = mpsc::channel();
        scope.spawn(move || {
            for mut bytes in vec![Vec::new(); BUFFERS].into_iter().chain(empty) {
                let Some(block) = source.next_block() else { break };
                encoder.encode(block, &mut bytes);
                if send_full.send(bytes).is_err() {
                    break;
                }
            }
        });
        let progress = progress_bar(layout.data_bytes());
        let mut done_bytes = 0;
        for bytes in full.into_iter().take_while(|_| output.signal().is_none()) {
            writer.write(&bytes)?;
            done_bytes += bytes.len() as u64;
            if !request.is_quiet && progress.elapsed() > PROGRESS_DELAY {
                progress.set_position(done_bytes);
            }
            // The other thread needs no buffers once it has made the last block.
            let _ = send_empty.send(bytes);
        }
        writer.end()
    })
}

/// Drawn only on a terminal.
fn progress_bar(total_bytes: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent} %, {eta} left")
        .expect("the template is valid");
    ProgressBar::new(total_bytes).with_style(style).with_finish(ProgressFinish::AndClear)
}
