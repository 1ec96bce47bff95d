//! Undo and redo, and A and B.

use super::Edits;
use crate::editor::editor_state::Side;
use crate::editor::history::{AFTER, BEFORE, History, Step};

impl Edits {
    pub(super) fn file_step(&mut self) {
        self.editor_state.history.push(std::mem::take(&mut self.step));
    }

    pub fn undo(&mut self) {
        self.end_gesture();
        if let Some(step) = self.editor_state.history.undo() {
            self.replay(&step, BEFORE);
        }
    }

    pub fn redo(&mut self) {
        self.end_gesture();
        if let Some(step) = self.editor_state.history.redo() {
            self.replay(&step, AFTER);
        }
    }

    fn replay(&mut self, step: &Step, end: usize) {
        self.set_all(step.values.iter().map(|&(param, values)| (param, values[end])).collect());
        if let Some(curves) = &step.curves {
            self.set_curve(curves[end].clone());
        }
        if let Some(presets) = &step.presets {
            self.editor_state.preset = presets[end].clone();
        }
        self.step = Step::default();
    }

    /// B begins as a copy of A. Each has its own steps to undo.
    pub fn switch_side(&mut self) {
        self.end_gesture();
        let history = std::mem::take(&mut self.editor_state.history);
        let leaving = Side { history, ..self.copy_of_side() };
        if let Some(coming) = self.editor_state.other_side.replace(leaving) {
            self.set_sound(&coming.sound);
            self.step = Step::default();
            self.editor_state.preset = coming.preset;
            self.editor_state.history = coming.history;
        }
        self.editor_state.is_on_b = !self.editor_state.is_on_b;
    }

    /// It is a step on the other side, so what it replaces can be had back there.
    pub fn copy_to_other_side(&mut self) {
        let mut copy = self.copy_of_side();
        if let Some(Side { sound, preset, history }) = self.editor_state.other_side.take() {
            let mut step = Step::default();
            for (param, before) in self.changes_to(&sound.settings) {
                step.note_value(param, before, self.get(param));
            }
            step.note_curve(&sound.curve, &copy.sound.curve);
            step.note_preset(&preset, &copy.preset);
            copy.history = history;
            copy.history.push(step);
        }
        self.editor_state.other_side = Some(copy);
    }

    fn copy_of_side(&self) -> Side {
        let preset = self.editor_state.preset.clone();
        Side { sound: self.sound(), preset, history: History::default() }
    }
}
