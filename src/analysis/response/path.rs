//! The response from one played channel to one recorded channel.

use std::f64::consts::{LOG10_2, TAU};
use std::ops::Range;

use num_complex::{Complex32, Complex64};

use super::samples::copy_from;
use super::solver::Unknown;
use super::whiten::Density;
use crate::analysis::fft::{Fft, size_near};
use crate::analysis::sinc;
use crate::analysis::spectrum::Band;
use crate::analysis::statistics::power_ratio_by_chance;
#[cfg(feature = "cli")]
use crate::dsp::db_to_power;
use crate::dsp::power_to_db;

/// The response is kept in cells of equal width in log frequency, 24 to a third-octave.
const CELLS_PER_DECADE: f64 = 240.0;
const LOWEST_HZ: f64 = 10.0;
pub const THIRD_OCTAVES: f64 = 0.1 / LOG10_2;
/// Under this, there is more of other sound than of the noise.
pub const LOW_COHERENCE: f64 = 0.5;
/// Nothing is trusted this far under the recording, where the fit's own error lies.
const PRECISION: f64 = 1e-9;
/// A path is real if some band has this many times the power that noise would give it, and is this
/// far beyond chance.
const LEAST_RATIO: f64 = 1.5;
const DEVIATIONS: f64 = 6.0;
const PEAK_TAPS: usize = 32;
const PEAK_STEPS: u32 = 64;

pub struct Path {
    /// Channels count from 0.
    pub played: usize,
    #[cfg(feature = "cli")]
    pub recorded: usize,
    /// When the first played frame arrives in the recording, by the impulse response's largest peak.
    pub delay_s: f64,
    /// Whether that peak is negative.
    pub is_inverted: bool,
    /// The RMS of this noise in the recording, against its RMS as it was played.
    pub gain_db: f64,
    /// This noise's share of the power of itself and of what no path explains.
    pub coherence: f64,
    #[cfg(feature = "cli")]
    pub impulse: super::impulse::Impulse,
    /// The length of the impulse response.
    pub(super) seconds: f64,
    pub(super) cells: Vec<Option<Cell>>,
}

pub struct Point {
    /// The mean of |H|², less what noise adds. Where noise hides it, the most that it could be.
    pub db: f64,
    /// With the delay taken out.
    pub phase_degrees: f64,
    pub coherence: f64,
}

/// Integrals over frequency.
#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    width_hz: f64,
    /// Of |H|².
    power: f64,
    /// Of what noise adds to that.
    bias: f64,
    /// Of the unexplained density against the played one.
    noise: f64,
    /// Of H, with the delay taken out.
    phasor: Complex64,
    /// The played density.
    weight: f64,
}

/// A fitted response, and what is needed to judge it. All but `as_played` are whitened.
pub(super) struct Estimate<'a> {
    pub unknown: &'a Unknown<'a>,
    pub sample_rate_hz: f64,
    pub top_cycles: f64,
    pub as_played: &'a Density,
    pub played: &'a Density,
    pub recorded: &'a Density,
    pub residual: &'a Density,
    pub frames: f64,
    /// Rows less all the taps that were fitted.
    pub free_frames: f64,
}

impl Path {
    /// `None` if noise alone could have given it. The delay is the peak's lag.
    pub(super) fn new(estimate: &Estimate) -> Option<Self> {
        let Estimate { unknown, sample_rate_hz, .. } = *estimate;
        let taps = &unknown.taps;
        let size = (2 * taps.len()).next_power_of_two().max(size_near(2.0 * sample_rate_hz));
        let mut fft = Fft::new(size);
        let (bins, bin_hz) = (fft.forward(taps).to_vec(), sample_rate_hz / size as f64);
        let seconds = taps.len() as f64 / sample_rate_hz;
        let cells = estimate.cells(&bins, 0.0);
        let stands_out = |cell: Cell| {
            let chance = power_ratio_by_chance((cell.width_hz * seconds).max(1.0), DEVIATIONS);
            cell.power > chance.max(LEAST_RATIO) * cell.bias
        };
        Band::all()
            .filter_map(|band| sum(&cells, band.centre_hz, THIRD_OCTAVES))
            .find(|&it| stands_out(it))?;

        // Where little was played or heard, the fit is noise, which would bury the peak.
        let trust = |index: usize| {
            let cell = sum(&cells, edge_hz(index as f64 + 0.5), THIRD_OCTAVES);
            cell.map_or(0.0, |cell| {
                (1.0 - (LEAST_RATIO * cell.bias / cell.power).powi(2)).max(0.0) as f32
            })
        };
        let trusts: Vec<_> = (0..cells.len()).map(trust).collect();
        let cleaned = fft.inverse_with(|cleaned| {
            for (index, (cleaned, bin)) in cleaned.iter_mut().zip(&bins).enumerate() {
                let cell = cell_at(index as f64 * bin_hz) as usize;
                *cleaned = bin * trusts.get(cell).or(trusts.last()).unwrap_or(&0.0);
            }
        });
        let (peak_frames, height) = largest_peak(&cleaned[..taps.len()]);
        let mut path = Self {
            played: unknown.source.channel,
            #[cfg(feature = "cli")]
            recorded: 0,
            delay_s: (unknown.first_lag as f64 + peak_frames) / sample_rate_hz,
            is_inverted: height < 0.0,
            gain_db: 0.0,
            coherence: 0.0,
            #[cfg(feature = "cli")]
            impulse: super::impulse::Impulse {
                samples: cleaned[..taps.len()].to_vec(),
                sample_rate_hz,
                peak_frames,
            },
            seconds,
            cells: estimate.cells(&bins, peak_frames),
        };
        path.sum_up();
        Some(path)
    }

    /// Over `width_octaves` around `hz`. `None` where too little was played or could be recorded.
    pub fn at(&self, hz: f64, width_octaves: f64) -> Option<Point> {
        let cell = sum(&self.cells, hz, width_octaves)?;
        let signal = (cell.power - cell.bias).max(0.0);
        let scatter = cell.bias / (cell.width_hz * self.seconds).max(1.0).sqrt();
        Some(Point {
            db: power_to_db(signal.max(scatter) / cell.width_hz),
            phase_degrees: cell.phasor.arg().to_degrees(),
            coherence: signal / (signal + cell.noise),
        })
    }

    /// Takes out a microphone's response. The delay and the phase stay as they are.
    #[cfg(feature = "cli")]
    pub fn subtract(&mut self, curve: &crate::settings::Curve) {
        for (index, cell) in self.cells.iter_mut().enumerate() {
            let Some(cell) = cell else { continue };
            let factor = db_to_power(-curve.db_at(edge_hz(index as f64 + 0.5)));
            [&mut cell.power, &mut cell.bias, &mut cell.noise]
                .into_iter()
                .for_each(|it| *it *= factor);
        }
        self.impulse.subtract(curve);
        self.sum_up();
    }

    fn sum_up(&mut self) {
        let (mut played, mut signal, mut noise) = (0.0, 0.0, 0.0);
        for cell in self.cells.iter().flatten() {
            played += cell.weight * cell.width_hz;
            signal += cell.weight * (cell.power - cell.bias);
            noise += cell.weight * cell.noise;
        }
        let signal = signal.max(PRECISION * noise);
        self.gain_db = power_to_db(signal / played);
        self.coherence = signal / (signal + noise);
    }
}

impl Estimate<'_> {
    fn cells(&self, bins: &[Complex32], peak_frames: f64) -> Vec<Option<Cell>> {
        let size = 2.0 * (bins.len() - 1) as f64;
        let (bin_hz, top_hz) = (self.sample_rate_hz / size, self.top_cycles * self.sample_rate_hz);
        let turn = Complex64::cis(TAU * peak_frames / size);
        let cell = |index: usize| {
            let span = edge_hz(index as f64)..edge_hz(index as f64 + 1.0).min(top_hz);
            let centre_cycles = span.start.midpoint(span.end) / self.sample_rate_hz;
            if self.unknown.source.shortfall(centre_cycles) > 0.0 {
                return None;
            }
            let mut cell = Cell { weight: self.as_played.at(centre_cycles), ..Cell::default() };
            let covered =
                nearest(span.start / bin_hz)..bins.len().min(nearest(span.end / bin_hz) + 1);
            let mut advance = turn.powu(covered.start as u32);
            for index in covered {
                let width_hz =
                    overlap(&span, (index as f64 - 0.5) * bin_hz..(index as f64 + 0.5) * bin_hz);
                let response = Complex64::new(bins[index].re.into(), bins[index].im.into());
                let cycles = index as f64 / size;
                // The fit has taken a part of the noise, which is put back.
                let residual = self.residual.at(cycles) * self.frames / self.free_frames;
                let noise =
                    residual.max(PRECISION * self.recorded.at(cycles)) / self.played.at(cycles);
                cell.width_hz += width_hz;
                cell.power += width_hz * response.norm_sqr();
                cell.noise += width_hz * noise;
                cell.phasor += width_hz * response * advance;
                advance *= turn;
            }
            cell.bias = cell.noise * self.unknown.taps.len() as f64 / self.free_frames;
            Some(cell).filter(|cell| cell.noise.is_normal())
        };
        (0..cell_at(top_hz).ceil() as usize).map(cell).collect()
    }
}

fn edge_hz(cells: f64) -> f64 {
    LOWEST_HZ * 10_f64.powf(cells / CELLS_PER_DECADE)
}

fn cell_at(hz: f64) -> f64 {
    CELLS_PER_DECADE * (hz / LOWEST_HZ).log10()
}

fn nearest(position: f64) -> usize {
    position.round() as usize
}

fn overlap(a: &Range<f64>, b: Range<f64>) -> f64 {
    (a.end.min(b.end) - a.start.max(b.start)).max(0.0)
}

/// `None` unless the cell at `hz` was measured.
fn sum(cells: &[Option<Cell>], hz: f64, width_octaves: f64) -> Option<Cell> {
    let (centre, reach) =
        (cell_at(hz), (width_octaves * LOG10_2 * CELLS_PER_DECADE / 2.0).max(0.6));
    cells.get((centre >= 0.0).then_some(centre as usize)?)?.as_ref()?;
    let covered = cells.iter().take(nearest(centre + reach)).skip(nearest(centre - reach));
    covered.flatten().copied().reduce(|a, b| Cell {
        width_hz: a.width_hz + b.width_hz,
        power: a.power + b.power,
        bias: a.bias + b.bias,
        noise: a.noise + b.noise,
        phasor: a.phasor + b.phasor,
        ..a
    })
}

/// Its place in frames and its value, between the samples too.
fn largest_peak(taps: &[f32]) -> (f64, f32) {
    let fraction = |step: u32| f64::from(step) / f64::from(PEAK_STEPS);
    let kernels: Vec<_> =
        (0..PEAK_STEPS).map(|step| sinc::kernel(PEAK_TAPS, fraction(step), 1.0)).collect();
    let least = 0.5 * taps.iter().fold(0.0, |peak: f32, tap| peak.max(tap.abs()));
    let mut best = (0.0, 0.0_f32);
    for (index, pair) in taps.windows(2).enumerate() {
        if pair.iter().any(|tap| tap.abs() > least) {
            let mut window = [0.0; PEAK_TAPS];
            copy_from(taps, index as i64 + 1 - PEAK_TAPS as i64 / 2, &mut window);
            for (step, kernel) in (0..).zip(&kernels) {
                let value = sinc::apply(kernel, &window);
                if value.abs() > best.1.abs() {
                    best = (index as f64 + fraction(step), value);
                }
            }
        }
    }
    best
}
