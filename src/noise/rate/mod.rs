//! The types that read a field along a path at `rate` cells a second, in one layer or several.

mod field;
mod layer;
mod modulator;
mod shape;

use fearless_simd::dispatch;
use layer::{Layer, Reader, Track};
use modulator::Modulator;
use num_complex::Complex64;

use super::{Cost, Format, Source, Span};
use crate::dsp::hash::derive_key;
use crate::dsp::{BLOCK_FRAMES, Block, cycles_per_frame, ramp::Line};
use crate::settings::{BASE_RATE_HZ, Base, MAX_OCTAVES, Motion, NoiseType, Param, Settings};

/// Keeps `shape` off the edge of a step, where the faintest input would sound at full level.
const SHAPE_OFFSET_CELLS: f64 = 0.003_71;

pub struct Rate {
    format: Format,
    reader: Reader,
    modulator: Modulator,
    layers: [Layer; MAX_OCTAVES],
    layer_count: usize,
    /// About where the spectrum starts to fall.
    corner_cycles: f64,
    /// For `shape`: each stream's level, and what it was measured for, how finely.
    shape_levels: Vec<shape::Level>,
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
            corner_cycles: 1.0,
            shape_levels: vec![shape::Level::default(); format.streams],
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
        self.layer_count = layer_count(settings);
        self.modulator.tune(settings, self.format.sample_rate_hz);
        self.tune_layers(settings);
        let is_shape = settings.motion == Motion::Shape;
        let shaped_hz = settings.motion_rate_hz * (1.0 + settings.motion_depth);
        let corner_hz = if is_shape { shaped_hz } else { settings.rate_hz };
        self.corner_cycles = corner_hz / self.format.sample_rate_hz;
        if is_shape {
            self.place(0);
            self.measure_shape(settings, keys, is_settled);
        }
    }

    fn correlation(&self, stream: usize) -> f64 {
        if self.modulator.motion == Motion::Shape {
            self.shape_levels[stream].correlation
        } else {
            0.0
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
        if self.modulator.motion == Motion::Shape {
            return self.render_shape(span, streams);
        }
        self.add_layers(span.frames, span.remaining, span.keys, streams);
        let axes = self.layers[..self.layer_count].iter_mut().flat_map(|layer| &mut layer.axes);
        axes.for_each(|axis| axis.phase.advance(span.frames));
    }

    fn response_at(&self, cycles_per_frame: f64) -> Complex64 {
        // Roughly flat up to the rate, and falling above it.
        (1.0 + (cycles_per_frame / self.corner_cycles).powi(2)).recip().into()
    }
}

fn layer_count(settings: &Settings) -> usize {
    if settings.noise == NoiseType::Fractal { settings.octaves as usize } else { 1 }
}

/// Whether two settings read the same places in their first layer.
pub fn is_on_same_path(a: &Settings, b: &Settings) -> bool {
    let path = [Param::Rate, Param::MotionRate, Param::MotionDepth];
    path.into_iter().all(|param| !param.affects(a, BASE_RATE_HZ) || param.get(a) == param.get(b))
}

/// The correlation of two stacks of layers on the same path.
pub fn shared_layers(a: &Settings, b: &Settings) -> f64 {
    let overlap = |a: &Settings, b: &Settings| {
        let count =
            if a.lacunarity == b.lacunarity { layer_count(a).min(layer_count(b)) } else { 1 };
        let ratio = a.persistence_percent / 100.0 * b.persistence_percent / 100.0;
        (0..count as i32).map(|layer| ratio.powi(layer)).sum::<f64>()
    };
    overlap(a, b) / (overlap(a, a) * overlap(b, b)).sqrt()
}
