//! Fits the host's buffers to the layout that was agreed.
//!
//! The framework aborts on more channels than it expects, and leaves stale samples where buses or
//! channels are missing or spare. So it only ever gets these buffers, and the samples are copied.

use std::ops::Range;
use std::{ptr, slice};

use arrayvec::ArrayVec;

use crate::settings::MAX_LAYOUT_CHANNELS;

/// Longer buffers are processed in pieces, which bounds the memory.
const LONGEST_PIECE_FRAMES: usize = 4096;

/// One of the host's buses, whose channels may be null or share their memory.
#[derive(Clone, Copy, Default)]
pub struct Bus<'a>(&'a [*mut f32]);

impl Bus<'_> {
    /// # Safety
    ///
    /// Unless null, `channels` must hold `count` pointers, and each of those that is not null must
    /// be valid for every frame that is asked of this bus.
    pub unsafe fn new(channels: *const *mut f32, count: usize) -> Self {
        if channels.is_null() {
            Self(&[])
        } else {
            // SAFETY: the caller vouches for the length.
            Self(unsafe { slice::from_raw_parts(channels, count) })
        }
    }

    fn channel(self, index: usize) -> Option<*mut f32> {
        self.0.get(index).copied().filter(|samples| !samples.is_null())
    }

    /// Clears these frames of all channels but the first `kept`.
    pub fn silence(self, kept: usize, frames: Range<usize>) {
        for samples in (kept..self.0.len()).filter_map(|index| self.channel(index)) {
            // SAFETY: `new` was promised these frames.
            unsafe { samples.add(frames.start).write_bytes(0, frames.len()) };
        }
    }
}

pub struct Buffers {
    input_channels: usize,
    channels: Vec<Vec<f32>>,
    pub longest_frames: usize,
}

impl Buffers {
    pub fn new(input_channels: usize, output_channels: usize, max_block_frames: usize) -> Self {
        let longest_frames = max_block_frames.clamp(1, LONGEST_PIECE_FRAMES);
        let channels = vec![vec![0.0; longest_frames]; output_channels.min(MAX_LAYOUT_CHANNELS)];
        Self { input_channels, channels, longest_frames }
    }

    /// Takes at most `longest_frames` from the input, through `process`, to the output.
    pub fn run(
        &mut self,
        [input, output]: [Bus; 2],
        frames: Range<usize>,
        process: impl FnOnce(&mut [*mut f32], usize),
    ) {
        let (start, length) = (frames.start, frames.len());
        // The instrument writes every sample, and has no use for input.
        for (index, own) in self.channels.iter_mut().enumerate().filter(|_| self.input_channels > 0)
        {
            let own = &mut own[..length];
            // A mono input feeds both sides of a stereo output.
            match input.channel(index.min(self.input_channels - 1)) {
                // SAFETY: the bus has these frames, and they are not our memory.
                Some(host) => unsafe {
                    ptr::copy_nonoverlapping(host.add(start), own.as_mut_ptr(), length)
                },
                None => own.fill(0.0),
            }
        }
        let mut pointers: ArrayVec<_, MAX_LAYOUT_CHANNELS> =
            self.channels.iter_mut().map(Vec::as_mut_ptr).collect();
        process(&mut pointers, length);
        // Spare channels come first, in case the host gave one the memory of a proper channel.
        output.silence(self.channels.len(), frames);
        for (index, own) in self.channels.iter().enumerate() {
            if let Some(host) = output.channel(index) {
                // SAFETY: as for the input.
                unsafe {
                    ptr::copy_nonoverlapping(own[..length].as_ptr(), host.add(start), length)
                };
            }
        }
    }
}
