//! Keeps the voices. A jump on the timeline, or a change that cannot glide, starts a new voice and
//! crossfades to it from those that are sounding.

use std::sync::Arc;

use super::catch_up::{CatchUp, Run};
use super::crossfade::{Crossfade, Fade};
use super::standby::Standby;
use super::sweep;
use super::voice::{Sound, Voice};
use crate::dsp::{Block, convolver::Convolver};
use crate::noise::{Format, Palette, Sources};
use crate::settings::{Settings, Weighting};

/// Enough for two crossfades at once. A third waits for a free voice, for 10 ms at most.
const VOICES: usize = 3;
/// With the standby.
pub const ALL_VOICES: usize = VOICES + 1;

/// Frames at RMS 1, a block for each channel.
pub struct Rendered<'a> {
    pub blocks: &'a [Block],
    pub frames: usize,
    /// No sample should be larger than this.
    pub ceiling: f32,
}

pub struct Switcher {
    /// Oldest first. The first `sounding` of them are playing, and the rest are free.
    voices: [(Voice, Fade); VOICES],
    sounding: usize,
    pub standby: Standby,
    needs_voice: bool,
    has_jumped: bool,
    pub sound: Sound,
    position: i64,
    crossfade: Crossfade,
    mix: Vec<Block>,
    scratch: Vec<Block>,
}

impl Switcher {
    pub fn new(format: Format, palette: &Arc<Palette>) -> Self {
        let voice = || Voice::new(format, Sources::new(format, palette.clone()));
        Self {
            voices: std::array::from_fn(|_| (voice(), Fade::default())),
            sounding: 0,
            standby: Standby::new(voice(), format.sample_rate_hz),
            needs_voice: true,
            has_jumped: true,
            sound: Sound::default(),
            position: 0,
            crossfade: Crossfade::new(format),
            mix: vec![Block::SILENT; format.streams],
            scratch: vec![Block::SILENT; format.streams],
        }
    }

    pub fn equip(&mut self, convolvers: [Option<Box<Convolver>>; ALL_VOICES]) {
        let voices = self.voices.iter_mut().map(|(voice, _)| voice);
        let voices = voices.chain([&mut self.standby.voice]);
        for (voice, convolver) in voices.zip(convolvers.into_iter().flatten()) {
            voice.sources.colour.equip(convolver);
        }
    }

    #[cfg(feature = "plugin")]
    pub fn warm_up(&mut self) {
        if self.is_stopped() {
            self.voices[0].0.load(&self.sound, self.position, &[]);
        }
    }

    /// Lets the standby settle as far as the budget allows.
    pub fn settle_standby(&mut self, catch_up: &mut CatchUp) {
        self.standby.settle(catch_up, &mut self.scratch);
    }

    /// Whether the next render needs to know the headroom.
    #[inline]
    pub fn is_weighted(&self) -> bool {
        let is_weighted = |settings: &Settings| settings.weighting != Weighting::None;
        is_weighted(&self.sound.settings)
            || self.voices[..self.sounding].iter().any(|(voice, _)| is_weighted(&voice.glide.now))
    }

    #[inline]
    pub fn set(&mut self, sound: Sound) {
        self.sound = sound;
        if let Some((newest, _)) = self.voices[..self.sounding].last_mut() {
            self.needs_voice = !newest.glide_to(&self.sound) || self.has_jumped;
        }
    }

    pub fn jump(&mut self, position: i64) {
        self.position = position;
        (self.has_jumped, self.needs_voice) = (true, true);
    }

    /// The next frame starts afresh, with nothing to fade from.
    pub fn stop(&mut self) {
        self.sounding = 0;
        self.jump(self.position);
    }

    pub fn is_stopped(&self) -> bool {
        self.sounding == 0
    }

    pub fn position(&self) -> i64 {
        self.position
    }

    /// The voice that is playing, unless a crossfade is under way or due.
    #[inline]
    pub fn lone_voice(&self) -> Option<&Voice> {
        (self.sounding == 1 && !self.needs_voice).then_some(&self.voices[0].0)
    }

    /// Moves on without rendering, which is only right for no voice, or a lone one with no state.
    #[inline]
    pub fn pass(&mut self, frames: usize) {
        self.position += frames as i64;
        self.voices[0].0.position = self.position;
    }

    /// Renders up to the next tick or the end of a fade, and no more frames than `input` has.
    #[inline(always)]
    pub fn render(
        &mut self,
        input: &[f32],
        sweep: &[f32],
        headroom: &[f32],
        catch_up: &mut CatchUp,
    ) -> Rendered<'_> {
        if self.needs_voice && self.sounding < VOICES {
            self.start_voice(sweep, catch_up);
        }
        let [(oldest, _), newer @ ..] = &mut self.voices;
        let (mut frames, mut ceiling) = (oldest.prepare(sweep).min(input.len()), oldest.ceiling());
        for (voice, fade) in &mut newer[..self.sounding - 1] {
            frames = frames.min(voice.prepare(sweep)).min(self.crossfade.frames_left(fade));
            ceiling = ceiling.max(voice.ceiling());
        }
        oldest.render(&input[..frames], headroom, &mut self.mix);
        if self.sounding > 1 {
            self.fade_in_newer(&input[..frames], headroom);
        }
        self.position += frames as i64;
        Rendered { blocks: &self.mix, frames, ceiling }
    }

    pub fn start_voice(&mut self, sweep: &[f32], catch_up: &mut CatchUp) {
        let (older, free) = self.voices.split_at_mut(self.sounding);
        let (voice, fade) = &mut free[0];
        let (sound, scratch) = (&self.sound, &mut self.scratch);
        if let Some((newest, _)) = older.last() {
            voice.sources.rate.learn_from(&newest.sources.rate, &sound.settings);
            if sound.settings.sways_filters() {
                catch_up.spend([sweep::CROSSFADE, Run::default()]);
            }
        }
        let is_retriggered = sound.settings.retriggers() && self.position == 0;
        match is_retriggered.then(|| self.standby.settle(catch_up, scratch)).flatten() {
            Some(settled) if settled.can_glide_to(sound) => voice.start_as(settled, sound, scratch),
            _ => voice.start(sound, self.position, sweep, catch_up, scratch),
        }
        let grid = &self.crossfade.grid;
        *fade = Fade::new(older.last().and_then(|(old, _)| old.correlation_with(voice, grid)));
        self.sounding += 1;
        (self.has_jumped, self.needs_voice) = (false, false);
    }

    fn fade_in_newer(&mut self, input: &[f32], headroom: &[f32]) {
        let channels = self.mix.len() - 1;
        for (voice, fade) in &mut self.voices[1..self.sounding] {
            voice.render(input, headroom, &mut self.scratch);
            self.crossfade.mix(fade, input.len(), &self.scratch, &mut self.mix[..channels]);
        }
        if self.crossfade.frames_left(&self.voices[1].1) == 0 {
            self.voices.rotate_left(1);
            self.sounding -= 1;
        }
    }
}
