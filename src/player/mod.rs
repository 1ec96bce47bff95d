//! The engine as a host drives it: timeline, notes, gate, and the mix with the input.

mod adsr;
mod design_thread;
mod duck;
mod envelope;
mod input;
mod notes;
#[cfg(feature = "internals")]
pub mod playback;
mod shared_curve;
mod timeline;

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::{Level, dispatch};

use self::design_thread::DesignThread;
use self::envelope::Envelope;
use self::input::{Input, finite, pass_through};
use self::notes::Notes;
pub use self::notes::{NoteEvent, NoteMatch};
pub use self::shared_curve::SharedCurve;
use self::timeline::Timeline;
pub use self::timeline::Transport;
use crate::dsp::{BLOCK_FRAMES, Block, ramp::Ramp};
use crate::engine::{Engine, PreRollBudget};
use crate::error::Error;
use crate::settings::{FrontEnd, Mode, Param, Params, Settings, Trigger};

/// What the host says at the start of a buffer, and where its transport changes within one.
#[derive(Clone, Copy, Debug)]
pub struct ProcessInfo {
    pub transport: Transport,
    /// An offline render has all the time it needs, so its jumps are exact.
    pub is_offline: bool,
    /// The length of the buffer that starts here, or 0 within one.
    pub frames: usize,
}

pub struct Player {
    engine: Engine,
    simd: Level,
    designs: DesignThread,
    sample_rate_hz: f64,
    max_block_frames: usize,
    front_end: FrontEnd,
    is_offline: bool,
    /// Nothing has sounded since the last reset.
    is_fresh: bool,
    is_playing: bool,
    settings: Settings,
    timeline: Timeline,
    notes: Notes,
    envelope: Envelope,
    dry: Ramp,
    noise: Vec<Block>,
    input: Input,
    dry_gains: Block,
}

impl Player {
    pub fn new(
        front_end: FrontEnd,
        sample_rate_hz: f64,
        channels: usize,
        max_block_frames: usize,
        curve: Arc<SharedCurve>,
    ) -> Result<Self, Error> {
        let simd = Level::new();
        let (mut engine, designer) = Engine::new(sample_rate_hz, channels, simd)?;
        engine.budget = PreRollBudget::real_time(sample_rate_hz, max_block_frames);
        let settings = Settings::default();
        Ok(Self {
            engine,
            simd,
            designs: DesignThread::new(designer, curve)?,
            sample_rate_hz,
            max_block_frames,
            front_end,
            is_offline: false,
            is_fresh: true,
            is_playing: false,
            settings,
            timeline: Timeline::new(sample_rate_hz),
            notes: Notes::new(),
            envelope: Envelope::new(sample_rate_hz, &settings),
            dry: Ramp::new(0.0, sample_rate_hz),
            noise: vec![Block::SILENT; channels],
            input: Input::SILENT,
            dry_gains: Block::SILENT,
        })
    }

    /// Gets ready to play these settings from the first frame. It waits for any design, so
    /// it is not for the audio thread.
    pub fn prepare(&mut self, settings: &Settings) {
        self.designs.set(&mut self.engine, settings, true);
        self.engine.stand_by(settings, true);
        self.engine.warm_up();
    }

    /// The place on the noise's timeline of the next frame.
    pub fn position(&self) -> i64 {
        self.engine.position()
    }

    pub fn reset(&mut self) {
        self.notes.reset();
        self.start_afresh();
    }

    fn start_afresh(&mut self) {
        self.engine.stop();
        self.engine.jump(0);
        self.timeline.reset();
        self.is_fresh = true;
    }

    /// Crossfades to the next settings instead of gliding, which keeps them on the timeline.
    pub fn restart(&mut self) {
        self.engine.jump(self.engine.position());
    }

    /// Comes before the notes and frames that these settings are for. The seed must be resolved.
    pub fn begin(&mut self, settings: &Settings, info: Option<ProcessInfo>) {
        let was_playing = self.is_playing;
        if let Some(info) = info {
            self.set_offline(info.is_offline);
            self.is_playing = info.transport.is_playing;
            self.engine.budget.refill(info.frames);
        }
        let changed = Param::differing(&self.settings, settings);
        if !changed.is_empty() {
            self.settings = *settings;
        }
        if self.is_fresh {
            self.engine
                .budget
                .grant(PreRollBudget::start_work(self.sample_rate_hz, self.noise.len()));
            self.envelope.reset(settings);
        }
        let (transport, position) = (info.map(|it| it.transport), self.engine.position());
        let is_synced = settings.sync && !settings.retriggers();
        if let Some(position) = self.timeline.follow(transport, is_synced, position) {
            // A host may run offline for a while before it starts the transport.
            let starts_bounce = self.is_offline && !was_playing;
            if starts_bounce || self.envelope.is_silent() && !self.engine.sleep.is_asleep() {
                self.engine.stop();
            }
            self.engine.jump(position);
        }
        if self.is_fresh || self.is_playing != was_playing || self.designs.has_news() {
            self.update();
        } else if !changed.is_empty() {
            self.update_for(changed);
        }
    }

    fn set_offline(&mut self, is_offline: bool) {
        match (std::mem::replace(&mut self.is_offline, is_offline), is_offline) {
            (false, true) => {
                self.engine.budget = PreRollBudget::EXACT;
                // What played live must leave no trace in a bounce.
                self.start_afresh();
            }
            (true, false) => {
                self.engine.budget =
                    PreRollBudget::real_time(self.sample_rate_hz, self.max_block_frames);
            }
            _ => {}
        }
    }

    pub fn note(&mut self, event: NoteEvent) {
        let (semitones, was_silent) = (self.notes.semitones_from_a4(), self.envelope.is_silent());
        self.notes.apply(event);
        let is_choked = matches!(event, NoteEvent::Choke(notes) if self.notes.is_releasing(notes));
        let (settings, is_gated) = (&self.settings, self.settings.trigger == Trigger::Note);
        if is_choked && is_gated {
            self.envelope.adsr.choke();
        }
        let is_struck = is_gated && matches!(event, NoteEvent::On(..));
        if is_struck && (settings.retrigger || settings.sustain_percent < 100.0) {
            self.envelope.adsr.strike_again(settings.retrigger);
        }
        // Out of silence, a note starts at its own pitch instead of gliding there.
        let is_retriggered = is_struck && settings.retrigger;
        let is_transposed = settings.key_track && semitones != self.notes.semitones_from_a4();
        if was_silent && (is_retriggered || is_transposed) {
            self.engine.stop();
        }
        if is_retriggered {
            self.engine.jump(0);
        }
        self.update();
    }

    /// Replaces these frames of the input with the output.
    pub fn process(&mut self, channels: &mut [&mut [f32]], frames: Range<usize>) {
        self.timeline.advance(frames.len());
        for start in frames.clone().step_by(BLOCK_FRAMES) {
            if std::mem::take(&mut self.is_fresh) {
                self.dry.finish();
                self.envelope.finish_ramps();
            }
            let range = start..frames.end.min(start + BLOCK_FRAMES);
            let is_input_silent = || input::is_silent(self.simd, channels, range.clone());
            let is_idle = self.engine.sleep.is_near()
                && self.envelope.is_idle(is_input_silent)
                && self.engine.sleep_through(range.len());
            match self.dry.settled() {
                Some(0.0) if is_idle => {
                    channels.iter_mut().for_each(|it| it[range.clone()].fill(0.0))
                }
                Some(_) if is_idle => pass_through(self.simd, channels, range),
                None if is_idle => {
                    self.noise.iter_mut().for_each(|noise| noise.0[..range.len()].fill(0.0));
                    self.mix(channels, range);
                }
                _ => self.render(channels, range),
            }
        }
    }

    /// For a block at most.
    fn render(&mut self, channels: &mut [&mut [f32]], range: Range<usize>) {
        if self.front_end == FrontEnd::Effect {
            dispatch!(self.simd, _ => self.input.read(channels, range.clone()));
        }
        let frames = range.len();
        let modulation =
            self.envelope.render(&self.input.mean.0[..frames], &self.input.peaks.0[..frames]);
        if self.dry.settled() == Some(0.0) {
            return self.engine.render(&modulation, channels, range.start);
        }
        let is_shut =
            modulation.envelope.is_some_and(|gains| gains.iter().all(|&gain| gain == 0.0));
        self.engine.render(&modulation, &mut self.noise, 0);
        if is_shut && self.dry.settled() == Some(1.0) {
            pass_through(self.simd, channels, range);
        } else {
            self.mix(channels, range);
        }
    }

    pub fn take_limited(&mut self) -> bool {
        self.engine.take_limited()
    }

    /// How many times higher than A4 the last note is, with its bend.
    pub fn pitch_ratio(&self) -> f64 {
        let bend_semitones = f64::from(self.notes.bend) * self.settings.bend_semitones;
        ((f64::from(self.notes.semitones_from_a4()) + bend_semitones) / 12.0).exp2()
    }

    /// Automation can move a value in every frame, so this does no more than the change needs.
    fn update_for(&mut self, mut changed: Params) {
        if changed.clone().all(|param| param == Param::Level) {
            return self.engine.set_level(self.settings.level_db);
        }
        self.update_engine();
        // A sweep depends on whether there is a filter.
        if self.settings.sweep_octaves != 0.0 || !changed.all(Param::glides) {
            self.update_gains();
        }
    }

    fn update(&mut self) {
        self.update_engine();
        self.update_gains();
    }

    fn update_engine(&mut self) {
        let settings = &self.settings;
        let transposed = settings.key_track.then(|| settings.transposed(self.pitch_ratio()));
        let sounding = transposed.as_ref().unwrap_or(settings);
        self.designs.set(&mut self.engine, sounding, self.is_offline);
        self.engine.stand_by(settings, false);
    }

    fn update_gains(&mut self) {
        let settings = &self.settings;
        let depth = (settings.velocity_percent / 100.0) as f32;
        let gain = match settings.trigger {
            Trigger::Always => 1.0,
            Trigger::Transport => u8::from(self.is_playing).into(),
            Trigger::Note => {
                self.notes.velocity().map_or(0.0, |velocity| 1.0 - depth * (1.0 - velocity))
            }
            Trigger::Input => 0.0,
        };
        self.envelope.set(settings, gain);
        let is_through = settings.bypass || settings.mode == Mode::Listen;
        let has_dry =
            self.front_end == FrontEnd::Effect && (is_through || settings.mode == Mode::Add);
        self.dry.go_to(u8::from(has_dry).into());
        // A retriggered note starts the noise again, and `listen` is no pause in a sound.
        self.engine.sleep.may_lose_place = settings.retriggers() || settings.mode == Mode::Listen;
    }

    fn mix(&mut self, channels: &mut [&mut [f32]], range: Range<usize>) {
        let gains = &mut self.dry_gains.0[..range.len()];
        gains.fill(1.0);
        self.dry.apply(gains);
        for (channel, noise) in channels.iter_mut().zip(&self.noise) {
            for ((out, noise), gain) in channel[range.clone()].iter_mut().zip(&noise.0).zip(&*gains)
            {
                *out = finite(*out) * gain + noise;
            }
        }
    }
}
