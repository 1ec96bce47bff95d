//! Moves one voice's settings to their targets, a tick at a time.

use crate::dsp::ramp::{SMOOTHING_S, TICK_FRAMES};
use crate::settings::{Change, Param, Settings};

/// Three octaves.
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
        let is_switched = |param: Param| match param.row().change {
            Change::Switch => true,
            Change::Glide => [&self.target, settings].iter().any(|it| param.is_off(it)),
            Change::Elsewhere => false,
        };
        !self.changes(settings).any(is_switched) && !self.flips_cuts(settings)
    }

    /// Crossed cuts have a high make-up gain, and would overshoot if they glided far in one go.
    fn flips_cuts(&self, settings: &Settings) -> bool {
        let gap = |s: &Settings| Some(s.high_cut_hz? / s.low_cut_hz?);
        let gaps = gap(&self.now).zip(gap(settings));
        gaps.is_some_and(|(a, b)| a.min(b) < 1.0 && a.max(b) > a.min(b) * FARTHEST_FLIP)
    }

    pub fn go_to(&mut self, settings: &Settings) {
        if self.changes(settings).any(Param::glides) {
            self.ticks_left = self.length_ticks;
        }
        self.target = *settings;
    }

    /// The parameters that differ from the target, and make a difference.
    fn changes(&self, settings: &Settings) -> impl Iterator<Item = Param> {
        let differing = Param::differing(&self.target, settings);
        differing.filter(|param| param.affects(settings, self.sample_rate_hz))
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
