//! Where bursts lie on the timeline.

use super::Settings;

/// Keeps a frame that lies exactly on a burst's start or end from falling short by rounding.
const NUDGE_FRAMES: f64 = 1e-4;

/// None of these need be a whole number, so bursts never drift against a clock.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Bursts {
    pub spacing_frames: f64,
    pub length_frames: f64,
    pub edge_frames: f64,
    pub walks: bool,
}

impl Bursts {
    /// The number of the latest burst to have started, and the frames since then.
    #[inline]
    pub fn locate(&self, position: i64) -> (i64, f64) {
        let frames = position as f64 + NUDGE_FRAMES;
        let number = (frames / self.spacing_frames).floor();
        (number as i64, (frames - number * self.spacing_frames).max(0.0))
    }

    /// The one channel that a burst sounds on, counting from 0.
    pub fn channel_of(&self, number: i64, channels: usize) -> Option<usize> {
        self.walks.then(|| number.rem_euclid(channels.max(1) as i64) as usize)
    }
}

impl Settings {
    pub(crate) fn bursts(&self, sample_rate_hz: f64) -> Option<Bursts> {
        let spacing_frames = self.pulse_ms? * sample_rate_hz / 1000.0;
        let length_frames = spacing_frames * self.pulse_length_percent / 100.0;
        let edge_frames = (self.pulse_edge_ms * sample_rate_hz / 1000.0).min(length_frames / 2.0);
        let walks = self.walk && self.channel.is_none();
        Some(Bursts { spacing_frames, length_frames, edge_frames, walks })
    }

    /// The channel whose turn it is in a walk, counting from 0.
    #[cfg(feature = "plugin")]
    pub(crate) fn walking_channel(
        &self,
        position: i64,
        sample_rate_hz: f64,
        channels: usize,
    ) -> Option<usize> {
        let bursts = self.bursts(sample_rate_hz)?;
        bursts.channel_of(bursts.locate(position).0, channels)
    }
}
