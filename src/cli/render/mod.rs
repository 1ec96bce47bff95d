//! The `render` command: one thread makes the bytes while another writes them.

mod request;
mod source;

use std::io;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use clap::ArgMatches;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use self::request::Request;
use self::source::Source;
use super::{Failure, say};
use crate::files::audio::encode::Encoder;
use crate::files::audio::wav::Layout;
use crate::files::output::Output;

/// Blocks of bytes that circulate between the two threads, which bounds the memory.
const BUFFERS: usize = 8;
const PROGRESS_DELAY: Duration = Duration::from_millis(500);

pub(super) fn run(flags: &ArgMatches) -> Result<(), Failure> {
    let request = &Request::read(flags).map_err(Failure::Usage)?;
    let Request { settings, layout, path, .. } = request;
    let name = path.as_ref().map_or("standard output".into(), |path| path.display().to_string());
    let cannot_write = |error| Failure::File(format!("cannot write {name}: {error}"));

    let mut source = Source::new(settings, layout, request.start_frame, request.is_loop)
        .map_err(|error| Failure::Usage(error.to_string()))?;
    let output = Output::open(path.as_deref(), request.replaces).map_err(cannot_write)?;
    for warning in &request.warnings {
        say(format!("warning: {warning}"));
    }
    let mut encoder = Encoder::new(layout.format);
    let written = stream(&mut source, &mut encoder, layout, &output);
    if let Some(signal) = output.signal() {
        return Err(Failure::Signal(signal));
    }
    match written.and_then(|()| output.finish()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(()),
        result => result.map_err(cannot_write)?,
    }

    let seconds = (layout.seconds() * 1e6).round() / 1e6;
    say(format!("{name}: {seconds} s of {}, seed {}", settings.noise, source.seed()));
    say(describe_levels(&encoder, layout, settings.channel));
    if source.was_limited() {
        say("warning: peaks were limited to full scale; a lower --level avoids that");
    }
    Ok(())
}

fn stream(
    source: &mut Source,
    encoder: &mut Encoder,
    layout: &Layout,
    output: &Output,
) -> io::Result<()> {
    output.write(&layout.header())?;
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
            output.write(&bytes)?;
            done_bytes += bytes.len() as u64;
            if progress.elapsed() > PROGRESS_DELAY {
                progress.set_position(done_bytes);
            }
            // The other thread needs no buffers once it has made the last block.
            let _ = send_empty.send(bytes);
        }
        output.write(layout.trailer())
    })
}

/// Drawn only on a terminal.
fn progress_bar(total_bytes: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {bytes} of {total_bytes}, {eta} left")
        .expect("the template is valid");
    ProgressBar::new(total_bytes).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// Channels that `--channel` silences do not count towards the RMS.
fn describe_levels(encoder: &Encoder, layout: &Layout, channel: Option<u32>) -> String {
    if encoder.peak == 0.0 {
        return "warning: every sample is zero".to_owned();
    }
    let sounding = if channel.is_some() { 1.0 } else { f64::from(layout.channels) };
    let power = encoder.energy / (layout.frames as f64 * sounding);
    let rms_db = 10.0 * power.log10();
    // AES17 calls the level of a full-scale sine 0 dB.
    let aes17_db = 10.0 * (2.0 * power).log10();
    let peak_db = 20.0 * f64::from(encoder.peak).log10();
    let place = channel.map_or(String::new(), |channel| format!("channel {channel}: "));
    format!(
        "{place}RMS {rms_db:.2} dB (AES17 {aes17_db:.2} dB), peak {peak_db:.2} dB, \
         crest factor {:.2} dB",
        peak_db - rms_db
    )
}
