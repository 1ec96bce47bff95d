//! The crossfade between two voices, shaped by their correlation so that the level holds.

use num_complex::Complex64;

use crate::dsp::ramp::CROSSFADE_S;
use crate::dsp::{Block, crossfade, warp};

/// Making up for more cancellation than this would lift either voice by over 1.2 dB.
const LEAST_CORRELATION: f32 = -0.5;
/// Frequencies at which two spectra are compared: about five to an octave.
const POINTS: usize = 56;
const LOWEST_HZ: f64 = 10.0;
const HIGHEST_HZ: f64 = 23_000.0;

/// How far a voice has come in, over all that are older.
#[derive(Clone, Copy, Default)]
pub struct Fade {
    frames_done: usize,
    /// With the voice before. `None` for unrelated noise.
    correlation: Option<f32>,
}

impl Fade {
    pub fn new(correlation: Option<f64>) -> Self {
        let correlation = correlation.map(|value| (value as f32).max(LEAST_CORRELATION));
        Self { frames_done: 0, correlation }
    }
}

pub struct Crossfade {
    /// The rising gain of a crossfade of constant power. Backwards, it is the falling one.
    rise: Vec<f32>,
}

impl Crossfade {
    pub fn new(sample_rate_hz: f64) -> Self {
        let frames = (CROSSFADE_S * sample_rate_hz) as usize;
        let rise = |frame| crossfade((frame as f64 + 0.5) / frames as f64).1 as f32;
        Self { rise: (0..frames).map(rise).collect() }
    }

    pub fn frames_left(&self, fade: &Fade) -> usize {
        self.rise.len() - fade.frames_done
    }

    /// Fades the next `frames` of `new` in over `mix`.
    pub fn mix(&self, fade: &mut Fade, frames: usize, new: &[Block], mix: &mut [Block]) {
        let rising = &self.rise[fade.frames_done..][..frames];
        let falling = &self.rise[..self.frames_left(fade)];
        for (mix, new) in mix.iter_mut().zip(new) {
            let gains = rising.iter().zip(falling.iter().rev());
            for ((mix, new), (&rise, &fall)) in mix.0.iter_mut().zip(&new.0).zip(gains) {
                let (rise, fall) = match fade.correlation {
                    None => (rise, fall),
                    Some(correlation) => {
                        // These gains sum to 1, which is right for equal waveforms.
                        let (rise, fall) = (rise * rise, fall * fall);
                        let make_up = 1.0 / (1.0 - 2.0 * (1.0 - correlation) * rise * fall).sqrt();
                        (rise * make_up, fall * make_up)
                    }
                };
                *mix = *mix * fall + new * rise;
            }
        }
        fade.frames_done += frames;
    }
}

/// A voice's response to white noise, at frequencies spaced evenly on a log scale.
pub struct Responses {
    cycles_per_frame: [f64; POINTS],
    pub warped: [f64; POINTS],
    pub values: [Complex64; POINTS],
}

impl Responses {
    pub fn new(sample_rate_hz: f64, at_cycles_per_frame: impl Fn(f64) -> Complex64) -> Self {
        let span = HIGHEST_HZ.min(0.48 * sample_rate_hz) / LOWEST_HZ;
        let ratio = span.powf(1.0 / POINTS as f64);
        let first = LOWEST_HZ / sample_rate_hz * ratio.sqrt();
        let cycles_per_frame = std::array::from_fn(|point| first * ratio.powi(point as i32));
        let (warped, values) =
            (cycles_per_frame.map(warp), cycles_per_frame.map(at_cycles_per_frame));
        Self { cycles_per_frame, warped, values }
    }

    /// Of one white noise through both.
    pub fn correlation(&self, other: &Self) -> f64 {
        let (mut cross, mut powers) = (0.0, [0.0; 2]);
        // On a log scale, each point stands for a band as wide as its frequency.
        for ((a, b), width) in self.values.iter().zip(other.values).zip(self.cycles_per_frame) {
            cross += width * (a * b.conj()).re;
            powers = [powers[0] + width * a.norm_sqr(), powers[1] + width * b.norm_sqr()];
        }
        if cross == 0.0 { 0.0 } else { cross / (powers[0] * powers[1]).sqrt() }
    }
}
