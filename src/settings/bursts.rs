//! Where bursts lie on the timeline.

use super::{Clock, NoteValue, Settings};

/// Keeps a frame that lies exactly on a burst's start or end from falling short by rounding.
const NUDGE_FRAMES: f64 = 1e-4;

/// Bursts as they are set, at any tempo.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pulse {
    /// If there are any, they take the place of the time.
    spacing_beats: Option<f64>,
    spacing_ms: f64,
    length_percent: f64,
    edge_ms: f64,
    walks: bool,
}

impl Pulse {
    pub fn bursts(&self, sample_rate_hz: f64, clock: &Clock) -> Bursts {
        let (zero_position, spacing_frames) = match self.spacing_beats {
            Some(beats) => (clock.zero_position, beats * clock.frames_per_beat),
            None => (0.0, self.spacing_ms * sample_rate_hz / 1000.0),
        };
        let length_frames = spacing_frames * self.length_percent / 100.0;
        let edge_frames = (self.edge_ms * sample_rate_hz / 1000.0).min(length_frames / 2.0);
        Bursts { zero_position, spacing_frames, length_frames, edge_frames, walks: self.walks }
    }
}

/// None of these need be a whole number, so bursts never drift against a clock.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Bursts {
    /// Where burst 0 starts.
    zero_position: f64,
    pub spacing_frames: f64,
    pub length_frames: f64,
    pub edge_frames: f64,
    pub walks: bool,
}

impl Bursts {
    /// The number of the latest burst to have started, and the frames since then.
    #[inline]
    pub fn locate(&self, position: i64) -> (i64, f64) {
        let frames = position as f64 - self.zero_position + NUDGE_FRAMES;
        let number = (frames / self.spacing_frames).floor();
        (number as i64, (frames - number * self.spacing_frames).max(0.0))
    }

    /// The share of the power that they leave over time, before a walk spreads it.
    #[cfg(feature = "plugin")]
    pub fn duty(&self) -> f64 {
        // A raised-cosine edge holds 3/8 of the power.
        (self.length_frames - 1.25 * self.edge_frames) / self.spacing_frames
    }

    /// The one channel that a burst sounds on, counting from 0.
    pub fn channel_of(&self, number: i64, channels: usize) -> Option<usize> {
        self.walks.then(|| number.rem_euclid(channels.max(1) as i64) as usize)
    }
}

impl Settings {
    pub(crate) fn has_bursts(&self) -> bool {
        self.pulse_ms.is_some() || self.pulse_beats != NoteValue::Off
    }

    pub(crate) fn pulse(&self) -> Option<Pulse> {
        self.has_bursts().then(|| Pulse {
            spacing_beats: self.pulse_beats.beats(),
            spacing_ms: self.pulse_ms.filter(|_| self.pulse_beats == NoteValue::Off).unwrap_or(0.0),
            length_percent: self.pulse_length_percent,
            edge_ms: self.pulse_edge_ms,
            walks: self.walk && self.channel.is_none(),
        })
    }

    #[cfg(any(feature = "cli", feature = "plugin"))]
    pub(crate) fn bursts(&self, sample_rate_hz: f64, clock: &Clock) -> Option<Bursts> {
        Some(self.pulse()?.bursts(sample_rate_hz, clock))
    }
}
