//! Decides, from what the host reports, when the noise has to jump.

/// Hosts that count in seconds or beats are off by this much from rounding alone.
const JITTER_FRAMES: u64 = 4;

/// The host's transport at the start of a block.
#[derive(Clone, Copy, Debug, Default)]
pub struct Transport {
    pub is_playing: bool,
    pub position: Option<i64>,
}

pub struct Timeline {
    max_block_frames: usize,
    /// The last report, while the noise is locked to the host.
    reported: Option<i64>,
    /// Frames played since a report last agreed with the noise, that block included.
    unconfirmed_frames: usize,
    /// How far ahead the last report was, if that was put down to a split block.
    excused_frames: usize,
}

impl Timeline {
    pub fn new(max_block_frames: usize) -> Self {
        Self { max_block_frames, reported: None, unconfirmed_frames: 0, excused_frames: 0 }
    }

    /// The next report counts as a start.
    pub fn unlock(&mut self) {
        self.reported = None;
    }

    /// Where to jump, if the noise cannot simply play these frames from `position`.
    pub fn follow(
        &mut self,
        transport: Transport,
        is_synced: bool,
        position: i64,
        frames: usize,
    ) -> Option<i64> {
        let report = transport.position.filter(|_| is_synced && transport.is_playing);
        let last = std::mem::replace(&mut self.reported, report);
        let now = report?;
        let is_ahead_by = |frames: usize| now.abs_diff(position + frames as i64) <= JITTER_FRAMES;
        let agrees = is_ahead_by(0);

        // When a transport event splits a block, as a tempo change does, the framework adds the
        // event's offset to a position that includes it already.
        let is_same_block = self.unconfirmed_frames + frames <= self.max_block_frames;
        let excuse = [self.unconfirmed_frames, self.excused_frames]
            .into_iter()
            .find(|&frames| last.is_some() && !agrees && is_same_block && is_ahead_by(frames));
        self.excused_frames = excuse.unwrap_or(0);
        self.unconfirmed_frames = frames + excuse.map_or(0, |_| self.unconfirmed_frames);

        // A report that has not moved comes from a host without a timeline.
        last.is_none_or(|last| now != last && !agrees && excuse.is_none()).then_some(now)
    }
}
