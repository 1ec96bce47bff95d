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
    max_block_frames: i64,
    /// The last report, while the noise is locked to the host.
    reported: Option<i64>,
    /// Where the latest blocks, or pieces of blocks, began.
    starts: [i64; 16],
    /// The start of the host's block, and the offset of the transport event that split it.
    split: Option<(i64, i64)>,
}

impl Timeline {
    pub fn new(max_block_frames: usize) -> Self {
        Self {
            max_block_frames: max_block_frames as i64,
            reported: None,
            starts: [0; 16],
            split: None,
        }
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
        // A report that has not moved comes from a host without a timeline.
        let plays_on = last.is_some_and(|last| now == last || self.agrees(now, position, frames));
        if plays_on {
            self.starts.rotate_right(1);
            self.starts[0] = position;
        } else {
            (self.starts, self.split) = ([now; 16], None);
        }
        (!plays_on).then_some(now)
    }

    /// When a transport event splits a block, as a tempo change does, the framework adds the
    /// event's offset to a position that includes it already. That is no jump either.
    fn agrees(&mut self, report: i64, position: i64, frames: usize) -> bool {
        let is_ahead_by =
            |offset| report.abs_diff(position.saturating_add(offset)) <= JITTER_FRAMES;
        if is_ahead_by(0) {
            self.split = None;
            return true;
        }
        let splits_here = self.starts.map(|start| (start, position.saturating_sub(start)));
        self.split = self.split.into_iter().chain(splits_here).find(|&(start, offset)| {
            let end = start.saturating_add(self.max_block_frames);
            (start..=end).contains(&(position + frames as i64)) && is_ahead_by(offset)
        });
        self.split.is_some()
    }
}
