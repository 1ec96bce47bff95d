//! Voss-McCartney pink noise: the mean of eight rows, row `i` redrawn every 2^i frames.

use std::f64::consts::PI;

use super::{Algorithm, Xorshift};

const ROWS: usize = 8;

pub struct Voss;

impl Algorithm for Voss {
    type State = [f32; ROWS];

    fn memory_frames(&self) -> f64 {
        f64::from(1 << (ROWS - 1))
    }

    fn draws_before(position: i64) -> i128 {
        (0..ROWS).map(|row| (i128::from(position) + (1 << row) - 1) >> row).sum()
    }

    #[inline(always)]
    fn next(&self, rows: &mut Self::State, random: &mut Xorshift, position: i64) -> f32 {
        for row in rows.iter_mut().take(position.trailing_zeros() as usize + 1) {
            *row = random.draw();
        }
        rows.iter().sum::<f32>() * (3.0 / ROWS as f32).sqrt()
    }

    fn power_at(&self, cycles_per_frame: f64) -> f64 {
        let angle = PI * cycles_per_frame;
        let held = |frames: f64| ((angle * frames).sin() / angle.sin()).powi(2) / frames;
        (0..ROWS).map(|row| held(f64::from(1 << row))).sum::<f64>() / ROWS as f64
    }
}
