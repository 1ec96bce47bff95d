//! Moves one voice's settings to their targets, a tick at a time.

use crate::dsp::ramp::{SMOOTHING_S, TICK_FRAMES};
use crate::settings::{Param, Settings};

const GLIDING: [Param; 14] = {
    use Param::*;
    [
        Rate,
        Density,
        Chaos,
        Slew,
        Slope,
        Leak,
        Lacunarity,
        Persistence,
        MotionRate,
        MotionDepth,
        LowCut,
        HighCut,
        Resonance,
        Width,
    ]
};

const SWITCHES: [Param; 8] = {
    use Param::*;
    [Type, Seed, Base, Octaves, Motion, MotionSource, Steepness, FullBand]
};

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
    target: Settings,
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
            length_ticks,
            ticks_left: 0,
            frames_left_in_tick: 0,
        }
    }

    /// Anything else takes a new voice and a crossfade.
    pub fn can_reach(&self, settings: &Settings) -> bool {
        let stages =
            |s: &Settings| (s.low_cut_hz.is_some(), s.high_cut_hz.is_some(), s.is_narrowed());
        stages(&self.target) == stages(settings)
            && !self.differs(&SWITCHES, settings)
            && !self.flips_cuts(settings)
    }

    /// Crossed cuts have a high make-up gain, and would overshoot if they glided far in one go.
    fn flips_cuts(&self, settings: &Settings) -> bool {
        let gap = |s: &Settings| Some(s.high_cut_hz? / s.low_cut_hz?);
        let gaps = gap(&self.now).zip(gap(settings));
        gaps.is_some_and(|(a, b)| a.min(b) < 1.0 && a.max(b) > a.min(b) * FARTHEST_FLIP)
    }

    pub fn go_to(&mut self, settings: &Settings) {
        if self.differs(&GLIDING, settings) {
            self.ticks_left = self.length_ticks;
        }
        self.target = *settings;
    }

    #[inline(always)]
    fn differs(&self, params: &[Param], settings: &Settings) -> bool {
        params
            .iter()
            .any(|param| param.get(&self.target) != param.get(settings) && param.affects(settings))
    }

    /// Whether no tick follows the current one.
    pub fn is_arriving(&self) -> bool {
        self.ticks_left == 0
    }

    #[inline]
    pub fn is_tick_due(&self) -> bool {
        self.frames_left_in_tick == 0 && self.ticks_left > 0
    }

    /// Moves `now` on. A tick must be due.
    pub fn start_tick(&mut self) {
        let before = std::mem::replace(&mut self.now, self.target);
        let share = f64::from(self.ticks_left).recip();
        self.ticks_left -= 1;
        self.frames_left_in_tick = TICK_FRAMES;
        for param in GLIDING {
            let (from, to) = (param.get(&before), param.get(&self.target));
            if from != to && self.ticks_left > 0 {
                let is_log = param.range().is_log();
                let next = if is_log {
                    from * (to / from).powf(share)
                } else {
                    from + (to - from) * share
                };
                param.set(&mut self.now, next);
            }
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
