//! The `play` command, and playing while the default input records.
//!
//! `device` has a `Speaker` and a `Microphone` for each platform, whose calls all block. Samples
//! are interleaved there, and an error is a sentence for the user.

#[cfg_attr(target_os = "linux", path = "pulse.rs")]
#[cfg_attr(not(target_os = "linux"), path = "native.rs")]
mod device;
#[cfg(target_os = "linux")]
mod server;

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use clap::{ArgMatches, Command};

use self::device::{Microphone, Speaker};
use super::console::{say, warn};
use super::failure::Failure;
use super::sound::fades::rise;
use super::sound::{self, Renderer, SoundSpec};
use crate::files::stop::Stop;

/// The default fade in and out, and the fade after Ctrl-C.
const FADE_S: f64 = 0.05;
/// The length of each write to the device.
const PIECE_S: f64 = 0.02;
/// How far the device is kept ahead: long enough for a busy machine, short enough for Ctrl-C.
const BUFFER_S: f64 = 0.3;
/// For the latency of both devices, and the room's decay.
const RECORDED_TAIL: Duration = Duration::from_millis(1000);
const MAX_RECORDED_SAMPLES: u64 = 100_000_000;

const EXAMPLES: &str = "\
Examples:
  noisewright play
  noisewright play --type brown --level -30 --duration 45m --fade-out 5m
  noisewright play --preset speaker-calibration --channels 5.1 --channel centre";

pub(super) struct Recorded {
    pub sample_rate_hz: u32,
    pub channels: Vec<Vec<f32>>,
}

pub(super) fn command() -> Command {
    Command::new("play")
        .about("Play noise on the default output, until Ctrl-C or --duration")
        .after_help(EXAMPLES)
        .args(sound::args())
}

pub(super) fn run(flags: &ArgMatches) -> Result<(), Failure> {
    let mut sound = SoundSpec::read(flags)?;
    let fade_frames = frames_in(FADE_S, &sound).min(sound.frames.unwrap_or(u64::MAX) / 2);
    sound.fades.in_frames.get_or_insert(fade_frames);
    sound.fades.out_frames.get_or_insert(fade_frames);
    let renderer = Renderer::new(&sound)?;
    let speaker = open_speaker(&sound)?;
    sound.warnings.iter().for_each(warn);
    say(format!("playing {}; Ctrl-C stops it", sound.describe()));
    play(&sound, renderer, speaker)
}

/// Plays what `render` would write, and records from just before until a second after.
pub(super) fn play_and_record(sound: &SoundSpec, frames: u64) -> Result<Recorded, Failure> {
    let renderer = Renderer::new(sound)?;
    let speaker = open_speaker(sound)?;
    let cannot_record = |why| Failure::File(format!("cannot record: {why}"));
    let mut microphone = Microphone::open().map_err(cannot_record)?;
    let (sample_rate_hz, count) = (microphone.sample_rate_hz, usize::from(microphone.channels));
    let most_s = MAX_RECORDED_SAMPLES / (u64::from(sample_rate_hz) * count as u64);
    if frames / u64::from(sound.sample_rate_hz) > most_s {
        return Err(Failure::Usage(format!(
            "--duration: this input can record at most {most_s} s"
        )));
    }
    let mut samples = Vec::new();
    // An input may take a while to wake.
    microphone.read(&mut samples).map_err(cannot_record)?;

    let is_over = AtomicBool::new(false);
    let (played, recorded) = thread::scope(|scope| {
        let recorder = scope.spawn(|| {
            while !is_over.load(Ordering::Relaxed) {
                microphone.read(&mut samples)?;
            }
            Ok(())
        });
        let played = play(sound, renderer, speaker).inspect(|()| thread::sleep(RECORDED_TAIL));
        is_over.store(true, Ordering::Relaxed);
        (played, recorder.join().expect("recording does not panic"))
    });
    played.and(recorded.map_err(cannot_record))?;
    let channel = |index| samples.chunks_exact(count).map(|frame: &[f32]| frame[index]).collect();
    Ok(Recorded { sample_rate_hz, channels: (0..count).map(channel).collect() })
}

fn open_speaker(sound: &SoundSpec) -> Result<Speaker, Failure> {
    let mask = sound.speakers.wav_mask();
    let speaker = Speaker::open(sound.sample_rate_hz, sound.channels, mask).map_err(cannot_play)?;
    if sound.channels > speaker.channels.max(2) {
        let (asked, present) = (sound.channels, speaker.channels);
        warn(format!(
            "the output has {present} channels, so these {asked} are mixed down; \
             choose a wider output in the system's settings, or type --channels {present}"
        ));
    }
    Ok(speaker)
}

fn play(sound: &SoundSpec, mut renderer: Renderer, mut speaker: Speaker) -> Result<(), Failure> {
    let stop = Stop::catch().map_err(|error| cannot_play(error.to_string()))?;
    let (fade_frames, piece_frames) =
        (frames_in(FADE_S, sound), frames_in(PIECE_S, sound) as usize);
    // Counts down once a signal has come.
    let mut frames_left = fade_frames;
    let mut piece = Vec::new();
    while frames_left > 0
        && let Some(block) = renderer.next_block()
    {
        for start in (0..block[0].len()).step_by(piece_frames) {
            let step = u64::from(stop.signal().is_some());
            piece.clear();
            for index in (start..block[0].len()).take(piece_frames) {
                frames_left = frames_left.saturating_sub(step);
                let gain = rise(frames_left, fade_frames);
                piece.extend(block.iter().map(|channel| channel[index] * gain));
            }
            speaker.write(&piece).map_err(cannot_play)?;
            if frames_left == 0 {
                break;
            }
        }
    }
    let had_gaps = speaker.finish().map_err(cannot_play)?;
    if had_gaps {
        warn("the sound had gaps, since the machine fell behind; render a file and play that");
    }
    renderer.limit_warning().into_iter().for_each(warn);
    stop.signal().map_or(Ok(()), |signal| Err(Failure::Signal(signal)))
}

fn frames_in(seconds: f64, sound: &SoundSpec) -> u64 {
    (seconds * f64::from(sound.sample_rate_hz)) as u64
}

fn cannot_play(why: String) -> Failure {
    Failure::File(format!("cannot play: {why}"))
}
