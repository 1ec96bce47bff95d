//! All that the editor knows of the plugin around it.

use std::sync::Arc;

use super::Memory;
use crate::analysis::live::Listener;
use crate::settings::{Curve, Face, Param, Settings};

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

    fn curve(&self) -> Arc<Curve>;

    fn set_curve(&mut self, curve: &Curve);

    /// What was last remembered, or what a project has brought since.
    fn memory(&self) -> Memory;

    fn remember(&mut self, memory: &Memory);

    fn listen_to_output(&self) -> Listener;

    /// Plays a note at full velocity, or ends it.
    fn hold_note(&mut self, is_down: bool);

    fn begin_gesture(&mut self, param: Param);

    /// Only called during a gesture on `param`.
    fn set(&mut self, param: Param, value: f64);

    fn end_gesture(&mut self, param: Param);
}
