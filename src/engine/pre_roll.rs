//! The CPU budget for pre-roll: running a new voice's filters in before it is heard.
//!
//! After a jump, filters only give the timeline's samples once they have forgotten where they
//! started. Offline they get all the pre-roll that takes. Live they get what the budget allows, and
//! settle the rest of the way while they sound. Work is counted, never timed, so the same playback
//! always gives the same samples.

#[cfg(feature = "plugin")]
use crate::settings::BASE_RATE_HZ;

/// Frames to be run and discarded.
#[derive(Clone, Copy, Default)]
pub struct Run {
    pub frames: f64,
    pub work_per_frame: f64,
}

impl Run {
    pub fn work(&self) -> f64 {
        self.frames * self.work_per_frame
    }
}

/// First the source alone, then with the stages.
pub type PreRoll = [Run; 2];

/// A budget in the unit of [`Cost`](crate::noise::Cost).
pub struct PreRollBudget {
    #[cfg(feature = "plugin")]
    refill: Refill,
    work: f64,
}

/// How playing time refills the budget.
#[cfg(feature = "plugin")]
struct Refill {
    work_per_frame: f64,
    /// The budget holds the refill of this many frames, or of the current buffer if that is longer.
    saved_frames: f64,
}

#[cfg(feature = "plugin")]
impl PreRollBudget {
    /// The share of playing time that may go to pre-roll.
    const SHARE: f64 = 0.05;
    /// A host may split its buffers, so a short one may use the budget of one this long.
    const SAVED_S: f64 = 128.0 / BASE_RATE_HZ;
    /// For the first start after a reset, in stereo at 48 kHz.
    const START_WORK: f64 = 200_000.0;

    pub fn real_time(sample_rate_hz: f64, max_block_frames: usize) -> Self {
        let saved_frames = (Self::SAVED_S * sample_rate_hz).min(max_block_frames as f64);
        let work_per_frame = Self::SHARE * 1e9 / sample_rate_hz;
        Self { refill: Refill { work_per_frame, saved_frames }, work: 0.0 }
    }

    /// Adds the refill of a buffer.
    pub fn refill(&mut self, frames: usize) {
        let Refill { work_per_frame, saved_frames } = self.refill;
        if frames > 0 {
            let most = work_per_frame * saved_frames.max(frames as f64);
            self.work = (self.work + work_per_frame * frames as f64).min(most);
        }
    }

    /// The first start after a reset gets a fixed budget, so that it gives the same samples at any
    /// buffer size. That grows with the sample rate and the channels, as far as threefold.
    pub fn start_work(sample_rate_hz: f64, channels: usize) -> f64 {
        Self::START_WORK * (sample_rate_hz / BASE_RATE_HZ * channels as f64 / 2.0).clamp(1.0, 3.0)
    }

    /// Raises the budget to this much, until the next buffer.
    pub fn grant(&mut self, work: f64) {
        self.work = self.work.max(work);
    }
}

impl PreRollBudget {
    /// No limit.
    pub const EXACT: Self = Self {
        #[cfg(feature = "plugin")]
        refill: Refill { work_per_frame: f64::INFINITY, saved_frames: 1.0 },
        work: f64::INFINITY,
    };

    pub fn is_exact(&self) -> bool {
        self.work == f64::INFINITY
    }

    /// The frames that each run may have. Each is sure of half the budget, and may have what the
    /// other leaves.
    pub fn spend(&mut self, runs: PreRoll) -> [usize; 2] {
        let [first, second] = runs.each_ref().map(Run::work);
        let share = if first + second <= self.work {
            [1.0; 2]
        } else {
            let granted = first.min((self.work / 2.0).max(self.work - second));
            [granted / first.max(1.0), (self.work - granted) / second.max(1.0)]
        };
        self.work = (self.work - first - second).max(0.0);
        [0, 1].map(|run| (runs[run].frames * share[run].min(1.0)) as usize)
    }
}

#[cfg(all(test, feature = "plugin"))]
mod tests {
    use super::*;

    #[test]
    fn jumps_on_every_frame_spend_no_more_than_their_share() {
        let mut budget = PreRollBudget::real_time(48_000.0, 4096);
        let mut work = 0;
        for _ in 0..48_000 {
            budget.refill(1);
            let [first, second] =
                budget.spend([2.0, 10.0].map(|work_per_frame| Run { frames: 1e6, work_per_frame }));
            work += 2 * first + 10 * second;
        }
        assert!((0.9..=1.0).contains(&(work as f64 / (PreRollBudget::SHARE * 1e9))), "{work}");
    }
}
