//! The plugins as a host plays them, for the benchmarks.

use std::sync::Arc;

use super::{Player, ProcessInfo, SharedCurve, Transport};
use crate::settings::{Curve, FrontEnd, Param, Settings};

#[doc(hidden)]
pub struct Playback {
    player: Player,
    curve: Arc<SharedCurve>,
    /// Moves on with each block; setting it is a jump.
    pub position: i64,
}

impl Playback {
    /// The instrument.
    pub fn new(sample_rate_hz: f64, channels: usize, max_block_frames: usize) -> Self {
        Self::of(FrontEnd::Instrument, sample_rate_hz, channels, max_block_frames)
    }

    pub fn effect(sample_rate_hz: f64, channels: usize, max_block_frames: usize) -> Self {
        Self::of(FrontEnd::Effect, sample_rate_hz, channels, max_block_frames)
    }

    /// As [`Settings::set`], for the plugins' own parameters too.
    pub fn set(settings: &mut Settings, id: &str, text: &str) {
        let param = Param::from_id(id).expect("a parameter");
        param.set(settings, param.range().parse(text).expect("a value"));
    }

    fn of(
        front_end: FrontEnd,
        sample_rate_hz: f64,
        channels: usize,
        max_block_frames: usize,
    ) -> Self {
        let curve = Arc::<SharedCurve>::default();
        let player =
            Player::new(front_end, sample_rate_hz, channels, max_block_frames, curve.clone());
        Self { player: player.expect("a valid format"), curve, position: 0 }
    }

    /// Waits for the design, as activation does.
    pub fn prepare(&mut self, settings: &Settings, curve: &Curve) {
        self.curve.set(curve.clone());
        self.player.prepare(settings);
    }

    pub fn reset(&mut self) {
        self.player.reset();
    }

    pub fn play(&mut self, settings: &Settings, channels: &mut [&mut [f32]]) {
        let frames = channels[0].len();
        let position = Some(self.position);
        let transport = Transport { is_playing: true, position, beats_tempo_bpm: None };
        self.player.begin(settings, Some(ProcessInfo { transport, is_offline: false, frames }));
        self.player.process(channels, 0..frames);
        self.position += frames as i64;
    }
}
