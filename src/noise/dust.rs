//! Dust: each frame fires by chance, with a random height of either sign.

use fearless_simd::dispatch;

use super::{Cost, Format, Source, Span, sparse_gain};
use crate::dsp::hash::{self, bipolar, hash};
use crate::dsp::{Block, ramp::Line};
use crate::settings::Settings;

pub struct Dust {
    format: Format,
    /// Fires when the hash is no more than this.
    threshold: u32,
    mean_square: f64,
    gain: Line<f32>,
}

impl Dust {
    pub fn new(format: Format) -> Self {
        Self { format, threshold: 0, mean_square: 0.0, gain: Line::default() }
    }
}

impl Source for Dust {
    fn tune(&mut self, settings: &Settings, _: &[u32], _: bool) {
        let chance = (settings.density_hz / self.format.sample_rate_hz).min(1.0);
        self.threshold = (chance * f64::from(u32::MAX)) as u32;
        self.mean_square = chance / 3.0;
        self.gain.go_to(sparse_gain(self.mean_square));
    }

    fn cost(&self) -> Cost {
        Cost { render_work: 2.0, ..Cost::default() }
    }

    fn render(&mut self, span: &Span, streams: &mut [Block]) {
        let (threshold, gain) = (self.threshold, self.gain);
        dispatch!(self.format.simd, _ => for (stream, &key) in streams.iter_mut().zip(span.keys) {
            let out = &mut stream.0[..span.frames];
            hash::fill(out, span.position, key, |counter, key| {
                let height = bipolar(counter.hash(hash(1, key)));
                if counter.hash(key) <= threshold { height } else { 0.0 }
            });
            gain.scale(out, span.remaining);
        });
    }

    fn power_at(&self, _: f64) -> Option<f64> {
        Some(self.mean_square * f64::from(self.gain.to).powi(2))
    }
}
