//! Whether a recording's bands are those of a sound, allowing for chance.
//!
//! The sound is rendered and measured, so this holds for the types that theory has no spectrum for.

use super::levels::LevelReport;
use super::spectrum::Band;
use super::statistics::power_ratio_by_chance;
use super::welch::Welch;
use crate::Generator;
use crate::dsp::{db_to_power, power_to_db};

/// Bands this far under the strongest are not compared.
pub const DEPTH_DB: f64 = 20.0;
/// A true band strays further once in two thousand times.
const DEVIATIONS: f64 = 3.5;
/// The sound is rendered in this many takes, whose scatter shows how much sparse types vary.
const TAKES: usize = 12;
const TAKE_S: f64 = 10.0;
const BLOCK_FRAMES: usize = 4096;

/// One band of one channel.
pub struct Verdict {
    pub channel: usize,
    pub band: Band,
    pub expected_db: f64,
    /// Minus infinity for silence.
    pub measured_db: f64,
    pub lowest_db: f64,
    pub highest_db: f64,
}

impl Verdict {
    pub fn is_met(&self) -> bool {
        (self.lowest_db..=self.highest_db).contains(&self.measured_db)
    }
}

/// `generator` has the recording's sample rate and channels. One that it leaves silent gets no
/// verdicts.
pub fn compare(report: &LevelReport, generator: &mut Generator, tolerance_db: f64) -> Vec<Verdict> {
    let bands: Vec<_> =
        Band::all().filter(|band| band.centre_hz <= report.sample_rate_hz / 2.0).collect();
    let takes: Vec<_> = (0..TAKES).map(|_| take(report, generator, &bands)).collect();
    let mut verdicts = Vec::new();
    for (channel, levels) in report.channels.iter().enumerate() {
        let powers = |band: usize| takes.iter().map(move |take| take[channel][band]);
        let mean = |band| powers(band).sum::<f64>() / TAKES as f64;
        let strongest = (0..bands.len()).map(mean).fold(0.0, f64::max);
        for (index, &band) in bands.iter().enumerate() {
            let expected = mean(index);
            if expected <= strongest * db_to_power(-DEPTH_DB) {
                continue;
            }
            let squares = powers(index).map(|power| (power / expected - 1.0).powi(2));
            let seen_looks = (TAKES - 1) as f64 / squares.sum::<f64>();
            let looks_a_second = (band.high_hz - band.low_hz).min(seen_looks / TAKE_S);
            let looks = looks_a_second / (report.seconds.recip() + (TAKES as f64 * TAKE_S).recip());
            let limit_db = |sign: f64| {
                let chance = power_ratio_by_chance(looks.max(1.0), sign * DEVIATIONS);
                power_to_db(expected * chance.max(f64::EPSILON)) + sign * tolerance_db
            };
            verdicts.push(Verdict {
                channel,
                band,
                expected_db: power_to_db(expected),
                measured_db: levels.band_db(band).unwrap_or(f64::NEG_INFINITY),
                lowest_db: limit_db(-1.0),
                highest_db: limit_db(1.0),
            });
        }
    }
    verdicts
}

/// The power in each band of each channel, over the generator's next few seconds.
fn take(report: &LevelReport, generator: &mut Generator, bands: &[Band]) -> Vec<Vec<f64>> {
    let mut meters = vec![Welch::new(report.sample_rate_hz); report.channels.len()];
    let mut block = vec![vec![0.0; BLOCK_FRAMES]; meters.len()];
    for _ in 0..(TAKE_S * report.sample_rate_hz) as usize / BLOCK_FRAMES {
        generator.render(&mut block);
        meters.iter_mut().zip(&block).for_each(|(welch, samples)| welch.push(samples));
    }
    let powers = |welch: &mut Welch| {
        let spectrum = welch.finish();
        bands.iter().map(|band| spectrum.power(band.low_hz, band.high_hz)).collect()
    };
    meters.iter_mut().map(powers).collect()
}
