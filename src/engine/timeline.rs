//! Decides, from what the host reports, when the noise has to jump.

/// Hosts that count in seconds or beats are off by this much from rounding alone.
const JITTER_FRAMES: u64 = 4;

/// The host's transport at the start of a block.
#[derive(Clone, Copy, Debug, Default)]
pub struct Transport {
    pub is_playing: bool,
    pub position: Option<i64>,
}

#[derive(Default)]
pub struct Timeline {
    /// The last report, while the noise is locked to the host.
    reported: Option<i64>,
}

impl Timeline {
    /// Where to jump, if the noise cannot simply play on from `position`.
    pub fn follow(&mut self, transport: Transport, is_synced: bool, position: i64) -> Option<i64> {
        let report = transport.position.filter(|_| is_synced && transport.is_playing);
        let last = std::mem::replace(&mut self.reported, report);
        // A report that has not moved comes from a host without a timeline.
        report.filter(|&now| last.is_none_or(|last| now != last && now.abs_diff(position) > JITTER_FRAMES))
    }
}
