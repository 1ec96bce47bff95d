//! Cuts the sound into bursts on the timeline, with raised-cosine edges and exact zeros between.

use super::stage::Stage;
use crate::dsp::phase::{QUARTER_TURN, sine};
use crate::dsp::{Block, ramp::SMOOTHING_S};
use crate::noise::{Format, Source, Span};
use crate::settings::{self, Pulse, Settings};

pub struct Bursts {
    format: Format,
    /// An edge that glided past the current frame would click, so shapes crossfade instead: from
    /// `leaving` to `shape`, and after that to `wanted`.
    wanted: Pulse,
    shape: Pulse,
    leaving: Pulse,
    fade_frames_left: u32,
}

impl Bursts {
    pub fn new(format: Format) -> Self {
        let [wanted, shape, leaving] = Default::default();
        Self { format, wanted, shape, leaving, fade_frames_left: 0 }
    }

    /// The burst's number and its gain, if they stay the same through these frames.
    fn steady(&self, shape: &settings::Bursts, span: &Span) -> Option<(i64, f32)> {
        let [(number, first), (last_number, last)] =
            [0, span.frames as i64 - 1].map(|frame| shape.locate(span.position + frame));
        let settings::Bursts { length_frames, edge_frames, .. } = *shape;
        let is_open = first >= edge_frames && last < length_frames - edge_frames;
        let is_still = self.fade_frames_left == 0 && self.shape == self.wanted;
        (is_still && number == last_number && (is_open || first >= length_frames))
            .then_some((number, f32::from(is_open)))
    }
}

impl Stage for Bursts {
    fn is_used(&self, settings: &Settings, _: &dyn Source) -> bool {
        settings.has_bursts()
    }

    fn tune(&mut self, settings: &Settings, _: &dyn Source) {
        self.wanted = settings.pulse().unwrap_or_default();
    }

    fn clear(&mut self) {
        self.shape = self.wanted;
        self.fade_frames_left = 0;
    }

    fn process(&mut self, span: &Span, blocks: &mut [Block]) {
        let (channels, rate_hz) = (self.format.channels(), self.format.sample_rate_hz);
        let on_timeline = |pulse: &Pulse| pulse.bursts(rate_hz, span.clock);
        let mut shape = on_timeline(&self.shape);
        let sounds = move |number, channel| {
            shape.channel_of(number, channels).is_none_or(|it| it == channel)
        };
        if let Some((number, gain)) = self.steady(&shape, span) {
            for (channel, block) in blocks[..channels].iter_mut().enumerate() {
                if gain == 0.0 || !sounds(number, channel) {
                    block.0[..span.frames].fill(0.0);
                }
            }
            return;
        }
        let (mut leaving, fade_frames) =
            (on_timeline(&self.leaving), (SMOOTHING_S * rate_hz) as u32);
        for frame in 0..span.frames {
            if self.fade_frames_left == 0 && self.shape != self.wanted {
                self.leaving = std::mem::replace(&mut self.shape, self.wanted);
                leaving = std::mem::replace(&mut shape, on_timeline(&self.shape));
                self.fade_frames_left = fade_frames;
            }
            let (number, since_frames) = shape.locate(span.position + frame as i64);
            let mut gain = gain_of(&shape, since_frames);
            if self.fade_frames_left > 0 {
                self.fade_frames_left -= 1;
                let share = self.fade_frames_left as f32 / fade_frames as f32;
                gain += (gain_of(&leaving, since_frames) - gain) * share;
            }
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
    match since_frames.min(shape.length_frames - since_frames) {
        _ if since_frames >= shape.length_frames => 0.0,
        inside if inside >= shape.edge_frames => 1.0,
        inside => sine((inside / shape.edge_frames * QUARTER_TURN as f64) as u64).powi(2) as f32,
    }
}
