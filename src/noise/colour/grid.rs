//! The frequencies that a colour's level is summed over, with the curves that are fixed there.

use crate::dsp::power_grid::{POINTS, PowerGrid};
use crate::dsp::weighting;
use crate::settings::Weighting;

/// A grid, with the fixed curves that a level is summed over.
pub struct Grid {
    pub points: PowerGrid,
    /// The power response of each of the filters' edge sections.
    pub edges: Vec<[f32; POINTS]>,
    /// In the order of [`Weighting`].
    pub meters: Vec<[f32; POINTS]>,
}

impl Grid {
    pub fn new(points: PowerGrid, edges: Vec<[f32; POINTS]>, sample_rate_hz: f64) -> Self {
        let hz: [f64; POINTS] =
            std::array::from_fn(|point| points.cycles_at(point, 0.0) * sample_rate_hz);
        let meter = |&meter| hz.map(|hz| weighting::power_at(meter, hz, sample_rate_hz) as f32);
        Self { points, edges, meters: Weighting::ALL.iter().map(meter).collect() }
    }
}
