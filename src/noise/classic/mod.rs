//! The textbook algorithms, kept as they are but for their gain. All draw on xorshift32.

mod kellet;
mod leaky;
mod plain;
mod voss;
mod xorshift;

use std::any::Any;

pub use kellet::Kellet;
pub use leaky::Leaky;
pub use plain::Plain;
pub use voss::Voss;
use xorshift::Xorshift;

use super::source::{Cost, Format, Source, Span};
use crate::dsp::Block;
use crate::settings::Settings;

/// A seek must null by 90 dB, also at a peak of the forgotten state.
const FORGET_DB: f64 = 110.0;

pub trait Algorithm: Send + 'static {
    type State: Copy + Default + Send;

    fn tune(&mut self, _settings: &Settings, _sample_rate_hz: f64) {}

    fn memory_frames(&self) -> f64;

    /// How many numbers the frames from 0 up to this one have drawn.
    fn draws_before(position: i64) -> i128 {
        position.into()
    }

    fn next(&self, state: &mut Self::State, random: &mut Xorshift, position: i64) -> f32;

    fn power_at(&self, cycles_per_frame: f64) -> f64;
}

struct Classic<R: Algorithm> {
    algorithm: R,
    sample_rate_hz: f64,
    seed: u32,
    streams: Vec<(Xorshift, R::State)>,
}

pub fn boxed<R: Algorithm>(format: Format, algorithm: R) -> Box<dyn Source> {
    let streams = vec![(Xorshift::at(1, 0), R::State::default()); format.streams];
    Box::new(Classic { algorithm, sample_rate_hz: format.sample_rate_hz, seed: 1, streams })
}

impl<R: Algorithm> Source for Classic<R> {
    fn tune(&mut self, settings: &Settings, _: &[u32], _: bool) {
        self.seed = settings.seed.unwrap_or(1);
        self.algorithm.tune(settings, self.sample_rate_hz);
    }

    fn cost(&self) -> Cost {
        Cost { memory_frames: self.algorithm.memory_frames(), skip_work: 3.0, render_work: 5.0 }
    }

    fn seek(&mut self, position: i64, keys: &[u32]) {
        // The first channel starts from the seed itself, as the published algorithms do.
        let starts = [&self.seed].into_iter().chain(keys.iter().skip(1));
        for (stream, &start) in self.streams.iter_mut().zip(starts) {
            *stream = (Xorshift::at(start, R::draws_before(position)), R::State::default());
        }
    }

    fn copy_state(&mut self, from: &dyn Any, _: usize, _: f64) -> Option<f64> {
        self.streams.copy_from_slice(&from.downcast_ref::<Self>()?.streams);
        Some(0.0)
    }

    fn render(&mut self, span: &Span, blocks: &mut [Block]) {
        for (stream, block) in self.streams.iter_mut().zip(blocks).take(span.keys.len()) {
            let (mut random, mut state) = *stream;
            for (position, out) in (span.position..).zip(&mut block.0[..span.frames]) {
                *out = self.algorithm.next(&mut state, &mut random, position);
            }
            *stream = (random, state);
        }
    }

    fn skip(&mut self, span: &Span, _: &mut [Block]) {
        for stream in self.streams.iter_mut().take(span.keys.len()) {
            let (mut random, mut state) = *stream;
            for position in (span.position..).take(span.frames) {
                self.algorithm.next(&mut state, &mut random, position);
            }
            *stream = (random, state);
        }
    }

    fn power_at(&self, cycles_per_frame: f64) -> Option<f64> {
        Some(self.algorithm.power_at(cycles_per_frame))
    }
}
