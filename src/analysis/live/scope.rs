//! The latest stretch of one channel, as the extremes of each column so that no impulse is missed.

use std::collections::VecDeque;

use super::estimator::Pair;

/// Each is over a pixel wide in the smallest window.
const MOST_COLUMNS: usize = 480;
const EMPTY: [f32; 2] = [f32::INFINITY, f32::NEG_INFINITY];

pub struct Scope {
    sample_rate_hz: f64,
    span_s: f64,
    width: usize,
    frames_per_column: usize,
    columns: VecDeque<[f32; 2]>,
    current: [f32; 2],
    current_frames: usize,
}

impl Scope {
    pub(super) fn new(sample_rate_hz: f64) -> Self {
        Self::spanning(sample_rate_hz, 0.05)
    }

    fn spanning(sample_rate_hz: f64, span_s: f64) -> Self {
        let frames = ((span_s * sample_rate_hz) as usize).max(2);
        let frames_per_column = frames.div_ceil(MOST_COLUMNS);
        Self {
            sample_rate_hz,
            span_s,
            width: frames / frames_per_column,
            frames_per_column,
            columns: VecDeque::new(),
            current: EMPTY,
            current_frames: 0,
        }
    }

    pub fn span_s(&self) -> f64 {
        self.span_s
    }

    pub fn set_span(&mut self, span_s: f64) {
        if span_s != self.span_s {
            *self = Self::spanning(self.sample_rate_hz, span_s);
        }
    }

    pub(super) fn clear(&mut self) {
        *self = Self::spanning(self.sample_rate_hz, self.span_s);
    }

    /// How many columns make up the span.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The lowest and highest sample in each column, oldest first.
    pub fn columns(&self) -> &VecDeque<[f32; 2]> {
        &self.columns
    }

    pub(super) fn push(&mut self, frames: &[Pair]) {
        for &[sample, _] in frames {
            self.current = [self.current[0].min(sample), self.current[1].max(sample)];
            self.current_frames += 1;
            if self.current_frames == self.frames_per_column {
                if self.columns.len() == self.width {
                    self.columns.pop_front();
                }
                self.columns.push_back(std::mem::replace(&mut self.current, EMPTY));
                self.current_frames = 0;
            }
        }
    }
}
