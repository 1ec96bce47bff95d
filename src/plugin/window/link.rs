//! Carries the editor's gestures to the host.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::context::gui::GuiContext;

use super::wires::EditorEnd;
use crate::analysis::live::Listener;
use crate::editor::{Host, Memory};
use crate::plugin::params::Parameters;
use crate::settings::{Curve, Face, Param, Settings};

pub struct Link {
    parameters: Arc<Parameters>,
    wires: EditorEnd,
    context: GuiContext,
}

impl Link {
    pub fn new(parameters: Arc<Parameters>, wires: EditorEnd, context: GuiContext) -> Self {
        Self { parameters, wires, context }
    }
}

impl Host for Link {
    fn face(&self) -> Face {
        self.parameters.face
    }

    fn settings(&self) -> Settings {
        self.parameters.settings()
    }

    fn modulated(&self, settings: Settings) -> Settings {
        self.parameters.modulated(settings)
    }

    fn auto_seed(&self) -> u32 {
        self.parameters.saved.auto_seed()
    }

    fn curve(&self) -> Arc<Curve> {
        self.parameters.saved.curve.get()
    }

    fn set_curve(&mut self, curve: &Curve) {
        self.parameters.saved.curve.set(curve.clone());
    }

    fn memory(&self) -> Memory {
        self.parameters.saved.memory().clone()
    }

    fn remember(&mut self, memory: &Memory) {
        self.parameters.saved.memory().clone_from(memory);
    }

    fn listen_to_output(&self) -> Listener {
        self.wires.output.listen()
    }

    fn hold_note(&mut self, is_down: bool) {
        self.wires.is_key_down.store(is_down, Relaxed);
    }

    fn begin_gesture(&mut self, param: Param) {
        if let Some(pointer) = self.parameters.ptr(param) {
            // SAFETY: it points into `self.parameters`, which are this context's plugin's.
            unsafe { self.context.raw_begin_set_parameter(pointer) };
        }
    }

    fn set(&mut self, param: Param, value: f64) {
        if let Some(pointer) = self.parameters.ptr(param) {
            let travel = param.range_on(self.face()).travel_of(value) as f32;
            // SAFETY: it points into `self.parameters`, which are this context's plugin's.
            unsafe { self.context.raw_set_parameter_normalized(pointer, travel) };
        }
    }

    fn end_gesture(&mut self, param: Param) {
        if let Some(pointer) = self.parameters.ptr(param) {
            // SAFETY: it points into `self.parameters`, which are this context's plugin's.
            unsafe { self.context.raw_end_set_parameter(pointer) };
        }
    }
}
