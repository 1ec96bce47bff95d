//! Cuts the sound into bursts on the timeline, with raised-cosine edges and exact zeros between.

use super::stage::Stage;
use crate::dsp::{Block, phase::sine, ramp::SMOOTHING_S};
use crate::noise::{Format, Source, Span};
use crate::settings::{self, Settings};

pub struct Bursts {
    format: Format,
    /// An edge that glided past the current frame would click, so shapes crossfade instead: from
    /// `leaving` to `shape`, and after that to `wanted`.
    wanted: settings::Bursts,
    shape: settings::Bursts,
    leaving: settings::Bursts,
    fade_frames_left: u32,
}

impl Bursts {
    pub fn new(format: Format) -> Self {
        let [wanted, shape, leaving] = Default::default();
        Self { format, wanted, shape, leaving, fade_frames_left: 0 }
    }

    /// The burst's number and its gain, if they stay the same through these frames.
    fn steady(&self, span: &Span) -> Option<(i64, f32)> {
        let [(number, first), (last_number, last)] =
            [0, span.frames as i64 - 1].map(|frame| self.shape.locate(span.position + frame));
        let settings::Bursts { length_frames, edge_frames, .. } = self.shape;
        let is_open = first >= edge_frames && last < length_frames - edge_frames;
        let is_still = self.fade_frames_left == 0 && self.shape == self.wanted;
        (is_still && number == last_number && (is_open || first >= length_frames))
            .then_some((number, f32::from(is_open)))
    }

    fn next(&mut self, position: i64) -> (i64, f32) {
        let fade_frames = (SMOOTHING_S * self.format.sample_rate_hz) as u32;
        if self.fade_frames_left == 0 && self.shape != self.wanted {
            self.leaving = std::mem::replace(&mut self.shape, self.wanted);
            self.fade_frames_left = fade_frames;
        }
        let (number, since_frames) = self.shape.locate(position);
        let mut gain = gain_of(&self.shape, since_frames);
        if self.fade_frames_left > 0 {
            self.fade_frames_left -= 1;
            let share = self.fade_frames_left as f32 / fade_frames as f32;
            gain += (gain_of(&self.leaving, since_frames) - gain) * share;
        }
        (number, gain)
    }
}

impl Stage for Bursts {
    fn is_used(&self, settings: &Settings, _: &dyn Source) -> bool {
        settings.pulse_ms.is_some()
    }

    fn tune(&mut self, settings: &Settings, _: &dyn Source) {
        self.wanted = settings.bursts(self.format.sample_rate_hz).unwrap_or_default();
    }

    fn clear(&mut self) {
        self.shape = self.wanted;
        self.fade_frames_left = 0;
    }

    fn process(&mut self, span: &Span, blocks: &mut [Block]) {
        let (channels, shape) = (self.format.channels(), self.shape);
        let sounds =
            |number, channel| shape.channel_of(number, channels).is_none_or(|it| it == channel);
        if let Some((number, gain)) = self.steady(span) {
            for (channel, block) in blocks[..channels].iter_mut().enumerate() {
                if gain == 0.0 || !sounds(number, channel) {
                    block.0[..span.frames].fill(0.0);
                }
            }
            return;
        }
        for frame in 0..span.frames {
            let (number, gain) = self.next(span.position + frame as i64);
            for (channel, block) in blocks[..channels].iter_mut().enumerate() {
                let is_on = gain > 0.0 && sounds(number, channel);
                block.0[frame] = if is_on { block.0[frame] * gain } else { 0.0 };
            }
        }
    }

    fn work(&self) -> f64 {
        4.0
    }
}

fn gain_of(shape: &settings::Bursts, since_frames: f64) -> f32 {
    const QUARTER_TURN: f64 = (1_u64 << 62) as f64;
    match since_frames.min(shape.length_frames - since_frames) {
        _ if since_frames >= shape.length_frames => 0.0,
        inside if inside >= shape.edge_frames => 1.0,
        inside => sine((inside / shape.edge_frames * QUARTER_TURN) as u64).powi(2) as f32,
    }
}
