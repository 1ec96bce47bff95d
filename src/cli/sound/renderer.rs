//! The frames of a sound: a stretch of the timeline with its fades, or a loop.

use super::SoundSpec;
use super::crossfade::Crossfade;
use super::fades::Fades;
use crate::Generator;
use crate::cli::Failure;

/// Across all channels. A few blocks of this size stay in the processor's cache.
const BLOCK_SAMPLES: usize = 1 << 16;
/// Centuries at any rate.
const ENDLESS_FRAMES: u64 = 1 << 60;

pub(in crate::cli) struct Renderer {
    main: Stream,
    crossfade: Option<Crossfade>,
    fades: Fades,
    frames: u64,
    done_frames: u64,
}

pub(super) struct Stream {
    pub generator: Generator,
    pub block: Vec<Vec<f32>>,
}

impl Renderer {
    pub fn new(sound: &SoundSpec) -> Result<Self, Failure> {
        let frames = sound.frames.unwrap_or(ENDLESS_FRAMES);
        let mut main = Stream::new(sound)?;
        let crossfade = sound.needs_crossfade().then(|| Crossfade::new(sound, frames, &mut main));
        let crossfade = crossfade.transpose()?;
        main.generator.seek(sound.start_frame);
        // This can take seconds, and Ctrl-C still ends the program at once.
        main.generator.pre_roll();
        Ok(Self { main, crossfade, fades: sound.fades, frames, done_frames: 0 })
    }

    /// The next frames, one vector to a channel, or `None` after the last.
    pub fn next_block(&mut self) -> Option<&mut [Vec<f32>]> {
        let (first, left) = (self.done_frames, self.frames - self.done_frames);
        self.done_frames += match &mut self.crossfade {
            _ if left == 0 => return None,
            Some(crossfade) if left <= crossfade.frames => crossfade.mix_into(&mut self.main),
            Some(crossfade) => self.main.render(left - crossfade.frames),
            None => self.main.render(left),
        };
        self.fades.apply(&mut self.main.block, first, self.frames);
        Some(&mut self.main.block)
    }

    /// The warning, if the level has asked for more than full scale.
    pub fn limit_warning(mut self) -> Option<&'static str> {
        (self.main.generator.take_limited() || self.crossfade.is_some_and(Crossfade::was_limited))
            .then_some("peaks were limited to full scale; a lower --level avoids that")
    }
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
