//! Where the beats and the last note lie on the noise's timeline.

use std::ops::RangeInclusive;

pub(crate) const DEFAULT_BPM: f64 = 120.0;
/// For the command line and the library. A host may have any.
pub(crate) const TEMPOS_BPM: RangeInclusive<f64> = 20.0..=999.0;

/// It holds for one tempo, and is replaced as that changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Clock {
    /// Where beat 0 would lie if the tempo had always been this one.
    pub zero_position: f64,
    pub frames_per_beat: f64,
    pub note: Option<NoteStart>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct NoteStart {
    pub position: i64,
    pub beat: f64,
}

impl Clock {
    /// With beat 0 at position 0.
    pub const fn steady(bpm: f64, sample_rate_hz: f64) -> Self {
        Self { zero_position: 0.0, frames_per_beat: 60.0 * sample_rate_hz / bpm, note: None }
    }

    #[inline]
    pub fn beat_at(&self, position: i64) -> f64 {
        (position as f64 - self.zero_position) / self.frames_per_beat
    }
}
