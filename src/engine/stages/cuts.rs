//! The low cut, then the high cut.

use std::any::Any;

use num_complex::Complex64;

use super::stage::Stage;
use crate::dsp::{Block, cascade::Cascade, cuts::CutShape};
use crate::noise::{Format, Source, Span};
use crate::settings::Settings;

pub struct Cuts {
    format: Format,
    shape: CutShape,
    cascade: Cascade,
}

impl Cuts {
    pub fn new(format: Format) -> Self {
        Self {
            format,
            shape: CutShape::default(),
            cascade: Cascade::new(format.channels(), format.simd),
        }
    }
}

impl Stage for Cuts {
    fn is_used(&self, settings: &Settings, _: &dyn Source) -> bool {
        settings.has_cut()
    }

    fn tune(&mut self, settings: &Settings, source: &dyn Source) {
        self.shape = CutShape::new(settings, self.format.sample_rate_hz);
        self.cascade.tune(self.shape.sections(source.levels().high_cut_gain));
    }

    fn clear(&mut self) {
        self.cascade.clear();
    }

    fn copy_state(&mut self, from: &dyn Any) {
        if let Some(from) = from.downcast_ref::<Self>() {
            self.cascade.copy_state(&from.cascade);
        }
    }

    fn process(&mut self, span: &Span, blocks: &mut [Block]) {
        let glide = span.is_gliding.then_some(span.remaining);
        self.cascade.process(blocks, 0..span.frames, glide);
    }

    fn memory_frames(&self) -> f64 {
        self.shape.memory_frames()
    }

    fn work(&self) -> f64 {
        self.cascade.work()
    }

    fn ceiling(&self, entering: f32) -> f32 {
        entering * self.shape.resonant_gain() as f32
    }

    fn scale_responses(&self, warped: &[f64], responses: &mut [Complex64]) {
        let response_at = self.shape.response();
        responses.iter_mut().zip(warped).for_each(|(response, &at)| *response *= response_at(at));
    }
}
