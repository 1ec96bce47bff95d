//! Splits a host's buffer at its events, and takes those to the plugin past the framework.
//!
//! The framework misplaces a transport event within a buffer, drops the notes of a call with no
//! frames, reports a change between live and offline late or never, and loses a value that is set
//! while modulation holds the parameter at the end of its range. So it gets pieces with no events.

use std::cell::Cell;
use std::sync::{Arc, Mutex, PoisonError};

use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use nice_plug::prelude::{AudioIOLayout, Plugin};
use rtrb::{Consumer, Producer, RingBuffer};

use super::buffers::{Buffers, Bus};
use crate::player::{Report, Transport};
use crate::plugin::Noisewright;
use crate::plugin::params::Parameters;

/// If more than this many come on one frame, all notes are ended so that none can hang.
const MAX_NOTES: usize = 1024;

thread_local! {
    /// The framework builds the plugin with no arguments, so this waits here meanwhile.
    static HANDOVER: Cell<Option<Inbox>> = const { Cell::new(None) };
}

/// An event of either format. Parameters go by their place in the host's list.
pub enum Change {
    /// From 0 to 1.
    Value(usize, f32),
    /// As a share of the range.
    Modulation(usize, f32),
    Note(NoteEvent<()>),
    Transport(Transport),
}

/// One call to process. With no frames, it only delivers events.
#[derive(Default)]
pub struct Call<'a> {
    /// The main input and output.
    pub buses: [Bus<'a>; 2],
    pub frames: usize,
    pub transport: Transport,
    pub is_offline: bool,
}

/// The plugin's end: what has come for the piece that it is about to process.
pub struct Inbox {
    pub parameters: Arc<Parameters>,
    reports: Consumer<Report>,
    notes: Consumer<NoteEvent<()>>,
}

impl Inbox {
    /// For the plugin that is being built. The standalone application has none.
    pub fn take() -> Option<Self> {
        HANDOVER.take()
    }

    pub fn report(&mut self) -> Option<Report> {
        std::iter::from_fn(|| self.reports.pop().ok()).last()
    }

    pub fn notes(&mut self) -> impl Iterator<Item = NoteEvent<()>> {
        std::iter::from_fn(|| self.notes.pop().ok())
    }
}

/// The host's end.
pub struct Relay {
    pub parameters: Arc<Parameters>,
    /// The audio thread only ever tries this lock, which is free unless the host breaks the rules.
    audio: Mutex<Audio>,
}

struct Audio {
    reports: Producer<Report>,
    notes: Producer<NoteEvent<()>>,
    /// Only while the plugin is active.
    buffers: Option<Buffers>,
}

impl Relay {
    /// `build` makes the framework's wrapper, and with it the plugin.
    pub fn around<const IS_EFFECT: bool, W>(build: impl FnOnce() -> W) -> (Self, W) {
        let parameters = Arc::new(Parameters::new(Noisewright::<IS_EFFECT>::FACE));
        let (reports, report_outlet) = RingBuffer::new(2);
        let (notes, note_outlet) = RingBuffer::new(MAX_NOTES + 1);
        let inbox =
            Inbox { parameters: parameters.clone(), reports: report_outlet, notes: note_outlet };
        HANDOVER.set(Some(inbox));
        (Self { parameters, audio: Mutex::new(Audio { reports, notes, buffers: None }) }, build())
    }

    pub fn layouts<const IS_EFFECT: bool>() -> &'static [AudioIOLayout] {
        Noisewright::<IS_EFFECT>::AUDIO_IO_LAYOUTS
    }

    /// `None` while the plugin is not active.
    pub fn set_buffers(&self, buffers: Option<Buffers>) {
        self.audio.lock().unwrap_or_else(PoisonError::into_inner).buffers = buffers;
    }

    /// `changes` should come in the order of their frames. `process` has the framework fill some
    /// channels with some frames.
    pub fn run(
        &self,
        call: &Call,
        changes: impl Iterator<Item = (usize, Change)>,
        mut process: impl FnMut(&mut [*mut f32], usize),
    ) {
        let mut audio = self.audio.try_lock().ok();
        let Call { buses, frames, transport, is_offline } = *call;
        let (mut report, mut done) = (Some(Report { transport, is_offline, frames }), 0);
        let within =
            |(frame, change): (usize, _)| (frame.min(frames.saturating_sub(1)), Some(change));
        for (frame, change) in changes.map(within).chain([(frames, None)]) {
            while done < frame {
                let Some(Audio { reports, buffers: Some(buffers), .. }) = audio.as_deref_mut()
                else {
                    buses[1].silence(0, done..frame);
                    done = frame;
                    break;
                };
                if let Some(report) = report.take() {
                    // The plugin empties this queue with each piece.
                    let _ = reports.push(report);
                }
                let end = frame.min(done + buffers.longest_frames);
                buffers.run(buses, done..end, &mut process);
                done = end;
            }
            match change {
                Some(Change::Value(index, value)) => self.parameters.set(index, value),
                Some(Change::Modulation(index, by)) => self.parameters.modulate(index, by),
                Some(Change::Note(note)) => audio.iter_mut().for_each(|audio| audio.send(note)),
                Some(Change::Transport(transport)) => {
                    let frames = report.map_or(0, |report| report.frames);
                    report = Some(Report { transport, is_offline, frames });
                }
                None => {}
            }
        }
    }
}

impl Audio {
    fn send(&mut self, note: NoteEvent<()>) {
        let (voice_id, channel, key) = (VoiceID::Wildcard, Channel::Wildcard, Key::Wildcard);
        let end_all = NoteEvent::Choke { timing: 0, voice_id, channel, key };
        // Once the queue is full, its last event has ended every note.
        let _ = self.notes.push(if self.notes.slots() > 1 { note } else { end_all });
    }
}

/// Both formats name a note by three numbers, with -1 for "any". `None` if one is out of range.
pub fn note_address(id: i32, channel: i16, key: i16) -> Option<(VoiceID, Channel, Key)> {
    let channel = match channel {
        -1 => Channel::Wildcard,
        0..16 => Channel::Number(channel as u8),
        _ => return None,
    };
    let key = match key {
        -1 => Key::Wildcard,
        0..128 => Key::Number(key as u8),
        _ => return None,
    };
    Some((if id < 0 { VoiceID::Wildcard } else { VoiceID::ID(id) }, channel, key))
}
