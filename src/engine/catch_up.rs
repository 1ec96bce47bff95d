//! Bounds the work of running filters up to a new position.
//!
//! Work is counted, never timed, so the same playback always gives the same samples.

/// The share of playing time that may go to catching up.
const SHARE: f64 = 0.05;
/// A host may split its buffers, so a short one may draw on the allowance of one this long.
const SAVED_S: f64 = 128.0 / 48_000.0;
/// The first start after a reset gets this much even in small blocks, so that it gives the same
/// samples in all. It is for stereo at 48 kHz, and grows with the format as far as threefold.
const START_WORK: f64 = 200_000.0;

/// An allowance in the unit of [`Cost`](crate::noise::Cost).
pub struct CatchUp {
    work_per_frame: f64,
    saved_frames: f64,
    work: f64,
}

impl CatchUp {
    pub const EXACT: Self =
        Self { work_per_frame: f64::INFINITY, saved_frames: 1.0, work: f64::INFINITY };

    pub fn real_time(sample_rate_hz: f64, max_block_frames: usize) -> Self {
        let saved_frames = (SAVED_S * sample_rate_hz).min(max_block_frames as f64);
        Self { work_per_frame: SHARE * 1e9 / sample_rate_hz, saved_frames, work: 0.0 }
    }

    pub fn earn(&mut self, frames: usize) {
        if frames > 0 {
            let most = self.work_per_frame * self.saved_frames.max(frames as f64);
            self.work = (self.work + self.work_per_frame * frames as f64).min(most);
        }
    }

    pub fn grant_start(&mut self, sample_rate_hz: f64, channels: usize) {
        let growth = (sample_rate_hz / 48_000.0 * channels as f64 / 2.0).clamp(1.0, 3.0);
        self.work = self.work.max(START_WORK * growth);
    }

    /// The frames that two stages may run, each given as `(frames wanted, work a frame)`.
    /// Each is sure of half the allowance, and may have what the other leaves.
    pub fn spend(&mut self, stages: [(f64, f64); 2]) -> [usize; 2] {
        let [first, second] = stages.map(|(frames, work)| frames * work);
        let share = if first + second <= self.work {
            [1.0; 2]
        } else {
            let granted = first.min((self.work / 2.0).max(self.work - second));
            [granted / first.max(1.0), (self.work - granted) / second.max(1.0)]
        };
        self.work = (self.work - first - second).max(0.0);
        [0, 1].map(|stage| (stages[stage].0 * share[stage].min(1.0)) as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jumps_on_every_frame_spend_no_more_than_their_share() {
        let mut catch_up = CatchUp::real_time(48_000.0, 4096);
        let mut work = 0;
        for _ in 0..48_000 {
            catch_up.earn(1);
            let [first, second] = catch_up.spend([(1e6, 2.0), (1e6, 10.0)]);
            work += 2 * first + 10 * second;
        }
        assert!((0.9..=1.0).contains(&(work as f64 / (SHARE * 1e9))), "{work}");
    }
}
