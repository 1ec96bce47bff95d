//! All that the editor knows of the plugin around it.

use crate::settings::{Face, Param, Settings};

pub trait Host: Send {
    fn face(&self) -> Face;

    /// The parameters as they are now. A change may take a moment to show here.
    fn settings(&self) -> Settings;

    /// These settings, as the host's modulation moves them.
    fn modulated(&self, settings: Settings) -> Settings {
        settings
    }

    /// The seed that is used while the parameter is on auto.
    fn auto_seed(&self) -> u32;

    fn begin_gesture(&mut self, param: Param);

    /// Only called during a gesture on `param`.
    fn set(&mut self, param: Param, value: f64);

    fn end_gesture(&mut self, param: Param);
}
