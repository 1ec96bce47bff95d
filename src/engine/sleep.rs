//! Stops rendering while nothing is heard.
//!
//! Waking is a new start, so a voice only sleeps if that gives the samples that it would have
//! reached, within the budget of a first start.

use super::voice::Sound;
use super::{Engine, PreRollBudget};
use crate::noise::Format;

/// Over a shorter silence, waking would cost more than sleeping saved.
const AFTER_S: f64 = 1.0;

pub struct Sleep {
    after_frames: usize,
    most_work: f64,
    /// Since the noise was last heard or changed.
    silent_frames: usize,
    /// The sound that slept waits in the switcher, which has no voice.
    is_asleep: bool,
    /// Set where nobody can know which samples the voice would have reached.
    pub may_lose_place: bool,
}

impl Sleep {
    pub fn new(format: Format) -> Self {
        Self {
            after_frames: (AFTER_S * format.sample_rate_hz) as usize,
            most_work: PreRollBudget::start_work(format.sample_rate_hz, format.channels()),
            silent_frames: 0,
            is_asleep: false,
            may_lose_place: false,
        }
    }

    pub fn is_asleep(&self) -> bool {
        self.is_asleep
    }

    /// Whether the last frame was silent.
    #[inline]
    pub fn is_near(&self) -> bool {
        self.silent_frames > 0
    }

    /// Starts the silence again. Says whether it was asleep.
    #[inline]
    pub fn reset(&mut self) -> bool {
        self.silent_frames = 0;
        std::mem::take(&mut self.is_asleep)
    }
}

impl Engine {
    /// Lets frames pass that nobody hears. If it declines, they must be rendered.
    #[inline]
    pub fn sleep_through(&mut self, frames: usize) -> bool {
        if !self.sleep.is_asleep {
            let Sleep { after_frames, most_work, silent_frames, may_lose_place, .. } = self.sleep;
            let is_due = silent_frames + frames >= after_frames && !self.is_waiting;
            let Some(voice) = self.switcher.lone_voice().filter(|_| is_due) else { return false };
            if !may_lose_place && voice.work_to_resume().is_none_or(|work| work > most_work) {
                return false;
            }
            self.switcher.sleep();
            self.sleep.is_asleep = true;
        }
        self.tend_retrigger_voice(frames);
        self.switcher.pass(frames);
        true
    }

    /// Sleeps through the zeros at the start of an envelope if it can, and says how many frames
    /// that was. The rest must be rendered. Silence is counted to the frame, so that block sizes
    /// make no difference.
    pub(super) fn sleep_under(&mut self, envelope: &[f32], sweep: &[f32]) -> usize {
        let zeros = envelope.iter().take_while(|&&gain| gain == 0.0).count();
        let slept = if zeros > 0 && self.sleep_through(zeros) { zeros } else { 0 };
        if zeros < envelope.len() {
            self.wake(sweep.get(slept..).unwrap_or_default());
        }
        let last_zeros = envelope.iter().rev().take_while(|&&gain| gain == 0.0).count();
        self.sleep.silent_frames = self.sleep.silent_frames.saturating_add(last_zeros);
        slept
    }

    /// A change glides or fades from the sound before it, so that has to be playing.
    #[inline]
    pub(super) fn wake_for(&mut self, sound: &Sound) {
        if self.sleep.is_near() && !self.switcher.sound.is_like(sound) {
            self.wake(&[]);
        }
    }

    #[inline]
    pub(super) fn wake(&mut self, sweep: &[f32]) {
        if self.sleep.reset() {
            self.budget.grant(self.sleep.most_work);
            self.switcher.start_voice(sweep, &mut self.budget);
        }
    }
}
