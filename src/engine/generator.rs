//! The library's front end.

use super::{Designer, Engine, Modulation};
use crate::dsp::{BLOCK_FRAMES, SILENCE};
use crate::error::Error;
use crate::settings::{Curve, Settings, draw_seed};

/// Renders noise. Only [`new`](Self::new) allocates, unless a period or a curve is on.
///
/// With constant settings, a sample depends only on the settings, curve, sample rate, channel and
/// position. How the frames are split between calls makes no difference.
pub struct Generator {
    engine: Engine,
    designer: Designer,
    auto_seed: u32,
    /// With the seed resolved.
    settings: Settings,
    curve: Curve,
    /// A count of the curves that have been set.
    curves: u64,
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

    fn around((engine, designer): (Engine, Designer), settings: &Settings) -> Self {
        let auto_seed = draw_seed();
        let mut generator = Self {
            engine,
            designer,
            auto_seed,
            settings: *settings,
            curve: Curve::default(),
            curves: 0,
        };
        generator.set(settings);
        generator
    }

    /// Changes the sound from the next frame on, without a click: values glide for 20 ms and
    /// switches crossfade for 10 ms. Straight after `new` or `seek`, they apply at once.
    ///
    /// While a period or a curve is on, this may allocate and wait for a table or a filter to be
    /// designed: for milliseconds as a rule, and for seconds with `crest` on the longest periods.
    pub fn set(&mut self, settings: &Settings) {
        self.settings = settings.clamped();
        self.settings.seed.get_or_insert(self.auto_seed);
        let revision = if self.curve.is_empty() { 0 } else { self.curves };
        while let Some(design_key) = self.engine.set(&self.settings, revision) {
            self.engine.install(self.designer.design(design_key, &self.curve));
        }
    }

    /// Shapes the colours by this curve from the next frame on, as a switch. An empty curve is
    /// none, and the other types take no notice. It allocates, and waits for the filter's design.
    pub fn set_curve(&mut self, curve: &Curve) {
        if self.curve != *curve {
            (self.curve, self.curves) = (curve.clone(), self.curves + 1);
            self.set(&{ self.settings });
        }
    }

    /// Cuts to a frame of the timeline, which may be negative.
    ///
    /// The next `render` first runs the filters up to there, as it does after a switch. That takes
    /// as long as rendering half a second of sound, or up to a minute for a low, narrow band.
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
            self.engine.render(
                &Modulation { input, envelope: None, sweep_octaves: &[] },
                channels,
                offset,
            );
        }
    }

    /// The plain RMS that the editor and the command line say is met, where theory gives one.
    #[cfg(all(feature = "internals", any(feature = "cli", feature = "plugin")))]
    #[doc(hidden)]
    pub fn stated_rms_db(&self, sample_rate_hz: f64) -> Option<f64> {
        let mut response = super::Response::new(sample_rate_hz);
        response.set_curve(&self.curve);
        response.set(&self.settings);
        response.refine();
        response.rms_db()
    }

    /// The position of the next frame.
    pub fn position(&self) -> i64 {
        self.engine.position()
    }

    /// The seed in use: the one that was set, or else the one that this generator drew.
    pub fn seed(&self) -> u32 {
        self.settings.seed.unwrap_or(self.auto_seed)
    }

    /// Whether a sample was held at ±1 since the last call, because the level asked for more.
    pub fn take_limited(&mut self) -> bool {
        self.engine.take_limited()
    }
}

impl std::fmt::Debug for Generator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Generator");
        fields
            .field("seed", &self.seed())
            .field("position", &self.position())
            .finish_non_exhaustive()
    }
}
