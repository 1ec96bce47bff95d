//! Takes an encoder's delay and padding off what has been decoded.

use super::decoder::Block;

#[derive(Default)]
pub struct Trim {
    /// Still to be taken off the start.
    pub delay_frames: u64,
    /// Of those that the header promises.
    pub frames_left: Option<u64>,
    /// How many may follow those. If more do, the header is wrong, as when files were joined.
    /// With `None`, all that follows is cut.
    pub padding_frames: Option<u64>,
    /// What has followed, until it is known to be sound.
    pub held: Block,
}

impl Trim {
    pub fn apply(&mut self, block: &mut Block) {
        let skipped = self.delay_frames.min(block[0].len() as u64);
        self.delay_frames -= skipped;
        block.iter_mut().for_each(|samples| _ = samples.drain(..skipped as usize));
        let Some(frames_left) = &mut self.frames_left else { return };
        let kept = (*frames_left).min(block[0].len() as u64);
        *frames_left -= kept;
        let Some(padding_frames) = self.padding_frames else {
            return block.iter_mut().for_each(|samples| samples.truncate(kept as usize));
        };
        self.held.resize(block.len(), Vec::new());
        for (held, samples) in self.held.iter_mut().zip(&mut *block) {
            held.extend(samples.drain(kept as usize..));
        }
        if self.held[0].len() as u64 > padding_frames {
            block.iter_mut().zip(&mut self.held).for_each(|(samples, held)| samples.append(held));
            self.frames_left = None;
        }
    }
}
