//! The slow random course that a sway follows: three layers of smoothed random steps.

use std::f64::consts::LN_10;

use crate::dsp::hash::{bipolar, derive_key, hash_position};
use crate::dsp::phase::Phase;
use crate::dsp::smoothstep;
use crate::settings::Settings;

/// Each layer's speed and weight. The speeds share no beat, and the weights add up to 1.
const LAYERS: [(f64, f64); 3] = [(1.0, 0.58), (2.37, 0.28), (5.83, 0.14)];
/// Beyond every stream's branch of the seed.
const FIRST_BRANCH: u32 = 256;

/// It is the same on all channels, and at all sample rates.
#[derive(Clone, Copy, Default)]
pub struct RandomLfo {
    layers: [(Phase, u32); LAYERS.len()],
}

impl RandomLfo {
    pub fn new(settings: &Settings, sample_rate_hz: f64) -> Self {
        let layer = |index: usize| {
            let mut phase = Phase::default();
            phase.set_speed(LAYERS[index].0 * settings.sway_rate_hz / sample_rate_hz);
            (phase, derive_key(settings.seed.unwrap_or_default(), FIRST_BRANCH + index as u32))
        };
        Self { layers: std::array::from_fn(layer) }
    }

    /// From -1 to 1.
    pub fn at(&self, position: i64) -> f64 {
        let layer = |((mut phase, key), (_, weight)): ((Phase, u32), (f64, f64))| {
            phase.seek(position);
            let cell = (phase.position >> 64) as i64;
            let [from, to] = [cell, cell + 1].map(|at| f64::from(bipolar(hash_position(at, key))));
            weight
                * (from + (to - from) * smoothstep(f64::from(phase.coordinate().split().fraction)))
        };
        self.layers.into_iter().zip(LAYERS).map(layer).sum()
    }

    /// How far the top of a sway lies above its long-term level.
    pub fn peak_db(depth_db: f64) -> f64 {
        depth_db - Self::mean_power_db(depth_db)
    }

    /// The long-term mean square of a gain of `depth_db` times the course, in dB.
    pub fn mean_power_db(depth_db: f64) -> f64 {
        const POINTS: u32 = 8;
        // The mean of e^(x·u), with u spread evenly from -1 to 1.
        let mean_exp = |x: f64| libm::sinh(x) / x;
        let layer = |(_, weight)| {
            let x = weight * depth_db * LN_10 / 10.0;
            // The second half of a step mirrors the first.
            let shares =
                (0..POINTS).map(|it| smoothstep((f64::from(it) + 0.5) / f64::from(2 * POINTS)));
            let powers = shares.map(|share| mean_exp(x * share) * mean_exp(x * (1.0 - share)));
            10.0 * libm::log10(powers.sum::<f64>() / f64::from(POINTS))
        };
        LAYERS.into_iter().map(layer).sum()
    }
}
