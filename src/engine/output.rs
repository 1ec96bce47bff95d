//! The last stage: level, channel choice and envelope, a ceiling that follows the level, and the
//! limit at ±1.

use fearless_simd::{Level, dispatch};

use super::switcher::Rendered;
use crate::dsp::{Block, clip, db_to_gain, ramp::Ramp};
use crate::noise::Format;
use crate::settings::Settings;

/// A weighting never raises the plain RMS past this, unless the level itself is higher.
pub const MOST_WEIGHTED_DB: f64 = -12.0;

pub struct Output {
    pub simd: Level,
    /// What `gains` aim for: the level in dB, and the channel.
    aim: Option<(f64, Option<u32>)>,
    /// One for each channel.
    pub gains: Vec<Ramp>,
    course: Block,
    is_limited: bool,
}

impl Output {
    pub fn new(format: Format, channels: usize) -> Self {
        let gains = vec![Ramp::new(0.0, format.sample_rate_hz); channels];
        Self { simd: format.simd, aim: None, gains, course: Block::SILENT, is_limited: false }
    }

    pub fn set(&mut self, settings: &Settings) {
        let aim = Some((settings.level_db, settings.channel));
        if std::mem::replace(&mut self.aim, aim) == aim {
            return;
        }
        let level = db_to_gain(settings.level_db) as f32;
        for (number, gain) in (1..).zip(&mut self.gains) {
            gain.go_to(if settings.channel.is_none_or(|chosen| chosen == number) {
                level
            } else {
                0.0
            });
        }
    }

    pub fn finish_ramps(&mut self) {
        self.gains.iter_mut().for_each(Ramp::finish);
    }

    #[cfg(feature = "plugin")]
    #[inline]
    pub fn skip(&mut self, frames: usize) {
        self.gains.iter_mut().for_each(|gain| gain.skip(frames));
    }

    /// How far a weighting may lift each of the next frames. It follows the gains as they move, so
    /// a falling level never meets a gain that is meant for where it ends.
    pub fn headroom(&mut self, frames: usize) -> &[f32] {
        let (most, headroom) = (db_to_gain(MOST_WEIGHTED_DB) as f32, &mut self.course.0[..frames]);
        headroom.fill(f32::MIN_POSITIVE);
        for ramp in &self.gains {
            (1..).zip(&mut *headroom).for_each(|(frame, gain)| *gain = gain.max(ramp.ahead(frame)));
        }
        headroom.iter_mut().for_each(|gain| *gain = (most / *gain).max(1.0));
        headroom
    }

    pub fn take_limited(&mut self) -> bool {
        std::mem::take(&mut self.is_limited)
    }

    #[inline]
    pub fn write(
        &mut self,
        &Rendered { blocks, frames, ceiling }: &Rendered,
        envelope: Option<&[f32]>,
        channels: &mut [impl AsMut<[f32]>],
        offset: usize,
    ) {
        let mut channels = channels.iter_mut();
        for (index, block) in blocks.iter().enumerate().take(self.gains.len()) {
            match channels.next() {
                Some(out) => self.write_channel(
                    index,
                    block,
                    ceiling,
                    envelope,
                    &mut out.as_mut()[offset..][..frames],
                ),
                None => self.gains[index].skip(frames),
            }
        }
    }

    fn write_channel(
        &mut self,
        index: usize,
        block: &Block,
        ceiling: f32,
        envelope: Option<&[f32]>,
        out: &mut [f32],
    ) {
        let (ramp, course) = (&mut self.gains[index], &mut self.course.0[..out.len()]);
        self.is_limited |= dispatch!(self.simd, _ => match (ramp.settled(), envelope) {
            (Some(gain), None) => {
                limit(block.0.iter().map(|sample| sample * gain), ceiling * gain, out)
            }
            _ => {
                match envelope {
                    Some(envelope) => course.copy_from_slice(&envelope[..out.len()]),
                    None => course.fill(1.0),
                }
                ramp.apply(course);
                let held = block.0.iter().map(|&sample| clip(sample, ceiling));
                limit(held.zip(&*course).map(|(sample, gain)| sample * gain), f32::MAX, out)
            }
        });
    }
}

/// Holds samples within `ceiling` and ±1, and says whether ±1 had to. Either is rare, so the first
/// pass only looks.
#[inline(always)]
fn limit(samples: impl Iterator<Item = f32>, ceiling: f32, out: &mut [f32]) -> bool {
    let mut largest_bits = 0;
    for (out, sample) in out.iter_mut().zip(samples) {
        *out = sample;
        largest_bits = sample.abs().to_bits().cast_signed().max(largest_bits);
    }
    let lower = ceiling.min(1.0);
    let is_over = largest_bits > lower.to_bits().cast_signed();
    if is_over {
        out.iter_mut().for_each(|sample| *sample = clip(*sample, lower));
    }
    is_over && ceiling > 1.0
}
