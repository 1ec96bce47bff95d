//! Holds peaks at 18 dB above the level, for the sounds that could pass that.

use fearless_simd::dispatch;

use super::Stage;
use crate::dsp::{Block, clip};
use crate::noise::{Format, MAX_PEAK, Span};
use crate::settings::{Family, Settings};

pub struct PeakLimit(Format);

impl PeakLimit {
    pub fn new(format: Format) -> Self {
        Self(format)
    }
}

impl Stage for PeakLimit {
    fn is_used(&self, settings: &Settings) -> bool {
        // A steady colour never gets this far, but its make-up gain can overshoot as the cuts move.
        let has_make_up = settings.has_cut() && settings.noise.family() == Family::Colours;
        settings.noise.is_sparse() || has_make_up
    }

    fn process(&mut self, span: &Span, blocks: &mut [Block]) {
        dispatch!(self.0.simd, _ => for block in &mut blocks[..self.0.channels()] {
            block.0[..span.frames].iter_mut().for_each(|sample| *sample = clip(*sample, MAX_PEAK));
        });
    }

    fn ceiling(&self, _: f32) -> f32 {
        MAX_PEAK
    }
}
