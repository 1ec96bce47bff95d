//! Velvet noise (Karjalainen and Järveläinen): one impulse of random sign in each cell of a grid.

use super::source::{Cost, Format, Source, Span};
use super::sparse_gain;
use crate::dsp::hash::hash_position;
use crate::dsp::{Block, phase::Phase, ramp::Line};
use crate::settings::Settings;

pub struct Velvet {
    sample_rate_hz: f64,
    cells_per_frame: f64,
    grid: Phase,
    gain: Line<f32>,
}

impl Velvet {
    pub fn new(Format { sample_rate_hz, .. }: Format) -> Self {
        Self { sample_rate_hz, cells_per_frame: 0.0, grid: Phase::default(), gain: Line::default() }
    }
}

impl Source for Velvet {
    fn tune(&mut self, settings: &Settings, _: &[u32], _: bool) {
        self.cells_per_frame = (settings.density_hz / self.sample_rate_hz).min(1.0);
        self.grid.set_speed(self.cells_per_frame);
        self.gain.go_to(sparse_gain(self.cells_per_frame));
    }

    fn cost(&self) -> Cost {
        Cost { render_work: 0.5 + 30.0 * self.cells_per_frame, ..Cost::default() }
    }

    fn seek(&mut self, position: i64, _: &[u32]) {
        self.grid.seek(position);
    }

    fn render(&mut self, span: &Span, streams: &mut [Block]) {
        let Phase { position, step } = self.grid;
        self.grid.advance(span.frames);
        let cells = (position >> 64) as i64..=(self.grid.position >> 64) as i64;
        // An impulse takes the first frame at or past its target. Targets stop one frame short of
        // the cell's end, so that frame always lies within the cell.
        for (stream, &key) in streams.iter_mut().zip(span.keys) {
            let out = &mut stream.0[..span.frames];
            out.fill(0.0);
            for cell in cells.clone() {
                let bits = hash_position(cell, key);
                let within = (u64::from(bits << 1) << 32).saturating_sub(step);
                let target = (i128::from(cell) << 64) + i128::from(within);
                let ahead = target.wrapping_sub(position).wrapping_add(i128::from(step) - 1);
                let frame =
                    u128::try_from(ahead).ok().and_then(|ahead| ahead.checked_div(step.into()));
                if let Some(frame) = frame.filter(|&frame| frame < out.len() as u128) {
                    let height = self.gain.at(span.remaining[frame as usize]);
                    out[frame as usize] = if bits >> 31 == 0 { height } else { -height };
                }
            }
        }
    }

    fn power_at(&self, _: f64) -> Option<f64> {
        Some(self.cells_per_frame * f64::from(self.gain.to).powi(2))
    }
}
