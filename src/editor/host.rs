//! All that the editor knows of the plugin around it.

use crate::settings::{Face, Param, Settings};

/// Expected one-sided power per hertz at a frequency, or `None` where it is not known.
pub type Density<'a> = Box<dyn Fn(f64) -> Option<f64> + 'a>;

pub trait Host: Send {
    fn face(&self) -> Face;

    /// The parameters as they are now. A change may take a moment to show here.
    fn settings(&self) -> Settings;

    /// The seed that is used while the parameter is on auto.
    fn auto_seed(&self) -> u32;

    /// The spectrum that these settings should give.
    fn target(&mut self, settings: &Settings, sample_rate_hz: f64) -> Density<'_>;

    fn begin_gesture(&mut self, param: Param);

    /// Only called during a gesture on `param`.
    fn set(&mut self, param: Param, value: f64);

    fn end_gesture(&mut self, param: Param);
}
