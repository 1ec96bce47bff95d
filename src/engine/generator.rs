//! The library's face.

use super::Engine;
use crate::dsp::{BLOCK_FRAMES, SILENCE};
use crate::error::Error;
use crate::settings::{Settings, draw_seed};

/// Renders noise. Only [`new`](Self::new) allocates.
///
/// With constant settings, a sample depends only on the settings, sample rate, channel and
/// position. How the frames are split between calls makes no difference.
pub struct Generator {
    engine: Engine,
    auto_seed: u32,
    seed: u32,
}

impl Generator {
    /// A generator at position 0.
    ///
    /// # Errors
    ///
    /// Unless the sample rate is 1 to 768 kHz and there are 1 to 64 channels.
    pub fn new(sample_rate_hz: f64, channels: usize, settings: &Settings) -> Result<Self, Error> {
        Engine::new(sample_rate_hz, channels, fearless_simd::Level::new())
            .map(|engine| Self::around(engine, settings))
    }

    /// As [`new`](Self::new), on one particular vector path.
    #[cfg(feature = "internals")]
    #[doc(hidden)]
    pub fn with_simd(
        sample_rate_hz: f64,
        channels: usize,
        settings: &Settings,
        simd: fearless_simd::Level,
    ) -> Result<Self, Error> {
        Engine::new(sample_rate_hz, channels, simd).map(|engine| Self::around(engine, settings))
    }

    fn around(engine: Engine, settings: &Settings) -> Self {
        let auto_seed = draw_seed();
        let mut generator = Self { engine, auto_seed, seed: auto_seed };
        generator.set(settings);
        generator
    }

    /// Changes the sound from the next frame on, without a click: values glide for 20 ms and
    /// switches crossfade for 10 ms. Straight after `new` or `seek`, they apply at once.
    pub fn set(&mut self, settings: &Settings) {
        let mut settings = settings.clamped();
        self.seed = *settings.seed.get_or_insert(self.auto_seed);
        self.engine.set(&settings);
    }

    /// Cuts to a frame of the timeline, which may be negative.
    ///
    /// The next `render` first runs the filters up to there, as it does after a switch. That takes
    /// as long as rendering half a second of sound, or up to 15 s for a low, resonant cut.
    pub fn seek(&mut self, position: i64) {
        self.engine.stop();
        self.engine.jump(position);
    }

    /// Fills one slice for each channel with samples within ±1, and moves on by their length.
    ///
    /// Slices of unequal length are filled as far as the shortest. Slices beyond the channel count
    /// are left as they are.
    pub fn render(&mut self, channels: &mut [impl AsMut<[f32]>]) {
        let frames = channels.iter_mut().map(|channel| channel.as_mut().len()).min().unwrap_or(0);
        for offset in (0..frames).step_by(BLOCK_FRAMES) {
            let input = &SILENCE[..BLOCK_FRAMES.min(frames - offset)];
            self.engine.render(input, None, channels, offset);
        }
    }

    /// The position of the next frame.
    pub fn position(&self) -> i64 {
        self.engine.position()
    }

    /// The seed in use: the one that was set, or else the one that this generator drew.
    pub fn seed(&self) -> u32 {
        self.seed
    }

    /// Whether a sample was held at ±1 since the last call, because the level asked for more.
    pub fn take_limited(&mut self) -> bool {
        self.engine.take_limited()
    }
}

impl std::fmt::Debug for Generator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Generator");
        fields.field("seed", &self.seed).field("position", &self.position()).finish_non_exhaustive()
    }
}
