//! A generator, and the block that it renders into.

use super::spec::SoundSpec;
use crate::Generator;
use crate::cli::failure::Failure;

/// Across all channels. A few blocks of this size stay in the processor's cache.
pub const BLOCK_SAMPLES: usize = 1 << 16;

pub struct Stream {
    pub generator: Generator,
    pub block: Vec<Vec<f32>>,
}

impl Stream {
    pub fn new(sound: &SoundSpec) -> Result<Self, Failure> {
        Ok(Self { generator: sound.generator()?, block: vec![Vec::new(); sound.channels.into()] })
    }

    /// Renders a block of at most `max_frames`, and returns its length.
    pub fn render(&mut self, max_frames: u64) -> u64 {
        let frames = max_frames.min((BLOCK_SAMPLES / self.block.len().next_power_of_two()) as u64);
        self.block.iter_mut().for_each(|channel| channel.resize(frames as usize, 0.0));
        self.generator.render(&mut self.block);
        frames
    }
}
