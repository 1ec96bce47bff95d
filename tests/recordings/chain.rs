//! What can happen to noise on its way to a recording, and the truth about it.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;
use serde_json::Value;

use crate::folder::number;
use crate::measure::{RATE_HZ, assert_near, fft, mono, power_db, rms_db};

pub fn frames(seconds: f64) -> usize {
    (seconds * RATE_HZ).round() as usize
}

pub fn sine(hz: f64, rms_db: f64, rate_hz: f64, frames: usize) -> Vec<f32> {
    let peak = 2_f64.sqrt() * 10_f64.powf(rms_db / 20.0);
    (0..frames).map(|frame| (peak * (TAU * hz * frame as f64 / rate_hz).sin()) as f32).collect()
}

pub fn scaled(samples: &[f32], gain: f32) -> Vec<f32> {
    samples.iter().map(|sample| sample * gain).collect()
}

pub fn delayed(samples: &[f32], frames: usize) -> Vec<f32> {
    [&vec![0.0; frames], samples].concat()
}

/// As long as the longer.
pub fn added(a: &[f32], b: &[f32]) -> Vec<f32> {
    let at = |samples: &[f32], index| samples.get(index).copied().unwrap_or(0.0);
    (0..a.len().max(b.len())).map(|index| at(a, index) + at(b, index)).collect()
}

/// With other pink noise this far under it.
pub fn noisy(samples: &[f32], depth_db: f64) -> Vec<f32> {
    let level_db = rms_db(samples) - depth_db;
    added(samples, &mono(&format!("seed=999 level={level_db:.2}"), RATE_HZ, samples.len()))
}

pub fn spectrum(samples: &[f32], size: usize) -> Vec<Complex64> {
    fft(samples.iter().map(|&sample| sample.into()), size)
}

/// Of `size` frames, whatever the number of bins.
fn samples_of(mut bins: Vec<Complex64>, size: usize, gain: f64) -> Vec<f32> {
    bins.resize(size / 2 + 1, Complex64::ZERO);
    (bins[0].im, bins[size / 2]) = (0.0, Complex64::ZERO);
    let mut samples = vec![0.0; size];
    RealFftPlanner::new().plan_fft_inverse(size).process(&mut bins, &mut samples).unwrap();
    samples.into_iter().map(|sample| (sample * gain) as f32).collect()
}

pub fn impulse_of(bins: Vec<Complex64>, size: usize) -> Vec<f32> {
    samples_of(bins, size, (size as f64).recip())
}

/// Each frame comes so many frames late, as a function of its time in seconds.
pub fn warped(samples: &[f32], lag_frames: impl Fn(f64) -> f64) -> Vec<f32> {
    const REACH: i64 = 24;
    let value = |frame: usize| {
        let place = frame as f64 - lag_frames(frame as f64 / RATE_HZ);
        let (below, part) = (place.floor() as i64, (place - place.floor()).max(1e-9));
        let sine = (PI * part).sin();
        let terms = (1 - REACH..=REACH).map(|tap| {
            let offset = part - tap as f64;
            let window = (1.0 - (offset / REACH as f64).powi(2)).powi(4);
            let sample = samples.get((below + tap) as usize).copied().unwrap_or(0.0);
            f64::from(sample) * window * if tap % 2 == 0 { sine } else { -sine } / (PI * offset)
        });
        terms.sum::<f64>() as f32
    };
    (0..samples.len()).map(value).collect()
}

pub fn convolved(samples: &[f32], impulse: &[f32]) -> Vec<f32> {
    let length = samples.len() + impulse.len();
    let size = length.next_multiple_of(1 << 16);
    let product =
        spectrum(samples, size).into_iter().zip(spectrum(impulse, size)).map(|(a, b)| a * b);
    samples_of(product.collect(), size, (size as f64).recip())[..length].to_vec()
}

/// Exactly, through the spectrum: `from` frames become `to`. Both are even, and hold the samples.
pub fn resampled(samples: &[f32], from: usize, to: usize) -> Vec<f32> {
    assert!(samples.len() <= from);
    samples_of(spectrum(samples, from), to, (from as f64).recip())[..samples.len() * to / from]
        .to_vec()
}

/// A speaker with a resonance, and reflections that fall 60 dB in half a second. Its peak is first.
pub fn room(seed: u32) -> Vec<f32> {
    let scatter = mono(&format!("type=white seed={seed} high_cut=9k"), RATE_HZ, frames(0.6));
    let resonance_hz = 300.0 * f64::from(seed % 7 + 1);
    let tap = |(frame, scatter): (usize, &f32)| {
        let seconds = frame as f64 / RATE_HZ;
        let reflections = if seconds > 0.002 { 0.17 * f64::from(*scatter) } else { 0.0 };
        let resonance = 0.02 * (TAU * resonance_hz * seconds).cos() * (-PI * 200.0 * seconds).exp();
        (0.25 * (f64::from(frame == 0) + resonance + reflections * 10_f64.powf(-6.0 * seconds)))
            as f32
    };
    scatter.iter().enumerate().map(tap).collect()
}

/// The centre of each third-octave, with its edges.
pub fn thirds() -> impl Iterator<Item = [f64; 3]> {
    (13..=43)
        .map(|band| [0.0, -0.5, 0.5].map(|offset| 10_f64.powf((f64::from(band) + offset) / 10.0)))
}

/// The mean of |X|² in each third-octave, from one long transform.
pub fn mean_squares_db(samples: &[f32], rate_hz: f64) -> Vec<f64> {
    let size = samples.len().next_power_of_two().max(1 << 19);
    let bins = spectrum(samples, size);
    let bin = |hz: f64| ((hz / rate_hz * size as f64).round() as usize).min(bins.len());
    let mean =
        |bins: &[Complex64]| bins.iter().map(Complex64::norm_sqr).sum::<f64>() / bins.len() as f64;
    thirds().map(|[_, low_hz, high_hz]| power_db(mean(&bins[bin(low_hz)..bin(high_hz)]))).collect()
}

/// The RMS level in each third-octave.
pub fn band_levels_db(samples: &[f32], rate_hz: f64) -> Vec<f64> {
    let level = |(db, [_, low_hz, high_hz]): (f64, [f64; 3])| {
        db + power_db(2.0 * (high_hz.min(rate_hz / 2.0) - low_hz) / rate_hz / samples.len() as f64)
    };
    mean_squares_db(samples, rate_hz).into_iter().zip(thirds()).map(level).collect()
}

/// As [`band_levels_db`], with 20 ms fades. Hard ends would spread the strong bands over the weak.
pub fn steady_levels_db(samples: &[f32], rate_hz: f64) -> Vec<f64> {
    let faded = samples.iter().enumerate().map(|(frame, sample)| {
        let inside_s = frame.min(samples.len() - 1 - frame) as f64 / rate_hz;
        sample * (PI / 2.0 * (inside_s / 0.02).min(1.0)).sin().powi(2) as f32
    });
    band_levels_db(&faded.collect::<Vec<_>>(), rate_hz)
}

/// `owner` is a channel of `analyse`, or a path of `measure`.
#[track_caller]
pub fn assert_bands(
    owner: &Value,
    expected_db: &[f64],
    span_hz: RangeInclusive<f64>,
    tolerance_db: f64,
) {
    let bands = owner["bands"].as_array().unwrap();
    assert_eq!(bands.len(), 31);
    for (band, &db) in bands.iter().zip(expected_db) {
        if span_hz.contains(&number(&band["hz"])) {
            assert_near(number(&band["db"]), db, tolerance_db, band);
        }
    }
}
