//! The engine as a host or a caller drives it: timeline, notes, envelope, and the mix with the input.
//!
//! A host calls [`Player::begin`], then [`Player::note`] for each note, then [`Player::process`].

// The library's `Generator` has no host, and uses only a part of this.
#![cfg_attr(not(feature = "plugin"), allow(dead_code))]

mod adsr;
mod budget;
mod design_queue;
#[cfg(feature = "plugin")]
mod design_thread;
mod designs;
mod duck;
mod envelope;
pub mod generator;
mod life_cycle;
mod mix;
mod notes;
#[cfg(all(feature = "plugin", feature = "internals"))]
pub mod playback;
mod shared_curve;
#[cfg(all(test, feature = "plugin"))]
mod tests;
mod timeline;

use std::ops::Range;
use std::sync::Arc;

use self::budget::Budget;
use self::design_queue::{DesignQueue, DesignWorker};
#[cfg(feature = "plugin")]
pub use self::design_thread::DesignThread;
use self::designs::{Designs, Redesign};
use self::envelope::Envelope;
use self::life_cycle::{LifeCycle, Request, silence};
use self::mix::Mix;
pub use self::notes::NoteEvent;
#[cfg(feature = "plugin")]
pub use self::notes::NoteMatch;
use self::notes::Notes;
pub use self::shared_curve::SharedCurve;
use self::timeline::Timeline;
pub use self::timeline::Transport;
use crate::cancel::Cancel;
use crate::dsp::{BLOCK_FRAMES, SILENCE};
use crate::engine::{Engine, Transition};
use crate::noise::design::Designer;
use crate::noise::{Format, TiltFilters};
use crate::settings::{Param, Params, Settings, Trigger};

/// What the host says at the start of a buffer, and where its transport changes within one.
#[derive(Clone, Copy, Debug)]
pub struct ProcessInfo {
    pub transport: Transport,
    /// An offline render has all the time it needs, so its jumps are exact.
    pub is_offline: bool,
    /// The length of the buffer that starts here, or 0 within one.
    pub frames: usize,
}

/// The sound that is asked for from now on.
pub struct Update<'a> {
    /// With the seed resolved.
    pub settings: &'a Settings,
    /// Where they differ from the last.
    pub changed: Params,
    pub curve_revision: u64,
    /// Loaded state crossfades instead of gliding, which keeps it on the timeline.
    pub is_loaded: bool,
}

pub struct Player {
    request: Request,
    life: LifeCycle,
    timeline: Timeline,
    is_transport_playing: bool,
    notes: Notes,
    envelope: Envelope,
    mix: Mix,
}

impl Player {
    /// It is offline until a host says otherwise. `queue` decides where designs are made.
    pub fn new(
        format: Format,
        curve: Arc<SharedCurve>,
        cancel: Cancel,
        queue: impl FnOnce(DesignWorker) -> Box<dyn DesignQueue>,
    ) -> Self {
        let (rate_hz, settings) = (format.sample_rate_hz, Settings::default());
        let tilt_filters = Arc::new(TiltFilters::new(rate_hz));
        let engine = Engine::new(format, &tilt_filters);
        let worker = DesignWorker::new(Designer::new(format, tilt_filters), curve, cancel.clone());
        let (designs, budget) = (Designs::new(queue(worker), rate_hz), Budget::new(format, cancel));
        Self {
            request: Request { settings, curve_revision: 0, pitch_ratio: 1.0 },
            life: LifeCycle::new(engine, designs, budget, rate_hz),
            timeline: Timeline::new(rate_hz),
            is_transport_playing: false,
            notes: Notes::new(),
            envelope: Envelope::new(rate_hz, &settings),
            mix: Mix::new(format),
        }
    }

    /// Gets ready to play this live from the first frame. It waits for any design, so it is not for
    /// the audio thread.
    pub fn activate(&mut self, update: &Update, max_block_frames: usize) {
        self.life.set_offline(true);
        self.set(update, Redesign::Now);
        self.life.prime();
        self.life.budget.limit_blocks_to(max_block_frames);
        self.life.set_offline(false);
    }

    pub fn reset(&mut self) {
        self.notes.reset();
        self.timeline.reset();
        self.life.stop();
    }

    /// The place on the noise's timeline of the next frame.
    pub fn position(&self) -> i64 {
        self.life.position()
    }

    pub fn take_limited(&mut self) -> bool {
        self.life.take_limited()
    }

    /// How many times higher than A4 the last note is, with its bend.
    pub fn pitch_ratio(&self) -> f64 {
        let bend_semitones = f64::from(self.notes.bend) * self.request.settings.bend_semitones;
        ((f64::from(self.notes.semitones_from_a4()) + bend_semitones) / 12.0).exp2()
    }

    /// Comes before the notes and frames that the update is for. `info` is `None` in the middle of
    /// a buffer, where the host has said nothing new.
    #[inline]
    pub fn begin(&mut self, update: &Update, info: Option<ProcessInfo>) {
        let was_playing = self.is_transport_playing;
        if let Some(info) = info {
            self.take_info(info);
        }
        let is_offline = self.life.budget.is_offline();
        let is_synced = update.settings.sync && !update.settings.retriggers();
        let jump = self.timeline.follow(info.map(|it| it.transport), is_synced, self.position());
        // A host may run offline for a while before it starts the transport.
        let starts_bounce = jump.is_some() && is_offline && !was_playing;
        if jump.is_some() || update.is_loaded {
            let is_unheard = jump.is_some() && self.envelope.is_silent() && !self.life.is_asleep();
            let transition =
                if starts_bounce || is_unheard { Transition::Cut } else { Transition::Crossfade };
            self.life.start(jump.unwrap_or(self.position()), transition);
        }
        let is_start = self.life.is_stopped() || starts_bounce || update.is_loaded;
        let has_news = is_start
            || self.is_transport_playing != was_playing
            || update.curve_revision != self.request.curve_revision
            || self.life.designs.has_result();
        // Automation can move a value in every frame, so this does no more than the change needs.
        if has_news || !update.changed.is_within(Params::only(Param::Level)) {
            self.set(
                update,
                if is_start && is_offline { Redesign::Now } else { Redesign::AfterRest },
            );
        } else if !update.changed.is_empty() {
            self.request.settings.level_db = update.settings.level_db;
            self.life.follow_level(update.settings.level_db);
        }
    }

    fn take_info(&mut self, info: ProcessInfo) {
        if info.is_offline != self.life.budget.is_offline() {
            self.life.set_offline(info.is_offline);
            if info.is_offline {
                self.timeline.reset();
            }
        }
        self.is_transport_playing = info.transport.is_playing;
        self.life.budget.refill(info.frames);
    }

    fn set(&mut self, update: &Update, redesign: Redesign) {
        self.request.settings = *update.settings;
        self.request.curve_revision = update.curve_revision;
        if self.life.is_stopped() {
            self.envelope.reset(update.settings);
        }
        self.update_sound(update.changed, redesign);
        self.update_envelope();
        self.mix.set(update.settings);
    }

    pub fn note(&mut self, event: NoteEvent) {
        let (semitones, was_silent) = (self.notes.semitones_from_a4(), self.envelope.is_silent());
        self.notes.apply(event);
        let settings = &self.request.settings;
        let is_gated = settings.trigger == Trigger::Note;
        if is_gated && matches!(event, NoteEvent::Choke(notes) if self.notes.is_releasing(notes)) {
            self.envelope.adsr.choke();
        }
        let is_struck = is_gated && matches!(event, NoteEvent::On(..));
        if is_struck && (settings.retrigger || settings.sustain_percent < 100.0) {
            self.envelope.adsr.strike_again(settings.retrigger);
        }
        let is_retriggered = is_struck && settings.retrigger;
        let is_transposed = settings.key_track && semitones != self.notes.semitones_from_a4();
        // Out of silence, a note starts at its own pitch instead of gliding there.
        if is_retriggered || is_transposed && was_silent {
            let position = if is_retriggered { 0 } else { self.position() };
            self.life
                .start(position, if was_silent { Transition::Cut } else { Transition::Crossfade });
        }
        // Live, a note plays at once on the table at hand. A bounce has time for the note's own.
        let has_time = is_transposed && self.life.budget.is_offline();
        self.update_sound(Params::NONE, if has_time { Redesign::Now } else { Redesign::AfterRest });
        self.update_envelope();
    }

    fn update_sound(&mut self, mut changed: Params, redesign: Redesign) {
        let pitch_ratio = if self.request.settings.key_track { self.pitch_ratio() } else { 1.0 };
        if std::mem::replace(&mut self.request.pitch_ratio, pitch_ratio) != pitch_ratio {
            changed |= Param::transposed().collect();
        }
        self.life.follow(&self.request, changed, redesign);
    }

    fn update_envelope(&mut self) {
        let settings = &self.request.settings;
        let depth = (settings.velocity_percent / 100.0) as f32;
        let gain = match settings.trigger {
            Trigger::Always => 1.0,
            Trigger::Transport => f32::from(self.is_transport_playing),
            Trigger::Note => {
                self.notes.velocity().map_or(0.0, |velocity| 1.0 - depth * (1.0 - velocity))
            }
            Trigger::Input => 0.0,
        };
        self.envelope.set(settings, gain);
    }

    /// Writes these frames of the noise alone, as an instrument does.
    #[inline]
    pub fn render(&mut self, channels: &mut [impl AsMut<[f32]>], frames: Range<usize>) {
        self.for_each_block(frames, |this, block| {
            let Self { life, envelope, .. } = this;
            if life.is_drowsy() && envelope.is_idle(|| true) && life.sleep_through(block.len()) {
                return silence(channels, block);
            }
            let no_input = &SILENCE[..block.len()];
            life.render(envelope.render(no_input, no_input), channels, block.start);
        });
    }

    /// Replaces these frames of the input with the output, as an effect does.
    pub fn process(&mut self, channels: &mut [&mut [f32]], frames: Range<usize>) {
        self.for_each_block(frames, |this, block| {
            let Self { life, envelope, mix, .. } = this;
            let is_input_silent = || mix.is_silent(channels, block.clone());
            if life.is_drowsy()
                && envelope.is_idle(is_input_silent)
                && life.sleep_through(block.len())
            {
                return mix.pass(channels, block);
            }
            mix.read(channels, block.clone());
            let modulation =
                envelope.render(&mix.mean.0[..block.len()], &mix.peaks.0[..block.len()]);
            if mix.replaces_input() {
                return life.render(modulation, channels, block.start);
            }
            let is_shut =
                modulation.envelope.is_some_and(|gains| gains.iter().all(|&gain| gain == 0.0));
            life.render(modulation, &mut mix.noise, 0);
            if is_shut { mix.pass(channels, block) } else { mix.add_noise(channels, block) }
        });
    }

    /// Splits frames into blocks that the engine can take, and that end where a design falls due.
    #[inline(always)]
    fn for_each_block(
        &mut self,
        mut frames: Range<usize>,
        mut play: impl FnMut(&mut Self, Range<usize>),
    ) {
        self.timeline.advance(frames.len());
        if self.life.is_stopped() && !frames.is_empty() {
            self.mix.finish_ramp();
            self.envelope.finish_ramps();
        }
        while !frames.is_empty() {
            let most = self.life.designs.frames_until_rested().unwrap_or(BLOCK_FRAMES);
            let length = frames.len().min(most).min(BLOCK_FRAMES);
            play(self, frames.start..frames.start + length);
            frames.start += length;
            if self.life.designs.rest(length) {
                self.update_sound(Params::NONE, Redesign::AfterRest);
            }
        }
    }
}
