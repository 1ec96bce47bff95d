//! Crossfades to a new voice at each jump, and at each change that cannot glide.

use super::CatchUp;
use super::voice::Voice;
use crate::dsp::ramp::CROSSFADE_S;
use crate::dsp::{Block, crossfade};
use crate::noise::{Format, Sources};
use crate::settings::Settings;

/// A switch may come during another's crossfade. A third waits for a voice, 10 ms at most.
const VOICES: usize = 3;

/// How far a voice has come in, over all that are older.
#[derive(Clone, Copy, Default)]
struct Fade {
    frames_done: usize,
    /// Like waveforms add as amplitudes, and unlike ones as powers.
    is_coherent: bool,
}

pub struct Switcher {
    pub catch_up: CatchUp,
    /// Oldest first; those from `sounding` on are free.
    voices: [(Voice, Fade); VOICES],
    sounding: usize,
    needs_voice: bool,
    has_jumped: bool,
    settings: Settings,
    position: i64,
    /// The rising gain of a crossfade of constant power. Backwards, it is the falling one.
    rise: Vec<f32>,
    mix: Vec<Block>,
    scratch: Vec<Block>,
}

impl Switcher {
    pub fn new(format: Format) -> Self {
        let fade_frames = (CROSSFADE_S * format.sample_rate_hz) as usize;
        let rise = |frame| crossfade((frame as f64 + 0.5) / fade_frames as f64).1 as f32;
        Self {
            catch_up: CatchUp::EXACT,
            voices: Sources::new(format)
                .map(|sources| (Voice::new(format, sources), Fade::default())),
            sounding: 0,
            needs_voice: true,
            has_jumped: true,
            settings: Settings::default(),
            position: 0,
            rise: (0..fade_frames).map(rise).collect(),
            mix: vec![Block::SILENT; format.streams],
            scratch: vec![Block::SILENT; format.streams],
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.settings = *settings;
        if let Some((newest, _)) = self.voices[..self.sounding].last_mut() {
            let can_glide = newest.glide.can_reach(settings);
            if can_glide {
                newest.glide.go_to(settings);
            }
            self.needs_voice = self.has_jumped || !can_glide;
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

    /// Plain white noise is so cheap that storing it on the way would be a third of its cost.
    /// If that is all there is, `write` gets its position, peak and keys, and may take these frames.
    #[inline]
    pub fn offer_white(
        &mut self,
        frames: usize,
        write: impl FnOnce(i64, f32, &[u32]) -> bool,
    ) -> bool {
        let (voice, _) = &mut self.voices[0];
        let is_taken = self.sounding == 1
            && !self.needs_voice
            && voice.as_white().is_some_and(|(peak, keys)| write(self.position, peak, keys));
        if is_taken {
            voice.pass(frames);
            self.position += frames as i64;
        }
        is_taken
    }

    /// Renders up to the next tick or the end of a fade, and no more frames than `input` has.
    #[inline]
    pub fn render(&mut self, input: &[f32]) -> (&[Block], usize) {
        if self.needs_voice && self.sounding < VOICES {
            self.start_voice();
        }
        let voices = &mut self.voices[..self.sounding];
        let mut frames =
            voices.iter_mut().map(|(voice, _)| voice.prepare()).fold(input.len(), usize::min);
        if let Some((_, oldest_fade)) = voices.get(1) {
            frames = frames.min(self.rise.len() - oldest_fade.frames_done);
        }
        voices[0].0.render(&input[..frames], &mut self.mix);
        if self.sounding > 1 {
            self.fade_in_newer(&input[..frames]);
        }
        self.position += frames as i64;
        (&self.mix, frames)
    }

    fn start_voice(&mut self) {
        let is_coherent = (self.voices[..self.sounding].last())
            .is_some_and(|(newest, _)| newest.is_coherent_with(&self.settings, self.position));
        let (voice, fade) = &mut self.voices[self.sounding];
        voice.start(&self.settings, self.position, &mut self.catch_up, &mut self.scratch);
        *fade = Fade { frames_done: 0, is_coherent };
        self.sounding += 1;
        (self.has_jumped, self.needs_voice) = (false, false);
    }

    fn fade_in_newer(&mut self, input: &[f32]) {
        let channels = self.mix.len() - 1;
        for (voice, fade) in &mut self.voices[1..self.sounding] {
            voice.render(input, &mut self.scratch);
            for (mix, new) in self.mix[..channels].iter_mut().zip(&self.scratch) {
                let gains = self.rise.iter().zip(self.rise.iter().rev()).skip(fade.frames_done);
                for ((mix, new), (&rise, &fall)) in
                    mix.0[..input.len()].iter_mut().zip(&new.0).zip(gains)
                {
                    let (rise, fall) =
                        if fade.is_coherent { (rise * rise, fall * fall) } else { (rise, fall) };
                    *mix = *mix * fall + new * rise;
                }
            }
            fade.frames_done += input.len();
        }
        if self.voices[1].1.frames_done == self.rise.len() {
            self.voices.rotate_left(1);
            self.sounding -= 1;
        }
    }
}
