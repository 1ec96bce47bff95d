//! Power by frequency, read as smoothed density or as third-octave bands.

use std::f64::consts::LN_2;

use crate::dsp::power_to_db;

/// Smoothing is never narrower than this, or the lowest octave would take minutes to settle.
const NARROWEST_SMOOTHING_HZ: f64 = 4.0;
/// -200 dB. Anything lower is silence.
const FLOOR_POWER: f64 = 1e-20;

#[derive(Clone)]
pub struct Spectrum {
    /// They add up to the whole.
    pub parts: Vec<Part>,
    pub nyquist_hz: f64,
}

#[derive(Clone)]
pub struct Part {
    pub bin_hz: f64,
    pub power: Vec<f64>,
}

/// A base-ten third-octave band.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    pub low_hz: f64,
    pub centre_hz: f64,
    pub high_hz: f64,
}

impl Band {
    /// The 31 bands from 20 Hz to 20 kHz.
    pub fn all() -> impl Iterator<Item = Self> {
        (13..=43).map(Self::numbered)
    }

    /// Band 30 is at 1 kHz.
    pub fn numbered(number: i32) -> Self {
        let hz = |offset: f64| 10_f64.powf((f64::from(number) + offset) / 10.0);
        Self { low_hz: hz(-0.5), centre_hz: hz(0.0), high_hz: hz(0.5) }
    }

    /// The round figure that the band goes by: 31.5 for 31.62.
    pub fn nominal_hz(self) -> f64 {
        const PREFERRED: [u32; 10] = [100, 125, 160, 200, 250, 315, 400, 500, 630, 800];
        let number = (10.0 * self.centre_hz.log10()).round() as u32;
        f64::from(PREFERRED[number as usize % 10] * 10_u32.pow(number / 10)) / 100.0
    }
}

impl Spectrum {
    /// Of one or more spectra with the same bins, each times its weight.
    pub fn sum(terms: &[(&Self, f64)]) -> Self {
        let mut sum = terms[0].0.clone();
        for (index, part) in sum.parts.iter_mut().enumerate() {
            for (bin, power) in part.power.iter_mut().enumerate() {
                *power = terms.iter().map(|(it, weight)| weight * it.parts[index].power[bin]).sum();
            }
        }
        sum
    }

    /// The mean square.
    pub fn total(&self) -> f64 {
        self.power(0.0, self.nyquist_hz)
    }

    /// One-sided power per hertz in dB, smoothed by a triangle that is `octaves` wide at half its
    /// height. `None` above half the sample rate.
    pub fn smoothed_db(&self, hz: f64, octaves: f64) -> Option<f64> {
        let reach_hz = (hz * octaves * LN_2).max(NARROWEST_SMOOTHING_HZ);
        let (low_hz, high_hz) = (hz - reach_hz, (hz + reach_hz).min(self.nyquist_hz));
        let area_up_to = |edge_hz: f64| {
            let offset_hz = edge_hz - hz;
            offset_hz - offset_hz * offset_hz.abs() / (2.0 * reach_hz)
        };
        (hz <= self.nyquist_hz).then(|| {
            let area = area_up_to(high_hz) - area_up_to(low_hz);
            to_db(self.weigh(low_hz, high_hz, area_up_to) / area)
        })
    }

    /// The RMS level in a band, in dB. `None` if its centre is above half the sample rate.
    pub fn band_db(&self, band: Band) -> Option<f64> {
        (band.centre_hz <= self.nyquist_hz).then(|| to_db(self.power(band.low_hz, band.high_hz)))
    }

    /// The mean square of what lies between two frequencies.
    pub fn power(&self, low_hz: f64, high_hz: f64) -> f64 {
        self.weigh(low_hz, high_hz.min(self.nyquist_hz), |edge_hz| edge_hz)
    }

    /// Integrates the density times a weight, given as its antiderivative so that a bin which
    /// lies partly inside counts in part.
    fn weigh(&self, low_hz: f64, high_hz: f64, area_up_to: impl Fn(f64) -> f64) -> f64 {
        let of_part = |part: &Part| {
            let bin_at = |hz: f64| (hz / part.bin_hz + 0.5) as usize;
            let mut below = area_up_to(low_hz);
            let mut sum = 0.0;
            for bin in bin_at(low_hz)..part.power.len().min(bin_at(high_hz) + 1) {
                let above = area_up_to(((bin as f64 + 0.5) * part.bin_hz).min(high_hz));
                sum += part.power[bin] * (above - below);
                below = above;
            }
            sum / part.bin_hz
        };
        self.parts.iter().map(of_part).sum()
    }
}

fn to_db(power: f64) -> f64 {
    power_to_db(power.max(FLOOR_POWER))
}
