//! Reads a field along a slow, straight path, with one hash for each cell and not for each frame.
//!
//! A run is the frames that the path spends in one cell. There the field is made of polynomials in
//! the frames since the path entered, so the samples do not depend on where a block begins.

use fearless_simd::prelude::*;

use super::field::{self, along_gradient, cell_bits};
use crate::dsp::BLOCK_FRAMES;
use crate::dsp::phase::{Coordinate, Phase, Place, TURN};

/// This many runs are prepared at once, which fills vectors too.
const BATCH: usize = 8;
const MOST_LANES: usize = 16;
/// Shorter runs are quicker to read frame by frame.
const SHORTEST_RUN_FRAMES: u64 = 7;
/// Times are counted in 32 bits.
const LONGEST_RUN_FRAMES: u64 = 1 << 30;
const CORNERS: [(i32, i32); 4] = [(0, 0), (1, 0), (0, 1), (1, 1)];

/// A block, with room for the last run's last vector.
pub type Padded = [f32; BLOCK_FRAMES + MOST_LANES];

#[derive(Clone, Copy)]
pub struct Path {
    axes: [Phase; 2],
    /// Cells a frame.
    speeds: [f32; 2],
}

impl Path {
    /// `None` unless its runs are long enough.
    pub fn new(axes: [Phase; 2]) -> Option<Self> {
        let is_slow = axes[0].step.saturating_add(axes[1].step) < u64::MAX / SHORTEST_RUN_FRAMES;
        let speeds = axes.map(|axis| (axis.step as f64 / TURN) as f32);
        let is_countable = axes.iter().all(|axis| axis.step > u64::MAX / LONGEST_RUN_FRAMES);
        (is_slow && is_countable).then_some(Self { axes, speeds })
    }

    /// As [`field::perlin`].
    #[inline(always)]
    pub fn perlin<S: Simd>(self, simd: S, key: u32, frames: usize, out: &mut Padded) {
        let [du, dv] = self.speeds;
        self.trace::<S, 10>(
            simd,
            frames,
            #[inline(always)]
            |x, y| {
                let mut terms = [x.fraction; 10];
                terms[9] = y.fraction;
                for (corner, (right, up)) in CORNERS.into_iter().enumerate() {
                    let bits = cell_bits(x, y, right, up, key);
                    let (u, v) = (x.fraction - right as f32, y.fraction - up as f32);
                    terms[corner] = along_gradient(bits, u, v) * field::PERLIN_GAIN;
                    terms[4 + corner] = along_gradient(bits, du, dv) * field::PERLIN_GAIN;
                }
                terms
            },
            #[inline(always)]
            |terms, time, frame| {
                let corner = |at: usize| terms[at] + terms[4 + at] * time;
                let [u, v] = [terms[8] + time * du, terms[9] + time * dv];
                let (across, up) = (field::quintic(u), field::quintic(v));
                let low = corner(0) + (corner(1) - corner(0)) * across;
                let high = corner(2) + (corner(3) - corner(2)) * across;
                (low + (high - low) * up).store_slice(&mut out[frame..][..S::f32s::LEN]);
            },
        );
    }

    /// As [`field::simplex`]. The corner that is not the triangle's is out of reach anyway.
    #[inline(always)]
    pub fn simplex<S: Simd>(self, simd: S, key: u32, frames: usize, out: &mut Padded) {
        let (speed_x, speed_y) = field::unskewed(self.speeds[0], self.speeds[1]);
        let square_speed = speed_x * speed_x + speed_y * speed_y;
        self.trace::<S, 16>(
            simd,
            frames,
            #[inline(always)]
            |x, y| {
                let mut terms = [0.0; 16];
                for (corner, (right, up)) in CORNERS.into_iter().enumerate() {
                    let bits = cell_bits(x, y, right, up, key);
                    let (dx, dy) =
                        field::unskewed(x.fraction - right as f32, y.fraction - up as f32);
                    terms[corner] = 0.5 - dx * dx - dy * dy;
                    terms[4 + corner] = 2.0 * (dx * speed_x + dy * speed_y);
                    terms[8 + corner] = along_gradient(bits, dx, dy) * field::SIMPLEX_GAIN;
                    terms[12 + corner] =
                        along_gradient(bits, speed_x, speed_y) * field::SIMPLEX_GAIN;
                }
                terms
            },
            #[inline(always)]
            |terms, time, frame| {
                let (zero, bend) = (S::f32s::splat(simd, 0.0), time * square_speed);
                let mut sum = zero;
                for at in 0..CORNERS.len() {
                    let reach = (terms[at] - (terms[4 + at] + bend) * time).max(zero);
                    let squared = reach * reach;
                    sum += squared * squared * (terms[8 + at] + terms[12 + at] * time);
                }
                sum.store_slice(&mut out[frame..][..S::f32s::LEN]);
            },
        );
    }

    /// As [`field::worley_nearest`], with the place in the cell that [`field::mean_distance`] takes.
    #[inline(always)]
    pub fn worley<S: Simd>(self, simd: S, key: u32, frames: usize, mut out: [&mut Padded; 3]) {
        let [du, dv] = self.speeds;
        let speed = (du * du + dv * dv).sqrt();
        let (cos, sin) = (du / speed, dv / speed);
        self.trace::<S, 20>(
            simd,
            frames,
            #[inline(always)]
            |x, y| {
                let mut terms = [x.fraction; 20];
                terms[19] = y.fraction;
                let rows = field::worley_rows(y, key);
                for point in 0..9 {
                    let cells_up = (point / 3) as f32 - 1.0 - y.fraction;
                    let (dx, dy) =
                        field::to_point(x, point as i32 % 3 - 1, cells_up, rows[point / 3]);
                    // How far the point lies along the path, and the square of how far beside it.
                    terms[point] = dx * cos + dy * sin;
                    terms[9 + point] = (dy * cos - dx * sin) * (dy * cos - dx * sin);
                }
                terms
            },
            #[inline(always)]
            |terms, time, frame| {
                let travelled = time * (speed * field::GRID);
                let square =
                    |at: usize| (terms[at] - travelled) * (terms[at] - travelled) + terms[9 + at];
                let row = |at: usize| square(at).min(square(at + 1)).min(square(at + 2));
                let farthest = S::f32s::splat(simd, field::GRID * field::GRID);
                let nearest = row(0).min(row(3)).min(row(6).min(farthest));
                let values = [nearest, terms[18] + time * du, terms[19] + time * dv];
                for (value, out) in values.into_iter().zip(&mut out) {
                    value.store_slice(&mut out[frame..][..S::f32s::LEN]);
                }
            },
        );
    }

    /// `prepare` gives a run's terms from the place where it enters. `write` gets them with the times
    /// since then of a vector of frames, and the first of those. The next run overwrites any excess.
    #[inline(always)]
    fn trace<S: Simd, const TERMS: usize>(
        mut self,
        simd: S,
        frames: usize,
        prepare: impl Fn(Place, Place) -> [f32; TERMS],
        mut write: impl FnMut(&[S::f32s; TERMS], S::f32s, usize),
    ) {
        let axes = &mut self.axes;
        let since_entry = |axis: &Phase| axis.position as u64 / axis.step;
        let back = since_entry(&axes[0]).min(since_entry(&axes[1]));
        axes.iter_mut().for_each(|axis| axis.position -= i128::from(back * axis.step));
        let mut left = [axes[0].frames_in_cell(), axes[1].frames_in_cell()];
        let fewest = [u64::MAX / axes[0].step, u64::MAX / axes[1].step];
        let (mut start, mut done) = (-(back as isize), 0);
        while done < frames {
            let mut entries = [[Coordinate(0); BATCH]; 2];
            let mut starts = [isize::MAX; BATCH + 1];
            starts[0] = start;
            for run in 0..BATCH {
                let length = left[0].min(left[1]);
                for (at, axis) in axes.iter_mut().enumerate() {
                    entries[at][run] = axis.coordinate();
                    axis.advance(length);
                    // A cell that is entered early holds one frame more, so no division is needed.
                    let is_early = axis.position as u64 <= !(fewest[at] * axis.step);
                    let next = fewest[at] as usize + usize::from(is_early);
                    left[at] = std::hint::select_unpredictable(
                        left[at] == length,
                        next,
                        left[at] - length,
                    );
                }
                start += length as isize;
                starts[run + 1] = start;
            }
            let mut terms = [[0.0; BATCH]; TERMS];
            for run in 0..BATCH {
                let own = prepare(entries[0][run].split(), entries[1][run].split());
                (0..TERMS).for_each(|term| terms[term][run] = own[term]);
            }
            for run in 0..BATCH {
                let end = (starts[run + 1] as usize).min(frames);
                let terms = std::array::from_fn(|term| S::f32s::splat(simd, terms[term][run]));
                let first = (done as isize - starts[run]) as i32;
                let mut times = S::i32s::from_fn(simd, |lane| lane as i32) + first;
                while done < end {
                    write(&terms, times.to_float(), done);
                    times += S::f32s::LEN as i32;
                    done += S::f32s::LEN;
                }
                done = end;
            }
        }
    }
}
