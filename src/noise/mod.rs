//! The generators, one to a file. Each makes independent streams of RMS 1 from a position.

mod classic;
mod colour;
mod crackle;
mod dust;
mod held;
mod rate;
mod velvet;

use fearless_simd::Level;
use held::Steps;
use num_complex::Complex64;

use crate::dsp::{Block, SILENCE};
use crate::settings::{Family, NoiseType, Settings};

/// 18 dB, the most that peaks lie above the level, unless a cut resonates without make-up gain.
pub const MAX_PEAK: f32 = 7.94;

/// What a source is built for.
#[derive(Clone, Copy)]
pub struct Format {
    pub sample_rate_hz: f64,
    pub streams: usize,
    pub simd: Level,
}

impl Format {
    /// The last stream is common to all channels.
    pub fn channels(&self) -> usize {
        self.streams - 1
    }
}

/// The frames to render.
#[derive(Clone, Copy)]
pub struct Span<'a> {
    pub position: i64,
    pub frames: usize,
    /// For each frame, the share of the tick still to come. All zeros unless `is_gliding`.
    pub remaining: &'a [f32],
    pub is_gliding: bool,
    /// The effect's input, as a modulator.
    pub input: &'a [f32],
    /// One for each stream.
    pub keys: &'a [u32],
}

impl<'a> Span<'a> {
    /// As many frames as `input` has, with nothing gliding.
    pub fn steady(position: i64, input: &'a [f32], keys: &'a [u32]) -> Self {
        Self { position, frames: input.len(), remaining: SILENCE, is_gliding: false, input, keys }
    }
}

/// What a seek costs. Work is in rough nanoseconds a frame and stream, on a slow CPU.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    /// After this many frames, the output no longer shows where the source started.
    pub memory_frames: f64,
    pub skip_work: f64,
    pub render_work: f64,
}

/// No method may allocate or panic.
pub trait Source: Send {
    /// Sets where the next tick's glide ends. `is_settled` says that no more ticks follow.
    fn tune(&mut self, settings: &Settings, keys: &[u32], is_settled: bool);

    /// Make-up gain for the high cut, which must wait until after the low cut. Otherwise crossed
    /// cuts would store it up in the low cut's resonance, and blast it out when they part.
    fn high_cut_gain(&self) -> f64 {
        1.0
    }

    /// Of this stream with the last one. Only sounds made of a few tones have any.
    fn correlation(&self, _stream: usize) -> f64 {
        0.0
    }

    fn cost(&self) -> Cost;

    /// Forgets all state; the next span starts here.
    fn seek(&mut self, _position: i64, _keys: &[u32]) {}

    /// Writes one block for each key.
    fn render(&mut self, span: &Span, streams: &mut [Block]);

    /// As `render`, for output that nobody hears.
    fn skip(&mut self, span: &Span, scratch: &mut [Block]) {
        self.render(span, scratch);
    }

    /// The peak of the output, if that is nothing but [`hash::white`](crate::dsp::hash::white).
    fn white_peak(&self) -> Option<f32> {
        None
    }

    /// The power density before the cuts, against white noise of RMS 1, where theory gives one.
    fn power_at(&self, _cycles_per_frame: f64) -> Option<f64> {
        None
    }

    /// A filter that would give about this sound from white noise. It only shapes crossfades.
    fn response_at(&self, cycles_per_frame: f64) -> Complex64 {
        self.power_at(cycles_per_frame).unwrap_or(1.0).sqrt().into()
    }
}

/// One source of every kind, so that a change of type allocates nothing.
pub struct Sources([Box<dyn Source>; 9]);

impl Sources {
    /// Several sets, which share the costly filter designs.
    pub fn new<const SETS: usize>(format: Format) -> [Self; SETS] {
        let palette = std::sync::Arc::new(colour::Palette::new(format.sample_rate_hz));
        std::array::from_fn(|_| {
            Self([
                Box::new(colour::Colour::new(format, palette.clone())),
                Box::new(rate::Rate::new(format)),
                held::boxed(format, Steps::Rounded, dust::Dust::new),
                held::boxed(format, Steps::Rounded, velvet::Velvet::new),
                held::boxed(format, Steps::Interpolated, crackle::Crackle::new),
                classic::boxed(format, classic::Plain),
                classic::boxed(format, classic::Kellet::new()),
                classic::boxed(format, classic::Voss),
                classic::boxed(format, classic::Leaky::default()),
            ])
        })
    }

    /// The place in the list above of the source that makes this type.
    fn place(noise: NoiseType) -> usize {
        use NoiseType::*;
        match noise {
            White | Pink | Brown | Blue | Violet | Grey | Slope => 0,
            SampleHold | Perlin | Simplex | Worley | Fractal => 1,
            Dust => 2,
            Velvet => 3,
            Crackle => 4,
            Xorshift => 5,
            Kellet => 6,
            Voss => 7,
            Leaky => 8,
        }
    }

    pub fn get(&self, noise: NoiseType) -> &dyn Source {
        &*self.0[Self::place(noise)]
    }

    pub fn get_mut(&mut self, noise: NoiseType) -> &mut dyn Source {
        &mut *self.0[Self::place(noise)]
    }
}

/// The correlation of two sources at one position, before their filters. `None` if unrelated.
pub fn correlation(a: &Settings, b: &Settings) -> Option<f64> {
    let is_colour = |settings: &Settings| settings.noise.family() == Family::Colours;
    let identity = |s: &Settings| (s.field(), s.motion, s.motion_source);
    let is_related = match a.field() {
        Some(_) => identity(a) == identity(b) && rate::is_on_same_path(a, b),
        None => a.noise == b.noise || is_colour(a) && is_colour(b),
    };
    let shared = if a.field().is_some() { rate::shared_layers(a, b) } else { 1.0 };
    (is_related && a.seed == b.seed).then_some(shared)
}

/// The height that gives RMS 1 to impulses of this mean square, as far as their peak allows.
fn sparse_gain(mean_square: f64) -> f32 {
    (mean_square.sqrt().recip() as f32).min(MAX_PEAK)
}
