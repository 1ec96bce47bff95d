//! Moves one voice's settings to their targets, a tick at a time.

use crate::dsp::ramp::{SMOOTHING_S, TICK_FRAMES};
use crate::settings::{Change, Param, Settings};

/// Crossed cuts whose ratio changes by more than this, three octaves, crossfade instead.
const FARTHEST_FLIP: f64 = 8.0;

/// For each frame of a tick, the share of it that is still to come.
static REMAINING: [f32; TICK_FRAMES] = {
    let mut remaining = [0.0; TICK_FRAMES];
    let mut frame = 0;
    while frame < TICK_FRAMES {
        remaining[frame] = (TICK_FRAMES - 1 - frame) as f32 / TICK_FRAMES as f32;
        frame += 1;
    }
    remaining
};

pub struct Glide {
    /// Where the current tick ends.
    pub now: Settings,
    pub target: Settings,
    sample_rate_hz: f64,
    length_ticks: u32,
    ticks_left: u32,
    frames_left_in_tick: usize,
}

impl Glide {
    pub fn new(settings: &Settings, sample_rate_hz: f64) -> Self {
        let length_ticks = (SMOOTHING_S * sample_rate_hz / TICK_FRAMES as f64).ceil() as u32;
        Self {
            now: *settings,
            target: *settings,
            sample_rate_hz,
            length_ticks,
            ticks_left: 0,
            frames_left_in_tick: 0,
        }
    }

    /// Whether no switch has moved, and no number has gone to or from "off".
    pub fn can_reach(&self, settings: &Settings) -> bool {
        self.route_to(settings).is_some()
    }

    /// `None` if the settings cannot be reached, or else whether anything has to glide.
    fn route_to(&self, settings: &Settings) -> Option<bool> {
        let (mut has_to_glide, mut leaps) = (false, Leaps::default());
        for param in self.changes(settings) {
            match param.row().change {
                Change::Switch => return None,
                Change::Glide if param.is_off(&self.target) || param.is_off(settings) => {
                    return None;
                }
                Change::Glide => {
                    has_to_glide = true;
                    leaps.note(param, &self.target, settings);
                }
                Change::Elsewhere if param == Param::Level => {
                    leaps.note(param, &self.target, settings)
                }
                Change::Elsewhere => {}
            }
        }
        (!self.flips_cuts(settings) && leaps.count < 2).then_some(has_to_glide)
    }

    /// Crossed cuts have a high make-up gain, and would overshoot if they glided far in one go.
    fn flips_cuts(&self, settings: &Settings) -> bool {
        let gap = |s: &Settings| Some(s.high_cut_hz? / s.low_cut_hz?);
        let gaps = gap(&self.now).zip(gap(settings));
        gaps.is_some_and(|(a, b)| a.min(b) < 1.0 && a.max(b) > a.min(b) * FARTHEST_FLIP)
    }

    /// Starts a glide, unless the change needs a new voice.
    pub fn go_to(&mut self, settings: &Settings) -> bool {
        let Some(has_to_glide) = self.route_to(settings) else { return false };
        if has_to_glide {
            self.ticks_left = self.length_ticks;
        }
        self.target = *settings;
        true
    }

    /// The parameters that differ from the target, and make a difference.
    fn changes(&self, settings: &Settings) -> impl Iterator<Item = Param> {
        let differing = Param::differing(&self.target, settings);
        differing.filter(|param| param.affects(settings, self.sample_rate_hz))
    }

    /// After the current one.
    pub fn ticks_left(&self) -> u32 {
        self.ticks_left
    }

    /// Whether no tick follows the current one.
    #[inline]
    pub fn is_arriving(&self) -> bool {
        self.ticks_left == 0
    }

    /// Whether nothing that glides differs from the target.
    pub fn aims_at(&self, settings: &Settings) -> bool {
        !self.changes(settings).any(Param::glides)
    }

    /// Makes a tick due in which no setting moves, for a sweep.
    pub fn add_tick(&mut self) {
        self.ticks_left += 1;
    }

    /// Moves `now` on. The last tick must be over, and another must follow it.
    pub fn start_tick(&mut self) {
        let before = std::mem::replace(&mut self.now, self.target);
        let share = f64::from(self.ticks_left).recip();
        self.ticks_left -= 1;
        self.frames_left_in_tick = TICK_FRAMES;
        if self.ticks_left == 0 {
            return;
        }
        for param in Param::differing(&before, &self.target).filter(|param| param.glides()) {
            let (from, to) = (param.get(&before), param.get(&self.target));
            let next = if param.range().is_log() {
                from * (to / from).powf(share)
            } else {
                from + (to - from) * share
            };
            param.set(&mut self.now, next);
        }
    }

    /// What is left of the current tick, as in [`Span`](crate::noise::Span).
    #[inline]
    pub fn remaining(&self) -> Option<&'static [f32]> {
        (self.frames_left_in_tick > 0).then(|| &REMAINING[TICK_FRAMES - self.frames_left_in_tick..])
    }

    /// Says whether the glide ended with these frames.
    #[inline]
    pub fn advance(&mut self, frames: usize) -> bool {
        let was_gliding = self.frames_left_in_tick > 0;
        self.frames_left_in_tick = self.frames_left_in_tick.saturating_sub(frames);
        was_gliding && self.frames_left_in_tick == 0 && self.ticks_left == 0
    }
}

/// Counts the numbers that one change moves far, as loading a preset does. Several that glided at
/// once could pass through a much louder sound, as when a cut opens while the level falls.
#[derive(Default)]
struct Leaps {
    count: usize,
    transposition: Option<f64>,
}

impl Leaps {
    /// 3 dB for the level, and for the others an octave or a quarter of their range.
    fn note(&mut self, param: Param, before: &Settings, after: &Settings) {
        let (from, to, (min, max)) = (param.get(before), param.get(after), param.range().ends());
        let is_far = match param {
            Param::Level => (to - from).abs() > 3.0,
            _ if param.range().is_log() => from.max(to) > 2.0 * from.min(to),
            _ => (to - from).abs() > (max - min) / 4.0,
        };
        // A note moves all that it transposes by one ratio, and so counts once.
        let is_counted = is_far
            && param.row().is_transposed
            && self
                .transposition
                .replace(to / from)
                .is_some_and(|it| (it * from / to - 1.0).abs() < 1e-6);
        self.count += usize::from(is_far && !is_counted);
    }
}
