//! Finds the stretches in which nothing is heard but the steady noise.
//!
//! Speech can hide under a rumble's level, so a stretch must be at the floor in every band.

use crate::analysis::fft::{Fft, hann, size_near};
use crate::analysis::statistics::{mean, median, quantile};

const STEP_S: f64 = 0.02;
/// A step is judged with this many on each side, which also keeps it clear of a word's edges.
const REACH_STEPS: usize = 2;
const SHORTEST_PAUSE_STEPS: usize = 5;
const EDGES_HZ: [f64; BANDS + 1] = [90.0, 300.0, 700.0, 1500.0, 3500.0, 8000.0, 16_000.0];
const BANDS: usize = 6;
/// Real noise is not quite steady. A pause may have this many times the floor's power, plus chance.
const LEEWAY: f64 = 1.5;
const DEVIATIONS: f64 = 3.0;
/// The first guess at the floor is from the steps between these ranks. The very quietest are often
/// fades.
const QUIETEST_SHARES: [f64; 2] = [0.03, 0.12];
/// A step with this share of the floor's power or less is such a fade.
const FADED_RATIO: f64 = 0.3;
const ROUNDS: usize = 3;
/// 32 MB, unless that is too few steps to find a floor in. When more has been kept, only pauses stay.
const MOST_SAMPLES: usize = 1 << 23;
const FEWEST_KEPT_STEPS: usize = 512;

type Powers = [f64; BANDS];

pub struct Pauses {
    bin_hz: f64,
    fft: Fft,
    window: Vec<f32>,
    pending: Vec<Vec<f32>>,
    steps: Vec<Step>,
    next_number: u64,
}

pub struct Step {
    pub samples: Vec<Vec<f32>>,
    /// One more than the last step's, unless there is a gap between them.
    number: u64,
    powers: Powers,
    /// The mean of `powers` around it, once its neighbours are known.
    around: Option<Powers>,
}

impl Pauses {
    pub fn new(sample_rate_hz: f64, channels: usize) -> Self {
        let size = size_near(STEP_S * sample_rate_hz);
        Self {
            bin_hz: sample_rate_hz / size as f64,
            fft: Fft::new(size),
            window: hann(size),
            pending: vec![Vec::new(); channels],
            steps: Vec::new(),
            next_number: 0,
        }
    }

    pub fn push(&mut self, block: &[Vec<f32>], ends_stretch: bool) {
        self.pending.iter_mut().zip(block).for_each(|(pending, more)| pending.extend(more));
        let size = self.fft.size();
        let count = self.pending.first().map_or(0, Vec::len) / size;
        for start in (0..count).map(|step| step * size) {
            self.add_step(self.pending.iter().map(|it| it[start..start + size].to_vec()).collect());
        }
        for pending in &mut self.pending {
            pending.drain(..if ends_stretch { pending.len() } else { count * size });
        }
        self.next_number += u64::from(ends_stretch);
        let most_steps = (MOST_SAMPLES / (size * self.pending.len())).max(FEWEST_KEPT_STEPS);
        if self.steps.len() > most_steps {
            let quiet = self.quiet_stretches().flatten().take(most_steps / 2);
            let kept: Vec<_> = quiet.map(|step| step.number).collect();
            self.steps.retain(|step| kept.binary_search(&step.number).is_ok());
        }
    }

    pub fn quiet_stretches(&self) -> impl Iterator<Item = &[Step]> {
        let judged = || self.steps.iter().filter(|step| step.around.is_some());
        let [low, high] =
            QUIETEST_SHARES.map(|share| quantile(judged().map(Step::loudness), share));
        let mut floor = floor_of(judged().filter(|step| (low..=high).contains(&step.loudness())));
        for _ in 0..ROUNDS {
            floor = floor_of(judged().filter(|step| self.is_quiet(step, &floor)));
        }
        let is_quiet = move |step: &Step| self.is_quiet(step, &floor);
        self.steps
            .chunk_by(move |a, b| a.number + 1 == b.number && is_quiet(a) && is_quiet(b))
            .filter(|stretch| stretch.len() >= SHORTEST_PAUSE_STEPS)
    }

    fn add_step(&mut self, samples: Vec<Vec<f32>>) {
        let mut powers = [f64::MIN_POSITIVE; BANDS];
        for samples in &samples {
            let offset = mean(samples);
            let bins = self.fft.forward_with(|buffer| {
                for ((windowed, sample), weight) in buffer.iter_mut().zip(samples).zip(&self.window)
                {
                    *windowed = (sample - offset) * weight;
                }
            });
            let bin_at = |hz: f64| ((hz / self.bin_hz).ceil() as usize).min(bins.len());
            for (power, edges_hz) in powers.iter_mut().zip(EDGES_HZ.windows(2)) {
                let band = &bins[bin_at(edges_hz[0])..bin_at(edges_hz[1])];
                *power += band.iter().map(|bin| f64::from(bin.norm()).powi(2)).sum::<f64>();
            }
        }
        self.steps.push(Step { samples, number: self.next_number, powers, around: None });
        self.next_number += 1;
        if let Some(last) = self.steps.last_chunk_mut::<{ 2 * REACH_STEPS + 1 }>()
            && last[0].number + last.len() as u64 == self.next_number
        {
            let mean =
                |band: usize| last.iter().map(|it| it.powers[band] / last.len() as f64).sum();
            last[REACH_STEPS].around = Some(std::array::from_fn(mean));
        }
    }

    fn is_quiet(&self, step: &Step, floor: &Powers) -> bool {
        let Some(around) = step.around else { return false };
        let is_at_floor = |band: usize| {
            // Under a Hann window, two bins make one look.
            let bins = (EDGES_HZ[band + 1] - EDGES_HZ[band]) / self.bin_hz;
            let looks = bins / 2.0 * (2 * REACH_STEPS + 1) as f64;
            around[band] <= floor[band] * (LEEWAY + DEVIATIONS / looks.sqrt())
        };
        (0..BANDS).all(is_at_floor) && step.loudness() > loudness(floor) + FADED_RATIO.ln()
    }
}

impl Step {
    fn loudness(&self) -> f64 {
        loudness(self.around.as_ref().unwrap_or(&self.powers))
    }
}

/// The mean logarithm, so that every band counts alike.
fn loudness(powers: &Powers) -> f64 {
    powers.iter().map(|power| power.ln()).sum::<f64>() / BANDS as f64
}

fn floor_of<'a>(steps: impl Iterator<Item = &'a Step>) -> Powers {
    let powers: Vec<_> = steps.filter_map(|step| step.around).collect();
    std::array::from_fn(|band| median(powers.iter().map(|powers| powers[band])))
}
