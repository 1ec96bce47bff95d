//! The envelope: a straight attack, and a release that falls as a cube to exact zero.

use crate::dsp::ramp::{CROSSFADE_S, SMOOTHING_S};
use crate::settings::{Settings, Trigger};

#[derive(Clone, Copy)]
struct Segment {
    from: f32,
    to: f32,
    frames_left: u32,
    length_frames: u32,
}

impl Segment {
    fn new(from: f32, to: f32, length_frames: u32) -> Self {
        Self { from, to, frames_left: length_frames, length_frames }
    }

    fn flat(value: f32) -> Self {
        Self::new(value, value, 0)
    }

    fn remaining(&self) -> f32 {
        self.frames_left as f32 / self.length_frames.max(1) as f32
    }

    fn value(&self) -> f32 {
        let remaining = self.remaining();
        self.to + (self.from - self.to) * if self.to == 0.0 { remaining.powi(3) } else { remaining }
    }

    fn next(&mut self) -> f32 {
        self.frames_left = self.frames_left.saturating_sub(1);
        self.value()
    }
}

pub struct Gate {
    sample_rate_hz: f64,
    trigger: Trigger,
    attack_frames: u32,
    release_frames: u32,
    segment: Segment,
    /// With the input as trigger, `segment` falls from its last peak and this rises towards that.
    followed: f32,
    /// Leaves the last value smoothly when the envelope is made to jump. Its `to` is not used.
    bridge: Segment,
    value: f32,
}

impl Gate {
    /// A closed gate, which takes its first trigger without a bridge.
    pub fn new(sample_rate_hz: f64, trigger: Trigger) -> Self {
        let value = if trigger == Trigger::Always { 1.0 } else { 0.0 };
        let (segment, bridge) = (Segment::flat(value), Segment::flat(value));
        Self {
            sample_rate_hz,
            trigger,
            attack_frames: 0,
            release_frames: 0,
            segment,
            followed: 0.0,
            bridge,
            value,
        }
    }

    /// `gain` is what the transport or the notes ask for, with 0 for closed.
    pub fn set(&mut self, settings: &Settings, gain: f32) {
        self.attack_frames = self.frames(settings.attack_ms / 1000.0);
        self.release_frames = self.frames(settings.release_ms / 1000.0);
        if self.trigger != settings.trigger {
            self.bridge_to(if settings.trigger == Trigger::Always { 1.0 } else { self.current() });
            self.trigger = settings.trigger;
        }
        let Segment { to, frames_left, .. } = self.segment;
        let smoothing_frames = self.frames(SMOOTHING_S);
        let length_frames = match (to > 0.0, gain > 0.0) {
            (_, false) => self.release_frames,
            (false, true) => self.attack_frames,
            // A new velocity while the gate is open.
            (true, true) => frames_left.min(self.attack_frames).max(smoothing_frames),
        };
        // A time that is shortened applies at once.
        if gain != to || frames_left > length_frames.max(smoothing_frames) {
            let least_frames = if gain == to { smoothing_frames } else { 0 };
            self.segment =
                Segment::new(self.segment.value(), gain, length_frames.max(least_frames));
        }
    }

    pub fn choke(&mut self) {
        self.bridge_to(0.0);
    }

    /// The envelope's value, if it will stay there until something is set.
    pub fn settled(&self) -> Option<f32> {
        let is_moving = self.segment.frames_left > 0 || self.bridge.frames_left > 0;
        (!is_moving && self.trigger != Trigger::Input).then_some(self.segment.to)
    }

    /// `peaks` is the input's magnitude, from 0 to 1.
    pub fn render(&mut self, peaks: &[f32], envelope: &mut [f32]) {
        // A one-pole that is within 5 % after the attack time.
        let rise = 1.0 - (-3.0 / self.attack_frames as f32).exp();
        for (out, &peak) in envelope.iter_mut().zip(peaks) {
            let mut value = self.segment.next();
            if self.trigger == Trigger::Input {
                if peak > value {
                    (self.segment, value) = (Segment::new(peak, 0.0, self.release_frames), peak);
                }
                self.followed = value.min(self.followed + (value - self.followed) * rise);
                value = self.followed;
            }
            self.bridge.frames_left = self.bridge.frames_left.saturating_sub(1);
            self.value = value + (self.bridge.from - value) * self.bridge.remaining();
            *out = self.value;
        }
    }

    /// A settled envelope is not rendered, so `value` may be out of date.
    fn current(&self) -> f32 {
        self.settled().unwrap_or(self.value)
    }

    fn bridge_to(&mut self, value: f32) {
        let last = self.current();
        self.bridge = Segment::new(last, 0.0, self.frames(CROSSFADE_S));
        (self.segment, self.followed, self.value) = (Segment::flat(value), value, last);
    }

    fn frames(&self, time_s: f64) -> u32 {
        (time_s * self.sample_rate_hz).round() as u32
    }
}
