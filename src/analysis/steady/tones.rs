//! Finds steady tones in a spectrum, and takes them out of it.

use std::ops::RangeInclusive;

use crate::analysis::spectrum::Part;
use crate::analysis::statistics::{median, power_ratio_by_chance};
use crate::settings::Curve;

const LOWEST_HZ: f64 = 18.0;
/// A peak must be this many times the noise beside it, and this far beyond chance.
const LEAST_PROMINENCE: f64 = 3.0;
const DEVIATIONS: f64 = 6.5;
/// Of all the power. What lies 80 dB down is distortion or rounding.
const LEAST_SHARE: f64 = 1e-8;
/// How far a tone's main lobe reaches, and the noise beside it, in the spectrum's resolution.
const LOBE_REACH: f64 = 1.3;
const BESIDE_REACH: f64 = 4.0;
/// A strong tone has skirts, which end where they are no more than this many times what is beyond.
const SKIRT_RATIO: f64 = 2.0;

pub struct Tone {
    pub hz: f64,
    pub power: f64,
    bins: RangeInclusive<usize>,
    beside_bins: usize,
}

/// As many as a curve holds, and first those that stand out most. The rest stay as noise.
pub fn extract(part: &mut Part, resolution_hz: f64, windows: usize) -> Vec<Tone> {
    let bins_in = |reach: f64| (reach * resolution_hz / part.bin_hz).ceil() as usize;
    let (lobe, beside_bins) = (bins_in(LOBE_REACH), bins_in(BESIDE_REACH));
    let least_ratio = LEAST_PROMINENCE.max(power_ratio_by_chance(windows as f64, DEVIATIONS));
    let least_power = LEAST_SHARE * part.power.iter().sum::<f64>();
    let first = ((LOWEST_HZ / part.bin_hz) as usize).max(lobe + 2);
    let last = part.power.len().saturating_sub(lobe + 2);
    let stands_out = |power: &[f64], bin: usize| {
        let bins = bin - lobe..=bin + lobe;
        power[bin] > least_power
            && power[bins.clone()].iter().all(|&other| other <= power[bin])
            && {
                // Taking the higher side keeps the edge of a band of noise from counting.
                let [below, above] = beside(power, &bins, beside_bins);
                power[bin] > least_ratio * below.max(above)
            }
    };
    let mut peaks: Vec<_> = (first..last).filter(|&bin| stands_out(&part.power, bin)).collect();
    peaks.sort_by(|&a, &b| part.power[b].total_cmp(&part.power[a]));

    let mut rest = Part { bin_hz: part.bin_hz, power: part.power.clone() };
    let mut tones = Vec::new();
    for peak in peaks {
        // A side lobe goes with its tone.
        if stands_out(&rest.power, peak) {
            let tone = Tone::around(&rest, peak, lobe, beside_bins);
            tone.remove_from(&mut rest);
            tones.push(tone);
        }
    }
    tones.retain(|tone| tone.power > 0.0);
    tones.sort_by(|a, b| b.prominence(&rest).total_cmp(&a.prominence(&rest)));
    tones.truncate(Curve::MAX_TONES);
    tones.iter().for_each(|tone| tone.remove_from(part));
    tones
}

impl Tone {
    fn around(part: &Part, peak: usize, lobe: usize, beside_bins: usize) -> Self {
        let power = &part.power;
        let widest = (peak - 2).min(power.len() - 2 - peak).min(lobe + 8 * beside_bins);
        let ends_here = |reach: &usize| {
            let [below, above] = beside(power, &(peak - reach..=peak + reach), beside_bins);
            power[peak - reach] + power[peak + reach] < SKIRT_RATIO * (below + above)
        };
        let reach = (lobe..widest).find(ends_here).unwrap_or(widest.max(lobe));
        let bins = peak - reach..=peak + reach;
        let floor = floor_under(power, &bins, beside_bins);
        let (mut weight, mut moment) = (0.0, 0.0);
        for (bin, power) in power.iter().enumerate().skip(peak - lobe).take(2 * lobe + 1) {
            weight += (power - floor).max(0.0);
            moment += (power - floor).max(0.0) * bin as f64;
        }
        let power = power[bins.clone()].iter().map(|power| power - floor).sum();
        Self { hz: moment / weight * part.bin_hz, power, bins, beside_bins }
    }

    /// Leaves the noise that lies beside it.
    pub fn remove_from(&self, part: &mut Part) {
        let floor = floor_under(&part.power, &self.bins, self.beside_bins);
        part.power[self.bins.clone()].fill(floor);
    }

    /// Against the noise in a third of an octave around it, which is about what masks it.
    fn prominence(&self, noise: &Part) -> f64 {
        let bin = |ratio: f64| ((self.hz * ratio / noise.bin_hz) as usize).min(noise.power.len());
        self.power / noise.power[bin(0.89)..bin(1.12)].iter().sum::<f64>()
    }
}

/// The noise in a bin below these bins, and in one above.
fn beside(power: &[f64], bins: &RangeInclusive<usize>, count: usize) -> [f64; 2] {
    let (below, above) = (&power[..*bins.start()], &power[bins.end() + 1..]);
    [median(below.iter().rev().take(count).copied()), median(above.iter().take(count).copied())]
}

fn floor_under(power: &[f64], bins: &RangeInclusive<usize>, count: usize) -> f64 {
    beside(power, bins, count).iter().sum::<f64>() / 2.0
}
