//! Running readings of what a plugin plays: spectrum, meter and scope.

mod average;
mod decimator;
mod estimator;
mod meter;
mod scope;
mod tap;
#[cfg(test)]
mod tests;

pub use average::Averaging;
use estimator::Estimator;
pub use meter::Meter;
pub use scope::Scope;
pub use tap::{BlockInfo, Listener, Outlet, Tap, tap};

use super::spectrum::Spectrum;

/// One frame of the two channels that are analysed. Their powers are averaged: summing the
/// samples would read unrelated channels 3 dB low.
type Pair = [f32; 2];

/// Turns what a [`Tap`] hears into readings. It lives on the editor's thread.
pub struct Analyser {
    listener: Listener,
    frames: Vec<Pair>,
    sample_rate_hz: f64,
    estimator: Estimator,
    pub meter: Meter,
    pub scope: Scope,
    pub averaging: Averaging,
    /// Holds every reading but the clip light.
    pub is_frozen: bool,
    /// Stays set until its reader clears it.
    pub has_clipped: bool,
}

impl Analyser {
    pub fn new(listener: Listener) -> Self {
        let sample_rate_hz = listener.sample_rate_hz();
        Self {
            listener,
            frames: Vec::new(),
            sample_rate_hz,
            estimator: Estimator::new(sample_rate_hz),
            meter: Meter::new(sample_rate_hz),
            scope: Scope::new(sample_rate_hz),
            averaging: Averaging::Slow,
            is_frozen: false,
            has_clipped: false,
        }
    }

    pub fn sample_rate_hz(&self) -> f64 {
        self.sample_rate_hz
    }

    pub fn pitch_ratio(&self) -> f64 {
        self.listener.pitch_ratio()
    }

    /// Takes in whatever has arrived, and says whether anything had.
    pub fn update(&mut self) -> bool {
        if self.listener.sample_rate_hz() != self.sample_rate_hz {
            self.sample_rate_hz = self.listener.sample_rate_hz();
            self.estimator = Estimator::new(self.sample_rate_hz);
            self.meter = Meter::new(self.sample_rate_hz);
            self.scope = Scope::new(self.sample_rate_hz);
            self.restart();
        }
        let heard = self.listener.drain(&mut self.frames);
        self.has_clipped |= heard.has_clipped;
        if !self.is_frozen {
            // The silence before a sound would drag its average down for seconds.
            if heard.peak > 0.0 && self.meter.peak_db().is_none() {
                self.estimator.forget();
                self.meter.forget();
            }
            self.estimator.push(&self.frames, self.averaging);
            self.meter.push(&self.frames, heard.peak, self.averaging);
            self.scope.push(&self.frames);
        }
        if self.is_frozen || heard.ends_in_gap {
            self.estimator.skip_gap();
        }
        !self.frames.is_empty()
    }

    /// Starts the averages afresh, once the sound from before this call has passed through.
    pub fn restart(&mut self) {
        self.estimator.restart();
        self.meter.restart();
    }

    pub fn spectrum(&self) -> Spectrum {
        self.estimator.spectrum()
    }

    /// What [`Self::spectrum`] tends to for noise with this one-sided power per hertz.
    pub fn expect(&self, density_at: impl Fn(f64) -> Option<f64>) -> Option<Spectrum> {
        self.estimator.expect(density_at)
    }
}
