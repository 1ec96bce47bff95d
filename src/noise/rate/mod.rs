//! The types that read a field along a path at `rate` cells a second, in one layer or several.

mod field;
mod layer;
mod modulator;

use fearless_simd::dispatch;
use layer::{Layer, Reader, Track};
use modulator::Modulator;

use super::{Cost, Format, Source, Span};
use crate::dsp::hash::derive_key;
use crate::dsp::phase::sine;
use crate::dsp::{BLOCK_FRAMES, Block, SILENCE, cycles_per_frame, ramp::Line};
use crate::settings::{Base, MAX_OCTAVES, Motion, NoiseType, Settings};

/// 60 dB: `shape` fades to silence as its depth goes to zero.
const MAX_SHAPE_GAIN: f64 = 1000.0;
/// Keeps `shape` off the edge of a step, where the faintest input would sound at full level.
const SHAPE_OFFSET_CELLS: f64 = 0.003_71;

pub struct Rate {
    format: Format,
    reader: Reader,
    modulator: Modulator,
    layers: [Layer; MAX_OCTAVES],
    layer_count: usize,
    /// For `shape`: each stream's gain, and what it was measured for, how finely.
    shape_gains: Vec<Line<f32>>,
    measured: Option<(Settings, bool)>,
    signal: [f64; BLOCK_FRAMES],
    tracks: [Track; 2],
}

impl Rate {
    pub fn new(format: Format) -> Self {
        Self {
            format,
            reader: Reader { base: Base::Perlin, slew: Line::default() },
            modulator: Modulator::new(),
            layers: Default::default(),
            layer_count: 1,
            shape_gains: vec![Line::default(); format.streams],
            measured: None,
            signal: [0.0; BLOCK_FRAMES],
            tracks: [Track::EMPTY; 2],
        }
    }

    fn tune_layers(&mut self, settings: &Settings) {
        let is_shape = settings.motion == Motion::Shape;
        let speed = cycles_per_frame(settings.rate_hz, self.format.sample_rate_hz);
        let speed = if is_shape { 0.0 } else { speed };
        let swing = settings.motion_depth * self.modulator.swing(speed);
        let integral = self.modulator.integral();
        let mut weights = [0.0; MAX_OCTAVES];
        let (mut scale, mut strength) = (1.0, 1.0);
        for (layer, weight) in self.layers[..self.layer_count].iter_mut().zip(&mut weights) {
            // Upper layers fade out over the octave below half the sample rate.
            let fade = if scale == 1.0 { 1.0 } else { (2.0 - 4.0 * speed * scale).clamp(0.0, 1.0) };
            *weight = strength * fade;
            for (axis, (_, along)) in layer.axes.iter_mut().zip(field::path(self.reader.base)) {
                axis.phase.set_speed((speed * scale).min(0.5) * along);
                axis.swing.go_to(swing * scale * along);
                if settings.motion == Motion::Fm {
                    // A new depth or rate changes the speed from here on, never the position.
                    axis.phase.shift((axis.swing.from - axis.swing.to) * integral);
                    axis.swing = Line::flat(axis.swing.to);
                }
            }
            scale *= settings.lacunarity;
            strength *= settings.persistence_percent / 100.0;
        }
        let power =
            weights.iter().map(|weight| weight * weight).sum::<f64>() * self.reader.mean_square();
        for (layer, weight) in self.layers.iter_mut().zip(weights) {
            layer.weight.go_to((weight / power.sqrt()) as f32);
        }
    }

    /// `shape` reads one short stretch of the field again and again, so its level depends on the
    /// seed. It is measured coarsely during a glide, and finely at its end.
    fn tune_shape_gains(&mut self, settings: &Settings, keys: &[u32], is_settled: bool) {
        self.shape_gains.iter_mut().for_each(|gain| gain.from = gain.to);
        let shaping = |s: &Settings| {
            let layers = (s.base, s.octaves, s.lacunarity, s.persistence_percent, s.slew_percent);
            (
                layers,
                s.noise,
                s.seed,
                s.is_narrowed(),
                s.motion_source,
                s.motion_rate_hz,
                s.motion_depth,
            )
        };
        let is_current = |(measured, is_fine): (Settings, bool)| {
            shaping(&measured) == shaping(settings) && (is_fine || !is_settled)
        };
        if self.measured.is_some_and(is_current) {
            return;
        }
        self.measured = Some((*settings, is_settled));
        let limit = if is_settled { (4096 / self.layer_count).max(1024) } else { 64 };
        let (first, step, count) = self.modulator.visited_turns(limit);
        for (stream, &key) in keys.iter().enumerate() {
            let mut energy = 0.0;
            for start in (0..count).step_by(BLOCK_FRAMES) {
                let frames = (count - start).min(BLOCK_FRAMES);
                let mut block = [Block::SILENT];
                dispatch!(self.format.simd, _ => {
                    for (point, out) in (start as u64..).zip(&mut self.signal[..frames]) {
                        *out = sine(first.wrapping_add(step.wrapping_mul(point)));
                    }
                });
                self.add_layers(frames, SILENCE, &[key], &mut block);
                energy += block[0].0.iter().map(|&sample| f64::from(sample * sample)).sum::<f64>();
            }
            self.shape_gains[stream].to = (count as f64 / energy).sqrt().min(MAX_SHAPE_GAIN) as f32;
        }
    }

    /// Adds every layer to the streams, swung by `self.signal`.
    fn add_layers(
        &mut self,
        frames: usize,
        remaining: &[f32],
        keys: &[u32],
        streams: &mut [Block],
    ) {
        let motion = self.modulator.motion;
        // f(x) - f(-x) maps silence to silence and has no DC.
        let signs: &[f32] = if motion == Motion::Shape { &[1.0, -1.0] } else { &[1.0] };
        let layers = (0..).zip(&self.layers[..self.layer_count]);
        dispatch!(self.format.simd, _ => for (index, layer) in layers {
            if layer.weight.from == 0.0 && layer.weight.to == 0.0 {
                continue;
            }
            if motion == Motion::Off && self.reader.is_stepped() && layer.has_long_steps() {
                for (stream, &key) in streams.iter_mut().zip(keys) {
                    layer.add_steps(derive_key(key, index), &mut stream.0[..frames]);
                }
                continue;
            }
            for &sign in signs {
                for (axis, track) in layer.axes.iter().zip(&mut self.tracks) {
                    match motion {
                        Motion::Off => axis.lay(frames, track),
                        _ => axis.lay_swung(&self.signal[..frames], remaining, sign.into(), track),
                    }
                }
                let weight = Line { from: sign * layer.weight.from, to: sign * layer.weight.to };
                for (stream, &key) in streams.iter_mut().zip(keys) {
                    let out = &mut stream.0[..frames];
                    self.reader.add(&self.tracks, derive_key(key, index), weight, remaining, out);
                }
            }
        });
    }

    /// Puts every path at its place for this frame. With `shape`, that is always the same place.
    fn place(&mut self, position: i64) {
        let is_shape = self.modulator.motion == Motion::Shape;
        let (position, offset) = if is_shape { (0, SHAPE_OFFSET_CELLS) } else { (position, 0.0) };
        for layer in &mut self.layers {
            for (axis, (start, _)) in layer.axes.iter_mut().zip(field::path(self.reader.base)) {
                axis.phase.seek(position);
                axis.phase.shift(start + offset);
            }
        }
    }
}

impl Source for Rate {
    fn tune(&mut self, settings: &Settings, keys: &[u32], is_settled: bool) {
        self.reader.base = settings.field().unwrap_or(settings.base);
        self.reader.slew.go_to((settings.slew_percent / 100.0) as f32);
        self.layer_count =
            if settings.noise == NoiseType::Fractal { settings.octaves as usize } else { 1 };
        self.modulator.tune(settings, self.format.sample_rate_hz);
        self.tune_layers(settings);
        if settings.motion == Motion::Shape {
            self.place(0);
            self.tune_shape_gains(settings, keys, is_settled);
        }
    }

    fn cost(&self) -> Cost {
        let passes = if self.modulator.motion == Motion::Shape { 2.0 } else { 1.0 };
        Cost {
            render_work: passes * self.layer_count as f64 * self.reader.work(),
            ..Cost::default()
        }
    }

    fn seek(&mut self, position: i64, _: &[u32]) {
        self.modulator.seek(position);
        self.place(position);
    }

    fn render(&mut self, span: &Span, streams: &mut [Block]) {
        let streams = &mut streams[..span.keys.len()];
        streams.iter_mut().for_each(|stream| stream.0[..span.frames].fill(0.0));
        if self.modulator.motion != Motion::Off {
            let signal = &mut self.signal[..span.frames];
            dispatch!(self.format.simd, _ => self.modulator.render(span.input, signal));
        }
        self.add_layers(span.frames, span.remaining, span.keys, streams);
        if self.modulator.motion == Motion::Shape {
            for (stream, gain) in streams.iter_mut().zip(&self.shape_gains) {
                gain.scale(&mut stream.0[..span.frames], span.remaining);
            }
        } else {
            let axes = self.layers[..self.layer_count].iter_mut().flat_map(|layer| &mut layer.axes);
            axes.for_each(|axis| axis.phase.advance(span.frames));
        }
    }
}
