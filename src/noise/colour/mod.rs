//! The seven colours: one white stream through a filter whose gain follows from its response.

mod bank;
mod edges;
mod palette;

use std::sync::Arc;

use fearless_simd::{Level, Simd, dispatch};
use num_complex::Complex64;
pub use palette::Palette;
use palette::Shade;

use super::{Cost, Format, Source, Span};
use crate::dsp::cuts::CutShape;
use crate::dsp::hash::{self, UNIFORM_TO_UNIT_RMS, bipolar};
use crate::dsp::modal::{Lanes, MAX_BANKS, Readout, STEP_FRAMES, State};
use crate::dsp::power_grid::POINTS;
use crate::dsp::{BLOCK_FRAMES, Block, ramp::Line};
use crate::settings::Settings;

/// 40 dB.
const MAX_MAKE_UP: f64 = 100.0;
/// A block that starts within a step touches one step more.
const STEPS: usize = BLOCK_FRAMES / STEP_FRAMES + 1;

#[repr(C, align(64))]
struct Scratch {
    white: [Lanes; STEPS],
    history: [[Lanes; STEPS]; MAX_BANKS],
    filtered: [[Lanes; STEPS]; 2],
}

pub struct Colour {
    palette: Arc<Palette>,
    sample_rate_hz: f64,
    simd: Level,
    /// What the fields below were designed for.
    tuned: Option<(Shade, CutShape)>,
    is_filtered: bool,
    powers: [f32; POINTS],
    gain: Line<f32>,
    high_cut_gain: f64,
    readout: Line<Readout>,
    /// Each stream's state at the start of the step that holds the next frame.
    states: Vec<State>,
    scratch: Scratch,
}

impl Colour {
    pub fn new(format: Format, palette: Arc<Palette>) -> Self {
        let steps = [Lanes::default(); STEPS];
        Self {
            palette,
            sample_rate_hz: format.sample_rate_hz,
            simd: format.simd,
            tuned: None,
            is_filtered: false,
            powers: [0.0; POINTS],
            gain: Line::default(),
            high_cut_gain: 1.0,
            readout: Line::default(),
            states: vec![State::default(); format.streams],
            scratch: Scratch { white: steps, history: [steps; MAX_BANKS], filtered: [steps; 2] },
        }
    }

    /// The gains that leave RMS 1 after the low cut, and after both cuts.
    #[inline(always)]
    fn level_gains(&mut self, shade: &Shade, cuts: &CutShape) -> [f64; 2] {
        if self.tuned.as_ref().is_none_or(|(tuned, _)| tuned != shade) {
            self.palette.powers(shade, &mut self.powers);
        }
        let grid = &self.palette.grid;
        let least = grid.integrate(&self.powers) / (MAX_MAKE_UP * MAX_MAKE_UP);
        let (mut powers, mut gains) = (self.powers, [0.0; 2]);
        for (cut, gain) in cuts.apart().iter().zip(&mut gains) {
            cut.scale_powers(&grid.warped, &mut powers);
            *gain = f64::from(UNIFORM_TO_UNIT_RMS) / grid.integrate(&powers).max(least).sqrt();
        }
        gains
    }

    /// Steps are aligned to the timeline, so block sizes make no difference.
    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S, span: &Span, mut streams: Option<&mut [Block]>) {
        let offset = span.position.rem_euclid(STEP_FRAMES as i64) as usize;
        let end = offset + span.frames;
        let Scratch { white, history, filtered: [to, from] } = &mut self.scratch;
        let white = &mut white[..end.div_ceil(STEP_FRAMES)];
        let filter = &self.palette.filter;
        for (index, (state, &key)) in self.states.iter_mut().zip(span.keys).enumerate() {
            let start = span.position - offset as i64;
            hash::fill(white.as_flattened_mut(), start, key, |counter, key| {
                bipolar(counter.hash(key))
            });
            filter.advance(simd, state, white, end / STEP_FRAMES, history);
            let Some(streams) = &mut streams else { continue };
            let out = &mut streams[index].0;
            if offset == 0 {
                filter.read(simd, &self.readout.to, white, history, out.as_chunks_mut().0);
            } else {
                filter.read(simd, &self.readout.to, white, history, to);
                out[..span.frames].copy_from_slice(&to.as_flattened()[offset..end]);
            }
            if span.is_gliding {
                filter.read(simd, &self.readout.from, white, history, from);
                let from = from.as_flattened()[offset..end].iter().zip(span.remaining);
                for (out, (&from, &remaining)) in out.iter_mut().zip(from) {
                    *out = Line { from, to: *out }.at(remaining);
                }
            }
        }
    }
}

impl Source for Colour {
    fn tune(&mut self, settings: &Settings, _: &[u32], _: bool) {
        let wanted = (self.palette.shade(settings), CutShape::new(settings, self.sample_rate_hz));
        self.readout.from = self.readout.to.clone();
        self.gain.from = self.gain.to;
        if self.tuned.as_ref() != Some(&wanted) {
            let (shade, cuts) = &wanted;
            let [gain, whole_gain] = dispatch!(self.simd, _ => self.level_gains(shade, cuts));
            self.high_cut_gain = whole_gain / gain;
            self.gain.to = gain as f32;
            self.palette.design(shade, gain, &mut self.readout.to);
            self.is_filtered = *shade != Shade::UNFILTERED;
            self.tuned = Some(wanted);
        }
    }

    fn high_cut_gain(&self) -> f64 {
        self.high_cut_gain
    }

    fn cost(&self) -> Cost {
        if !self.is_filtered {
            return Cost { render_work: 1.0, ..Cost::default() };
        }
        let banks = self.palette.filter.bank_count() as f64;
        let memory_frames = self.palette.memory_frames();
        Cost { memory_frames, skip_work: 0.5 + 0.5 * banks, render_work: 1.0 + banks }
    }

    fn seek(&mut self, _: i64, _: &[u32]) {
        self.states.fill(State::default());
    }

    fn render(&mut self, span: &Span, streams: &mut [Block]) {
        if self.is_filtered {
            return dispatch!(self.simd, simd => self.filter(simd, span, Some(streams)));
        }
        // Unfiltered noise has one gain, unless a cut is moving.
        let is_flat = self.gain.from == self.gain.to;
        let peak = if is_flat { self.gain.to } else { 1.0 };
        dispatch!(self.simd, _ => for (stream, &key) in streams.iter_mut().zip(span.keys) {
            let out = &mut stream.0[..span.frames];
            hash::fill(out, span.position, key, |counter, key| hash::white(counter, key, peak));
            if !is_flat {
                self.gain.scale(out, span.remaining);
            }
        });
    }

    fn skip(&mut self, span: &Span, _: &mut [Block]) {
        dispatch!(self.simd, simd => self.filter(simd, span, None));
    }

    fn white_peak(&self) -> Option<f32> {
        (!self.is_filtered).then_some(self.gain.to)
    }

    fn power_at(&self, cycles_per_frame: f64) -> Option<f64> {
        let gain = f64::from(self.gain.to / UNIFORM_TO_UNIT_RMS) * self.high_cut_gain;
        let (shade, _) = self.tuned.as_ref()?;
        Some(gain * gain * self.palette.power_at(shade, cycles_per_frame))
    }

    fn response_at(&self, cycles_per_frame: f64) -> Complex64 {
        let shade = self.tuned.as_ref().map_or(&Shade::UNFILTERED, |(shade, _)| shade);
        self.palette.response_at(shade, cycles_per_frame)
    }
}
