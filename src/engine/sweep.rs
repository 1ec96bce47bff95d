//! How far the envelope, the sway and the LFO have moved one voice's cuts and band.
//!
//! The filters follow a tick at a time. The ticks of the sway and the LFO are fixed on the timeline,
//! so that a seek gives the same samples as playing through.

use super::lfo::Lfo;
use super::pre_roll::Run;
use crate::dsp::{BLOCK_FRAMES, ramp::TICK_FRAMES};
use crate::noise::random_lfo::RandomLfo;
use crate::settings::{Band, Settings};

const SWAY_DB_PER_OCTAVE: f64 = 12.0;
/// Designing the filters again takes about 6 µs a tick. This is that for a frame, in the unit of [`Cost`](crate::noise::source::Cost).
const WORK: f64 = 200.0;
/// What an LFO is charged instead, on the cuts and on the band. It is about twice the true cost, which
/// keeps a live start under 5 % of its block.
const LFO_WORKS: [f64; 2] = [400.0, 800.0];

#[derive(Default)]
pub struct Sweep {
    /// Where the current tick ends.
    pub octaves: f64,
    /// The envelope's part of that.
    envelope_octaves: f32,
    /// `None` unless there is a sway, and a filter for it to move.
    random_lfo: Option<RandomLfo>,
    /// The LFO's value where the tick ends. `None` unless it moves a filter.
    pub lfo_value: Option<f32>,
    /// How long the filters remember at either end of the LFO's reach, at most.
    pub lfo_memory_frames: f64,
}

impl Sweep {
    pub fn new(settings: &Settings, sample_rate_hz: f64) -> Self {
        Self {
            random_lfo: settings.sways_filters().then(|| RandomLfo::new(settings, sample_rate_hz)),
            lfo_value: settings.lfo_moves_filters().then_some(0.0),
            ..Self::default()
        }
    }

    /// The frames from this position until a tick is due. `envelope` is in octaves, one for each
    /// frame, or empty for none.
    #[inline]
    pub fn frames_at_rest(&self, position: i64, envelope: &[f32], lfo: &Lfo) -> usize {
        let until_envelope = match envelope {
            [] => (self.envelope_octaves != 0.0).then_some(0),
            _ => envelope.iter().position(|&octaves| octaves != self.envelope_octaves),
        };
        let until_tick = match (-position).rem_euclid(TICK_FRAMES as i64) as usize {
            _ if self.is_still() => BLOCK_FRAMES,
            0 if self.random_lfo.is_none()
                && self.lfo_value == Some(lfo.at(position + TICK_FRAMES as i64)) =>
            {
                TICK_FRAMES
            }
            frames => frames,
        };
        until_envelope.unwrap_or(BLOCK_FRAMES).min(until_tick)
    }

    /// Takes the envelope as it is now, and the sway and the LFO as they are at this position.
    pub fn go_to(&mut self, settings: &Settings, position: i64, envelope: &[f32], lfo: &Lfo) {
        self.envelope_octaves = envelope.first().copied().unwrap_or(0.0);
        self.lfo_value = self.lfo_value.map(|_| lfo.at(position));
        let course = self.random_lfo.map_or(0.0, |random_lfo| random_lfo.at(position));
        self.octaves = f64::from(self.envelope_octaves)
            + course * reach_octaves(settings)
            + self.lfo_value.map_or(0.0, f64::from) * settings.lfo_filter_octaves;
    }

    /// The stages' pre-roll, given that for filters that stand still.
    pub fn pre_roll(&self, settings: &Settings, still: Run) -> Run {
        if self.is_still() {
            return still;
        }
        let lfo_work = LFO_WORKS[usize::from(settings.band != Band::Off)];
        let work = if self.lfo_value.is_some() { lfo_work } else { WORK };
        // A filter remembers for longer where the sway has lowered it.
        let stretch = (2.0 * reach_octaves(settings)).exp2().min(4.0);
        Run {
            frames: still.frames.max(self.lfo_memory_frames) * stretch + 2.0 * TICK_FRAMES as f64,
            work_per_frame: still.work_per_frame + work,
        }
    }

    /// Whether only an envelope could move the filters.
    #[inline]
    fn is_still(&self) -> bool {
        self.random_lfo.is_none() && self.lfo_value.is_none()
    }
}

fn reach_octaves(settings: &Settings) -> f64 {
    settings.sway_db.unwrap_or(0.0) / SWAY_DB_PER_OCTAVE
}
