//! A voice that waits at position 0 with its filters settled, for retriggered notes to copy.
//!
//! So a note is the same however soon it follows another, and needs no pre-roll of its own.

use super::pre_roll::{PreRoll, PreRollBudget, Run};
use super::voice::{Sound, Voice};
use crate::dsp::{Block, ramp::SMOOTHING_S};

pub struct RetriggerVoice {
    pub voice: Voice,
    /// What to settle for: the sound before key tracking, since the next key is not known.
    pub sound: Option<Sound>,
    /// What is still to be run. `None` until the voice has a sound.
    pre_roll: Option<PreRoll>,
    /// Without a rest between turns, automation would have it start again on every frame.
    rest_frames: usize,
    rested_frames: usize,
}

impl RetriggerVoice {
    pub fn new(voice: Voice, sample_rate_hz: f64) -> Self {
        let rest_frames = (SMOOTHING_S * sample_rate_hz) as usize;
        Self { voice, sound: None, pre_roll: None, rest_frames, rested_frames: 0 }
    }

    /// Whether it has work to go on with, now that these frames have passed.
    #[inline]
    pub fn is_due(&mut self, frames: usize) -> bool {
        self.rested_frames = self.rested_frames.saturating_add(frames);
        let Some(sound) = &self.sound else { return false };
        if self.is_loaded_with(sound) {
            self.voice.position < 0
        } else {
            self.rested_frames >= self.rest_frames
        }
    }

    /// Settles as far as the budget allows, and gives the voice if that was all the way.
    pub fn settle(&mut self, budget: &mut PreRollBudget, scratch: &mut [Block]) -> Option<&Voice> {
        let sound = self.sound.as_ref()?;
        if !self.is_loaded_with(sound) {
            let pre_roll = self.voice.load(sound, 0, &[]);
            self.voice.rewind(pre_roll.iter().map(|run| run.frames as usize).sum());
            (self.pre_roll, self.rested_frames) = (Some(pre_roll), 0);
        }
        let [source, stages] = self.pre_roll.as_mut()?;
        let mut take = |run: &mut Run| {
            let [frames, _] = budget.spend([*run, Run::default()]);
            run.frames -= frames as f64;
            (frames, run.frames < 1.0)
        };
        let (frames, is_done) = take(source);
        self.voice.run_source(frames, scratch);
        if is_done {
            self.voice.run_stages(take(stages).0, &[], scratch);
        }
        (self.voice.position == 0).then_some(&self.voice)
    }

    fn is_loaded_with(&self, sound: &Sound) -> bool {
        self.pre_roll.is_some() && self.voice.plays(sound)
    }
}
