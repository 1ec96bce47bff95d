//! Paul Kellet's refined pink filter: six one-poles and two taps.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{Algorithm, FORGET_DB, Xorshift};
use crate::dsp::decay_frames;

const POLES: [f64; 6] = [0.99886, 0.99332, 0.969, 0.8665, 0.55, -0.7616];
const FEEDS: [f64; 6] = [0.0555179, 0.0750759, 0.153852, 0.3104856, 0.5329522, -0.016898];
const TAPS: [f64; 2] = [0.5362, 0.115926];

fn modes() -> impl Iterator<Item = (f64, f64)> {
    POLES.into_iter().zip(FEEDS)
}

pub struct Kellet {
    gain: f64,
}

impl Kellet {
    pub fn new() -> Self {
        // The energy of the impulse response: the modes against each other, then the taps.
        let against = |(p, g): (f64, f64)| modes().map(move |(q, h)| g * h / (1.0 - p * q));
        let mut energy: f64 = modes().flat_map(against).sum();
        for (delay, tap) in (0..).zip(TAPS) {
            energy += tap * (tap + 2.0 * modes().map(|(p, g)| g * p.powi(delay)).sum::<f64>());
        }
        Self { gain: (3.0 / energy).sqrt() }
    }
}

impl Algorithm for Kellet {
    /// The one-poles, and the last input.
    type State = ([f64; 6], f64);

    fn memory_frames(&self) -> f64 {
        decay_frames(POLES[0], FORGET_DB)
    }

    #[inline(always)]
    fn next(&self, (states, last): &mut Self::State, random: &mut Xorshift, _: i64) -> f32 {
        let white = f64::from(random.draw());
        *states = std::array::from_fn(|mode| POLES[mode] * states[mode] + FEEDS[mode] * white);
        let taps = TAPS[0] * white + TAPS[1] * std::mem::replace(last, white);
        ((states.iter().sum::<f64>() + taps) * self.gain) as f32
    }

    fn power_at(&self, cycles_per_frame: f64) -> f64 {
        let delay = Complex64::cis(-TAU * cycles_per_frame);
        let modes: Complex64 = modes().map(|(pole, feed)| feed / (1.0 - pole * delay)).sum();
        ((modes + TAPS[0] + TAPS[1] * delay) * self.gain).norm_sqr() / 3.0
    }
}
