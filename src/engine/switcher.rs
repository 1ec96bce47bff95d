//! Keeps the voices. A jump on the timeline, or a change that cannot glide, starts a new voice and
//! crossfades to it from those that are sounding.

use std::sync::Arc;

use super::crossfade::{Crossfade, Fade};
use super::output::Rendered;
use super::pre_roll::{PreRollBudget, Run};
use super::retrigger_voice::RetriggerVoice;
use super::sweep;
use super::voice::{Sound, Voice};
use crate::dsp::{Block, convolver::Convolver};
use crate::noise::{Format, Sources, TiltFilters};

/// Enough for two crossfades at once. A third waits for a free voice, for 10 ms at most.
const VOICES: usize = 3;
/// With the retrigger voice.
pub const ALL_VOICES: usize = VOICES + 1;

pub struct Switcher {
    /// Oldest first. The first `sounding` of them are playing, and the rest are free.
    voices: [(Voice, Fade); VOICES],
    sounding: usize,
    /// How many of the newest play the current sound, and so follow its level. After a jump that is
    /// more than one. The rest keep their own as they fade out.
    following: usize,
    pub retrigger_voice: RetriggerVoice,
    needs_voice: bool,
    has_jumped: bool,
    pub sound: Sound,
    position: i64,
    crossfade: Crossfade,
    mix: Vec<Block>,
    scratch: Vec<Block>,
}

impl Switcher {
    pub fn new(format: Format, tilt_filters: &Arc<TiltFilters>) -> Self {
        let voice = || Voice::new(format, Sources::new(format, tilt_filters.clone()));
        Self {
            voices: std::array::from_fn(|_| (voice(), Fade::default())),
            sounding: 0,
            following: 0,
            retrigger_voice: RetriggerVoice::new(voice(), format.sample_rate_hz),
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
        let voices = voices.chain([&mut self.retrigger_voice.voice]);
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

    /// Lets the retrigger voice settle as far as the budget allows.
    pub fn settle_retrigger_voice(&mut self, budget: &mut PreRollBudget) {
        self.retrigger_voice.settle(budget, &mut self.scratch);
    }

    #[inline]
    pub fn set(&mut self, sound: Sound) {
        self.sound = sound;
        if let Some((newest, _)) = self.voices[..self.sounding].last_mut() {
            let glides = newest.glide_to(&self.sound);
            self.needs_voice = !glides || self.has_jumped;
            self.following = if glides { self.following.max(1) } else { 0 };
        }
        self.follow_level();
    }

    pub fn set_level(&mut self, level_db: f64) {
        self.sound.settings.level_db = level_db;
        if let Some((newest, _)) = self.voices[..self.sounding].last_mut() {
            newest.glide.target.level_db = level_db;
        }
        self.follow_level();
    }

    fn follow_level(&mut self) {
        let voices = &mut self.voices[..self.sounding.max(self.following)];
        for (voice, _) in voices.iter_mut().rev().take(self.following) {
            voice.gains.go_to(&self.sound.settings);
        }
    }

    pub fn jump(&mut self, position: i64) {
        self.position = position;
        (self.has_jumped, self.needs_voice) = (true, true);
    }

    /// The next frame starts afresh, with nothing to fade from.
    pub fn stop(&mut self) {
        (self.sounding, self.following) = (0, 0);
        self.jump(self.position);
    }

    /// Drops the lone voice, but keeps its level moving for the one that takes over.
    #[cfg(feature = "plugin")]
    pub fn sleep(&mut self) {
        self.stop();
        self.following = 1;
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
        self.voices[0].0.gains.skip(frames);
    }

    /// Renders up to the next tick or the end of a fade, and no more frames than `input` has.
    #[inline(always)]
    pub fn render(
        &mut self,
        input: &[f32],
        sweep: &[f32],
        budget: &mut PreRollBudget,
    ) -> Rendered<'_> {
        if self.needs_voice && self.sounding < VOICES {
            self.start_voice(sweep, budget);
        }
        let channels = self.mix.len() - 1;
        if self.sounding > 1 {
            let (frames, ceiling) = self.render_crossfade(input, sweep);
            return Rendered { blocks: &self.mix[..channels], frames, ceiling, gains: None };
        }
        let voice = &mut self.voices[0].0;
        let (frames, ceiling) = (voice.prepare(sweep).min(input.len()), voice.ceiling());
        voice.render(&input[..frames], &mut self.mix);
        self.position += frames as i64;
        Rendered { blocks: &self.mix[..channels], frames, ceiling, gains: Some(&mut voice.gains) }
    }

    pub fn start_voice(&mut self, sweep: &[f32], budget: &mut PreRollBudget) {
        let (older, free) = self.voices.split_at_mut(self.sounding);
        let (voice, fade) = &mut free[0];
        let (sound, scratch) = (&self.sound, &mut self.scratch);
        match older.last_mut() {
            Some((newest, _)) if self.following > 0 => voice.gains.copy_from(&newest.gains),
            None if self.following > 0 => {}
            _ => voice.gains.jump_to(&sound.settings),
        }
        if let Some((newest, _)) = older.last_mut() {
            newest.gains.find_highest();
            voice.sources.rate.learn_from(&newest.sources.rate, &sound.settings);
            if sound.settings.sways_filters() {
                budget.spend([sweep::CROSSFADE, Run::default()]);
            }
        }
        let is_retriggered = sound.settings.retriggers() && self.position == 0;
        match is_retriggered.then(|| self.retrigger_voice.settle(budget, scratch)).flatten() {
            Some(settled) if settled.can_glide_to(sound) => voice.start_as(settled, sound, scratch),
            _ => voice.start(sound, self.position, sweep, budget, scratch),
        }
        let grid = &self.crossfade.grid;
        *fade = Fade::new(older.last().and_then(|(old, _)| old.correlation_with(voice, grid)));
        self.sounding += 1;
        self.following = self.sounding.min(self.following + 1);
        (self.has_jumped, self.needs_voice) = (false, false);
    }

    /// Mixes the voices, each at its own level. Gives the frames that it took, and their ceiling.
    fn render_crossfade(&mut self, input: &[f32], sweep: &[f32]) -> (usize, f32) {
        let (mut frames, mut ceiling) = (input.len(), 0.0_f32);
        for (age, (voice, fade)) in self.voices[..self.sounding].iter_mut().enumerate() {
            let fade_frames = if age == 0 { frames } else { self.crossfade.frames_left(fade) };
            frames = frames.min(voice.prepare(sweep)).min(fade_frames);
            ceiling = ceiling.max(voice.ceiling() * voice.gains.highest());
        }
        let ([(oldest, _), newer @ ..], channels) = (&mut self.voices, self.mix.len() - 1);
        oldest.render(&input[..frames], &mut self.mix);
        oldest.gains.apply(&mut self.mix, frames);
        for (voice, fade) in &mut newer[..self.sounding - 1] {
            voice.render(&input[..frames], &mut self.scratch);
            voice.gains.apply(&mut self.scratch, frames);
            self.crossfade.mix(fade, frames, &self.scratch, &mut self.mix[..channels]);
        }
        if self.crossfade.frames_left(&self.voices[1].1) == 0 {
            self.voices.rotate_left(1);
            self.sounding -= 1;
            self.following = self.following.min(self.sounding);
        }
        self.position += frames as i64;
        (frames, ceiling)
    }
}
