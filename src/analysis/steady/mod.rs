//! Learns the steady noise in a recording: its curve, tones, level and width.

mod fit;
mod pauses;
mod tones;

use std::f64::consts::FRAC_PI_2;

use self::pauses::Pauses;
use super::spectrum::Spectrum;
use super::welch::Welch;
use crate::dsp::power_to_db;
use crate::error::Error;
use crate::settings::{BASE_RATE_HZ, Curve, SAMPLE_RATES_HZ};

/// Samples that stand still for this long are digital silence.
const SHORTEST_SILENCE_S: f64 = 0.02;
const SHORTEST_SOUND_S: f64 = 0.25;
/// -144 dB, the lowest level that can be set.
const SILENT_POWER: f64 = 4e-15;
/// With more of its power than this above 24 kHz, a sound needs `full_band`.
const ULTRASONIC_SHARE: f64 = 0.02;

/// Which parts of the recording hold the noise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stretches {
    All,
    /// The quiet ones between speech.
    Pauses,
}

/// Pink noise with this curve and these settings sounds like the recording.
#[derive(Clone, Debug)]
pub struct Learned {
    pub curve: Curve,
    pub level_db: f64,
    pub width_percent: f64,
    pub full_band: bool,
    /// How much of the recording it was learned from.
    #[cfg(feature = "cli")]
    pub seconds: f64,
}

pub struct Learner {
    sample_rate_hz: f64,
    last_frame: Vec<f32>,
    /// How often `last_frame` has come again.
    repeats: usize,
    sound: Vec<Vec<f32>>,
    sound_frames: u64,
    pauses: Option<Pauses>,
    spectra: Spectra,
}

/// Of each channel, and of their sum, which shows how alike they are.
struct Spectra {
    channels: Vec<Welch>,
    sum: Welch,
    frames: u64,
}

impl Learner {
    pub fn new(sample_rate_hz: f64, channels: usize, stretches: Stretches) -> Self {
        let welch = Welch::new(sample_rate_hz);
        Self {
            sample_rate_hz,
            last_frame: vec![0.0; channels],
            repeats: usize::MAX,
            sound: vec![Vec::new(); channels],
            sound_frames: 0,
            pauses: (stretches == Stretches::Pauses).then(|| Pauses::new(sample_rate_hz, channels)),
            spectra: Spectra { channels: vec![welch.clone(); channels], sum: welch, frames: 0 },
        }
    }

    /// One slice for each channel, all of one length.
    pub fn push(&mut self, block: &[impl AsRef<[f32]>]) {
        for index in 0..block.first().map_or(0, |samples| samples.as_ref().len()) {
            let frame = || block.iter().map(|samples| samples.as_ref()[index]);
            if frame().eq(self.last_frame.iter().copied()) {
                self.repeats = self.repeats.saturating_add(1);
                continue;
            }
            let mut repeats = std::mem::take(&mut self.repeats);
            if repeats as f64 >= SHORTEST_SILENCE_S * self.sample_rate_hz {
                self.pass_on(true);
                repeats = 0;
            }
            for ((sound, last), sample) in
                self.sound.iter_mut().zip(&mut self.last_frame).zip(frame())
            {
                sound.resize(sound.len() + repeats, *last);
                sound.push(sample);
                *last = sample;
            }
        }
        self.pass_on(false);
    }

    /// The sound that has been pushed, without digital silence.
    pub fn seconds(&self) -> f64 {
        self.sound_frames as f64 / self.sample_rate_hz
    }

    /// The error says what is wrong with "it", the recording.
    pub fn finish(mut self) -> Result<Learned, Error> {
        let refuse = |why: &str| Err(Error::new(why.to_owned()));
        if !SAMPLE_RATES_HZ.contains(&self.sample_rate_hz) {
            return refuse("its sample rate is not within 1 to 768 kHz");
        } else if self.sound_frames <= 1 {
            return refuse("it holds only silence");
        } else if self.seconds() < SHORTEST_SOUND_S {
            return refuse(&format!("it holds less than {SHORTEST_SOUND_S} s of sound"));
        }
        if let Some(pauses) = self.pauses {
            for stretch in pauses.quiet_stretches() {
                stretch.iter().for_each(|step| self.spectra.push(&step.samples));
                self.spectra.end_stretch();
            }
        }
        let seconds = self.spectra.frames as f64 / self.sample_rate_hz;
        if seconds < SHORTEST_SOUND_S {
            return refuse("it has no pauses that are long enough to learn from");
        }
        self.spectra.learn()
    }

    fn pass_on(&mut self, ends_stretch: bool) {
        self.sound_frames += self.sound.first().map_or(0, Vec::len) as u64;
        match &mut self.pauses {
            Some(pauses) => pauses.push(&self.sound, ends_stretch),
            None => {
                self.spectra.push(&self.sound);
                if ends_stretch {
                    self.spectra.end_stretch();
                }
            }
        }
        self.sound.iter_mut().for_each(Vec::clear);
    }
}

impl Spectra {
    fn push(&mut self, block: &[Vec<f32>]) {
        let mut sum = vec![0.0; block.first().map_or(0, Vec::len)];
        for (welch, samples) in self.channels.iter_mut().zip(block) {
            welch.push(samples);
            sum.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
        }
        self.sum.push(&sum);
        self.frames += sum.len() as u64;
    }

    fn end_stretch(&mut self) {
        self.channels.iter_mut().chain([&mut self.sum]).for_each(Welch::end_stretch);
    }

    fn learn(mut self) -> Result<Learned, Error> {
        let total = |spectrum: &Spectrum| spectrum.power(0.0, spectrum.nyquist_hz);
        let spectra = self.channels.iter_mut().map(Welch::finish);
        let mut sounding: Vec<_> = spectra.filter(|it| total(it) > SILENT_POWER).collect();
        let count = sounding.len() as f64;
        let mut noise = sounding.pop().ok_or(Error::new("it holds only silence".to_owned()))?;
        for (bin, power) in noise.parts[0].power.iter_mut().enumerate() {
            let others: f64 = sounding.iter().map(|other| other.parts[0].power[bin]).sum();
            *power = (*power + others) / count;
        }
        let power = total(&noise);
        let full_band = noise.nyquist_hz > BASE_RATE_HZ / 2.0
            && noise.power(BASE_RATE_HZ / 2.0, noise.nyquist_hz) > ULTRASONIC_SHARE * power;

        let mut sum = self.sum.finish();
        let tones =
            tones::extract(&mut noise.parts[0], self.sum.resolution_hz(), self.sum.windows());
        tones.iter().for_each(|tone| tone.remove_from(&mut sum.parts[0]));
        // The sum of n channels has n + n (n - 1) ρ times the power of one. Mono has no width.
        let correlation = if count > 1.0 {
            (total(&sum) / total(&noise) / count - 1.0) / (count - 1.0)
        } else {
            1.0
        };

        let rounded = |value: f64| (value * 100.0).round() / 100.0 + 0.0;
        let tones = tones.iter().map(|tone| {
            (rounded(tone.hz), rounded(power_to_db(tone.power / power)).clamp(-144.0, 0.0))
        });
        Ok(Learned {
            curve: fit::curve_for_pink(&noise, full_band)?.with_tones(tones)?,
            level_db: rounded(power_to_db(power)).min(0.0),
            width_percent: (100.0 * correlation.clamp(0.0, 1.0).sqrt().acos() / FRAC_PI_2).round(),
            full_band,
            #[cfg(feature = "cli")]
            seconds: self.frames as f64 / (2.0 * noise.nyquist_hz),
        })
    }
}
