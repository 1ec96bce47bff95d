//! Levels, bands and correlations of a whole recording, in constant memory.

mod loudness;

use self::loudness::Loudness;
use super::slope::{self, Slope};
use super::spectrum::{Band, Spectrum};
use super::statistics::{dot, sum};
use super::true_peak::TruePeak;
use super::welch::Welch;
use crate::dsp::power_to_db;

/// A band at or under this is silent.
const SILENT_DB: f64 = -200.0;
/// A variance under this share of the mean square is the rounding error of pure DC.
const LEAST_VARIANCE: f64 = 1e-12;

pub struct Survey {
    sample_rate_hz: f64,
    frames: u64,
    meters: Vec<Meters>,
    /// For each channel, the sums of its products with itself and with those before it.
    products: Vec<Vec<f64>>,
}

struct Meters {
    sum: f64,
    peaks: TruePeak,
    loudness: Loudness,
    welch: Welch,
}

pub struct LevelReport {
    pub sample_rate_hz: f64,
    pub seconds: f64,
    pub channels: Vec<Levels>,
    /// Of each channel with each, without DC. `None` where one of the two is silent.
    pub correlation: Vec<Vec<Option<f64>>>,
}

/// A level of silence is `None`.
pub struct Levels {
    /// With DC, as other meters have it.
    pub rms_db: Option<f64>,
    pub peak_db: Option<f64>,
    pub true_peak_db: Option<f64>,
    pub dc: f64,
    /// Gated, and of this channel alone.
    pub lufs: Option<f64>,
    pub spectrum: Spectrum,
}

impl Survey {
    pub fn new(sample_rate_hz: u32, channels: usize) -> Self {
        let welch = Welch::new(sample_rate_hz.into());
        let meters = (0..channels).map(|_| Meters {
            sum: 0.0,
            peaks: TruePeak::new(sample_rate_hz),
            loudness: Loudness::new(sample_rate_hz),
            welch: welch.clone(),
        });
        Self {
            sample_rate_hz: sample_rate_hz.into(),
            frames: 0,
            meters: meters.collect(),
            products: (1..=channels).map(|count| vec![0.0; count]).collect(),
        }
    }

    pub fn push(&mut self, block: &[&[f32]]) {
        self.frames += block[0].len() as u64;
        for ((meters, products), samples) in
            self.meters.iter_mut().zip(&mut self.products).zip(block)
        {
            meters.sum += sum(samples);
            meters.peaks.push(samples);
            meters.loudness.push(samples);
            meters.welch.push(samples);
            products.iter_mut().zip(block).for_each(|(total, other)| *total += dot(samples, other));
        }
    }

    pub fn finish(self) -> LevelReport {
        let frames = self.frames.max(1) as f64;
        let means: Vec<_> = self.meters.iter().map(|meters| meters.sum / frames).collect();
        let product = |a: usize, b: usize| self.products[a.max(b)][a.min(b)] / frames;
        let covariance = |a: usize, b: usize| product(a, b) - means[a] * means[b];
        let variance = |a| Some(covariance(a, a)).filter(|&it| it > LEAST_VARIANCE * product(a, a));
        let correlation =
            |a, b| Some((covariance(a, b) / (variance(a)? * variance(b)?).sqrt()).clamp(-1.0, 1.0));
        let row = |a| (0..means.len()).map(|b| correlation(a, b)).collect();

        let level_db = |power: f64| (power > 0.0).then(|| power_to_db(power));
        let channels = self.meters.into_iter().enumerate().map(|(index, mut meters)| {
            let [peak_db, true_peak_db] =
                meters.peaks.take().map(|peak| level_db(f64::from(peak).powi(2)));
            Levels {
                rms_db: level_db(product(index, index)),
                peak_db,
                true_peak_db,
                dc: means[index],
                lufs: meters.loudness.lufs(),
                spectrum: meters.welch.finish(),
            }
        });
        LevelReport {
            sample_rate_hz: self.sample_rate_hz,
            seconds: self.frames as f64 / self.sample_rate_hz,
            channels: channels.collect(),
            correlation: (0..means.len()).map(row).collect(),
        }
    }
}

impl Levels {
    pub fn crest_db(&self) -> Option<f64> {
        Some(self.peak_db? - self.rms_db?)
    }

    /// Also `None` above half the sample rate.
    pub fn band_db(&self, band: Band) -> Option<f64> {
        self.spectrum.band_db(band).filter(|&db| db > SILENT_DB)
    }

    pub fn slope(&self) -> Option<Slope> {
        slope::fit(&self.spectrum, 0.0..=f64::INFINITY)
    }
}
