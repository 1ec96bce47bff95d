//! The level of `shape`.
//!
//! It reads one short stretch of the field again and again, so its level depends on the seed and
//! has to be measured: coarsely during a glide, and finely at its end.

use fearless_simd::dispatch;

use super::Rate;
use crate::dsp::phase::sine;
use crate::dsp::{BLOCK_FRAMES, Block, SILENCE, clip, ramp::Line};
use crate::noise::{MAX_PEAK, Span};
use crate::settings::Settings;

/// 60 dB: `shape` fades to silence as its depth goes to zero.
const MAX_GAIN: f64 = 1000.0;
/// The largest ratio of gains that may be interpolated across one tick.
const SMOOTH_GAIN_RATIO: f32 = 1.5;
/// For each frame, "the whole tick is still to come".
static TICK_START: [f32; BLOCK_FRAMES] = [1.0; BLOCK_FRAMES];

/// One stream's measurement.
#[derive(Clone, Copy, Default)]
pub struct Level {
    pub gain: Line<f32>,
    /// With the last stream, once both have their gains.
    pub correlation: f64,
    energy: f64,
}

fn dot(a: &Block, b: &Block, frames: usize) -> f64 {
    a.0[..frames].iter().zip(&b.0).map(|(a, b)| f64::from(a * b)).sum()
}

impl Rate {
    /// The streams must be silent, and `self.signal` rendered.
    pub(super) fn render_shape(&mut self, span: &Span, streams: &mut [Block]) {
        let Span { frames, remaining, keys, .. } = *span;
        let is_smooth = |&Level { gain: Line { from, to }, .. }: &Level| {
            from.max(to) <= SMOOTH_GAIN_RATIO * from.min(to)
        };
        if self.shape_levels[..keys.len()].iter().all(is_smooth) {
            self.add_layers(frames, remaining, keys, streams);
            for (stream, level) in streams.iter_mut().zip(&self.shape_levels) {
                level.gain.scale(&mut stream.0[..frames], remaining);
            }
        } else {
            // Near depth 0 the wave grows far faster than a straight line brings its gain down.
            // So the tick crossfades between its two ends, each at its own gain.
            self.add_layers(frames, SILENCE, keys, streams);
            for (index, (stream, &key)) in streams.iter_mut().zip(keys).enumerate() {
                let (mut start, gain) = ([Block::SILENT], self.shape_levels[index].gain);
                self.add_layers(frames, &TICK_START, &[key], &mut start);
                let starts = start[0].0.iter().zip(remaining);
                for (out, (start, &at)) in stream.0[..frames].iter_mut().zip(starts) {
                    *out = Line { from: start * gain.from, to: *out * gain.to }.at(at);
                }
            }
        }
        // The measurement can miss a narrow pulse, which would then ring the cuts at full gain.
        dispatch!(self.format.simd, _ => for stream in streams {
            stream.0[..frames].iter_mut().for_each(|sample| *sample = clip(*sample, MAX_PEAK));
        });
    }

    pub(super) fn measure_shape(&mut self, settings: &Settings, keys: &[u32], is_settled: bool) {
        self.shape_levels.iter_mut().for_each(|level| level.gain.from = level.gain.to);
        let shaping = |s: &Settings| {
            let layers = (s.base, s.octaves, s.lacunarity, s.persistence_percent, s.slew_percent);
            let motion = (s.motion_source, s.motion_rate_hz, s.motion_depth);
            (layers, motion, s.noise, s.seed, s.is_narrowed())
        };
        let is_current = |(measured, is_fine): (Settings, bool)| {
            shaping(&measured) == shaping(settings) && (is_fine || !is_settled)
        };
        if keys.is_empty() || self.measured.is_some_and(is_current) {
            return;
        }
        self.measured = Some((*settings, is_settled));

        let limit = if is_settled { (4096 / self.layer_count).max(1024) } else { 64 };
        let (first, step, count) = self.modulator.visited_turns(limit);
        self.shape_levels
            .iter_mut()
            .for_each(|level| (level.energy, level.correlation) = (0.0, 0.0));
        for start in (0..count).step_by(BLOCK_FRAMES) {
            let frames = (count - start).min(BLOCK_FRAMES);
            dispatch!(self.format.simd, _ => {
                for (point, out) in (start as u64..).zip(&mut self.signal[..frames]) {
                    *out = sine(first.wrapping_add(step.wrapping_mul(point)));
                }
            });
            let mut last = None;
            for (stream, &key) in keys.iter().enumerate().rev() {
                let mut block = Block::SILENT;
                self.add_layers(frames, SILENCE, &[key], std::slice::from_mut(&mut block));
                let (level, last) =
                    (&mut self.shape_levels[stream], last.get_or_insert_with(|| block.clone()));
                level.energy += dot(&block, &block, frames);
                level.correlation += dot(&block, last, frames);
            }
        }
        let gain = |level: &Level| (count as f64 / level.energy).sqrt().min(MAX_GAIN);
        let last_gain = gain(&self.shape_levels[keys.len() - 1]);
        for level in &mut self.shape_levels {
            level.gain.to = gain(level) as f32;
            level.correlation *= gain(level) * last_gain / count as f64;
        }
    }
}
