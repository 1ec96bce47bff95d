//! Second-order sections in series, on every channel.

use std::ops::Range;

use fearless_simd::{Level, dispatch, f64x2, prelude::*};

use super::Block;
use super::ramp::Line;
use super::svf::{self, PairState, Svf};

pub const MAX_SECTIONS: usize = 8;

pub struct Cascade {
    simd: Level,
    sections: [Line<Svf>; MAX_SECTIONS],
    count: usize,
    channels: usize,
    pairs: Vec<[PairState; MAX_SECTIONS]>,
}

impl Cascade {
    pub fn new(channels: usize, simd: Level) -> Self {
        let pairs = vec![Default::default(); channels.div_ceil(2)];
        Self { simd, sections: Default::default(), count: 0, channels, pairs }
    }

    /// Sets where the next tick's glide ends.
    pub fn tune(&mut self, sections: impl Iterator<Item = Svf>) {
        self.count = 0;
        for (line, section) in self.sections.iter_mut().zip(sections) {
            line.go_to(section);
            self.count += 1;
        }
    }

    /// Where the current tick ends.
    pub fn sections(&self) -> [Svf; MAX_SECTIONS] {
        self.sections.map(|line| line.to)
    }

    /// The two integrators of each section.
    pub fn state(&self, channel: usize) -> [[f64; 2]; MAX_SECTIONS] {
        self.pairs[channel / 2].map(|section| section.map(|pair| pair[channel % 2]))
    }

    pub fn set_state(&mut self, channel: usize, state: [[f64; 2]; MAX_SECTIONS]) {
        let pairs = self.pairs[channel / 2].as_flattened_mut();
        pairs.iter_mut().zip(state.as_flattened()).for_each(|(pair, &it)| pair[channel % 2] = it);
    }

    pub fn scale_state(&mut self, sections: Range<usize>, gain: f64) {
        for pair in &mut self.pairs {
            let states = pair[sections.clone()].as_flattened_mut().as_flattened_mut();
            states.iter_mut().for_each(|state| *state *= gain);
        }
    }

    pub fn copy_state(&mut self, from: &Self) {
        self.pairs.copy_from_slice(&from.pairs);
    }

    pub fn clear(&mut self) {
        self.pairs.fill(Default::default());
    }

    /// The cost of one frame of all channels, in rough nanoseconds.
    pub fn work(&self) -> f64 {
        self.pairs.len() as f64 * (2.0 + 3.5 * self.count as f64)
    }

    /// Filters channels two at a time, so it needs a spare block after the last.
    pub fn process(&mut self, blocks: &mut [Block], frames: Range<usize>, glide: Option<&[f32]>) {
        dispatch!(self.simd, simd => self.process_on(simd, blocks, frames, glide));
    }

    #[inline(always)]
    fn process_on<S: Simd>(
        &mut self,
        simd: S,
        blocks: &mut [Block],
        frames: Range<usize>,
        glide: Option<&[f32]>,
    ) {
        // The spare half of an odd pair must not ring up from block to block.
        blocks[self.channels].0[frames.clone()].fill(0.0);
        let sections = &self.sections[..self.count];
        for (states, [left, right]) in self.pairs.iter_mut().zip(blocks.as_chunks_mut().0) {
            let (left, right) = (&mut left.0[frames.clone()], &mut right.0[frames.clone()]);
            for (frame, (left, right)) in left.iter_mut().zip(&mut *right).enumerate() {
                let mut pair = f64x2::load_array(simd, [f64::from(*left), f64::from(*right)]);
                let stages = sections.iter().zip(&mut *states);
                match glide {
                    None => {
                        for (line, state) in stages {
                            pair = line.to.process(simd, state, pair);
                        }
                    }
                    Some(remaining) => {
                        for (line, state) in stages {
                            pair = Svf::between(line, remaining[frames.start + frame])
                                .process(simd, state, pair);
                        }
                    }
                }
                (*left, *right) = (pair[0] as f32, pair[1] as f32);
            }
            // A tail ends in exact zeros, whether or not the CPU flushes denormals.
            for channel in [left, right] {
                channel.iter_mut().for_each(|x| *x = if x.abs() < 1e-20 { 0.0 } else { *x });
            }
            states[..self.count].iter_mut().for_each(svf::flush);
        }
    }
}
