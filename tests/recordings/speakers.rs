//! Simulated speakers and rooms, as analogue responses.

use std::f64::consts::{PI, TAU};

use realfft::num_complex::Complex64;

use crate::chain::{frames, impulse_of, spectrum};
use crate::measure::RATE_HZ;

pub const SIZE: usize = 1 << 15;

/// A response at each bin of a transform of [`SIZE`].
#[derive(Clone)]
pub struct Response(pub Vec<Complex64>);

/// SplitMix64, so that a seed always gives the same speaker.
pub struct Random(pub u64);

impl Random {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = [(30, 0xBF58_476D_1CE4_E5B9), (27, 0x94D0_49BB_1331_11EB)].into_iter();
        let bits =
            mixed.fold(self.0, |it, (shift, factor)| (it ^ it >> shift).wrapping_mul(factor));
        low + (high - low) * (bits >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn log_between(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.between(0.0, options.len() as f64) as usize]
    }
}

/// A Butterworth order, how often that filter is used, and the sign of the upper driver.
pub type Crossover = (i32, i32, f64);
pub const LINKWITZ_RILEY: Crossover = (2, 2, 1.0);
const CROSSOVERS: [Crossover; 9] = [
    (1, 1, 1.0),
    (1, 2, -1.0),
    (2, 1, -1.0),
    (3, 1, 1.0),
    (3, 1, -1.0),
    LINKWITZ_RILEY,
    LINKWITZ_RILEY,
    (3, 2, -1.0),
    (4, 2, 1.0),
];

fn butterworth(s: Complex64, order: i32) -> Complex64 {
    let pole = |k: i32| Complex64::cis(PI * f64::from(2 * k + order + 1) / f64::from(2 * order));
    (0..order).map(|k| (s - pole(k)).inv()).product()
}

impl Response {
    pub fn flat() -> Self {
        Self(vec![Complex64::ONE; SIZE / 2 + 1])
    }

    pub fn hz(bin: usize) -> f64 {
        (bin as f64 * RATE_HZ / SIZE as f64).max(0.1)
    }

    /// The filter takes `s` in hertz.
    fn through(mut self, filter: impl Fn(Complex64) -> Complex64) -> Self {
        self.0
            .iter_mut()
            .enumerate()
            .for_each(|(bin, it)| *it *= filter(Complex64::I * Self::hz(bin)));
        self
    }

    pub fn plus(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(sum, it)| *sum += it);
        self
    }

    pub fn gain(self, gain: f64) -> Self {
        self.through(|_| gain.into())
    }

    pub fn late(self, seconds: f64) -> Self {
        self.through(|s| (-TAU * s * seconds).exp())
    }

    pub fn low_pass(self, hz: f64, (order, times, _): Crossover) -> Self {
        self.through(|s| butterworth(s / hz, order).powi(times))
    }

    pub fn high_pass(self, hz: f64, (order, times, sign): Crossover) -> Self {
        self.through(|s| sign * butterworth(hz / s, order).powi(times))
    }

    /// With another driver under it, which is set back by so much.
    pub fn over_driver(self, hz: f64, crossover: Crossover, back_s: f64) -> Self {
        self.high_pass(hz, crossover).plus(&Self::flat().low_pass(hz, crossover).late(back_s))
    }

    pub fn two_way() -> Self {
        Self::flat()
            .over_driver(3000.0, LINKWITZ_RILEY, 0.0)
            .high_pass(60.0, (4, 1, 1.0))
            .low_pass(19e3, (2, 1, 1.0))
    }

    pub fn subwoofer() -> Self {
        Self::flat().high_pass(22.0, (2, 1, 1.0)).low_pass(100.0, LINKWITZ_RILEY)
    }

    /// Of one to three ways, with resonances, and with its woofer wired the right way round.
    pub fn speaker(random: &mut Random) -> Self {
        let mut speaker = Self::flat();
        let ways = [(1500.0, 4500.0, 1e-4), (200.0, 800.0, 2e-4)];
        for &(low_hz, high_hz, back_s) in &ways[..random.one_of(&[0, 1, 2])] {
            let (hz, crossover) = (random.log_between(low_hz, high_hz), random.one_of(&CROSSOVERS));
            speaker = speaker.over_driver(hz, crossover, random.between(-0.5, 1.0) * back_s);
        }
        for _ in 0..4 {
            let (hz, q, root) = (
                random.log_between(200.0, 12e3),
                random.log_between(0.7, 5.0),
                random.log_between(0.8, 1.25),
            );
            let section = |s: Complex64, gain: f64| (s / hz).powi(2) + s / hz * gain / q + 1.0;
            speaker = speaker.through(|s| section(s, root) / section(s, root.recip()));
        }
        let box_order = (random.one_of(&[2, 4]), 1, 1.0);
        speaker
            .high_pass(random.log_between(35.0, 100.0), box_order)
            .low_pass(random.log_between(14e3, 22e3), (2, 1, 1.0))
    }

    /// With six early reflections from 1 ms on, and a tail that falls by 60 dB in this time.
    pub fn in_room(mut self, decay_s: f64, random: &mut Random) -> Self {
        let mut taps = tail(decay_s, random.log_between(0.4, 1.6), random);
        taps[0] = 1.0;
        for _ in 0..6 {
            taps[frames(random.log_between(0.001, 0.02))] += random.between(0.05, 0.45) as f32;
        }
        self.0.iter_mut().zip(spectrum(&taps, SIZE)).for_each(|(own, room)| *own *= room);
        self
    }

    pub fn impulse(&self) -> Vec<f32> {
        impulse_of(self.0.clone(), SIZE)
    }

    /// The mean power of the third-octaves with these numbers.
    pub fn mean_db(&self, bands: std::ops::RangeInclusive<usize>) -> f64 {
        let levels_db = crate::chain::mean_squares_db(&self.impulse(), RATE_HZ);
        let powers = bands.clone().map(|band| 10_f64.powf(levels_db[band - 13] / 10.0));
        10.0 * (powers.sum::<f64>() / bands.count() as f64).log10()
    }
}

/// Of this RMS gain, swelling over its first 10 ms.
fn tail(decay_s: f64, gain: f64, random: &mut Random) -> Vec<f32> {
    let tap = |frame: usize| {
        let seconds = frame as f64 / RATE_HZ;
        random.between(-1.0, 1.0)
            * 10_f64.powf(-3.0 * seconds / decay_s)
            * (seconds / 0.01).min(1.0)
    };
    let taps: Vec<_> = (0..SIZE * 7 / 8).map(tap).collect();
    let norm = taps.iter().map(|it| it * it).sum::<f64>().sqrt();
    taps.iter().map(|it| (it * gain / norm) as f32).collect()
}
