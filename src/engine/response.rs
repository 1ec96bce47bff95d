//! The spectrum that settings should give, from the maths that makes the sound.

use crate::dsp::cuts::CutShape;
use crate::dsp::{db_to_gain, warp};
use crate::noise::{Format, Sources};
use crate::settings::Settings;

pub struct Response {
    sample_rate_hz: f64,
    sources: Sources,
    settings: Settings,
    cuts: CutShape,
}

impl Response {
    pub fn new(sample_rate_hz: f64) -> Self {
        let format = Format { sample_rate_hz, streams: 1, simd: fearless_simd::Level::new() };
        let [sources] = Sources::new(format);
        let settings = Settings::default();
        let mut response = Self { sample_rate_hz, sources, settings, cuts: CutShape::default() };
        response.set(&settings);
        response
    }

    pub fn set(&mut self, settings: &Settings) {
        self.settings = *settings;
        self.cuts = CutShape::new(settings, self.sample_rate_hz);
        self.sources.get_mut(settings.noise).tune(settings, &[], true);
    }

    /// One channel's one-sided power per hertz, for the types where theory gives one.
    pub fn density_at(&self, frequency_hz: f64) -> Option<f64> {
        let cycles = Some(frequency_hz / self.sample_rate_hz)
            .filter(|&cycles| 0.0 < cycles && cycles < 0.5)?;
        let source = self.sources.get(self.settings.noise).power_at(cycles)?;
        let mut cut = [1.0];
        self.cuts.scale_powers(&[warp(cycles) as f32], &mut cut);
        let level = db_to_gain(self.settings.level_db).powi(2);
        Some(source * f64::from(cut[0]) * level * 2.0 / self.sample_rate_hz)
    }
}
