//! Undo and redo, and A and B.

use std::sync::Arc;

use super::Edits;
use crate::editor::editor_state::{Loaded, Side};
use crate::settings::{Curve, Param};

const MOST_STEPS: usize = 200;
const BEFORE: usize = 0;
const AFTER: usize = 1;

/// Only what the user changed, before and after, so that undoing it leaves automation alone.
#[derive(Default)]
pub(super) struct Step {
    values: Vec<(Param, [f64; 2])>,
    curves: Option<[Arc<Curve>; 2]>,
    presets: Option<[Option<Loaded>; 2]>,
}

impl Step {
    pub fn note_value(&mut self, param: Param, before: f64, after: f64) {
        match self.values.iter_mut().find(|(noted, _)| *noted == param) {
            Some((_, values)) => values[AFTER] = after,
            None => self.values.push((param, [before, after])),
        }
    }

    pub fn note_curve(&mut self, before: &Arc<Curve>, after: &Arc<Curve>) {
        self.curves.get_or_insert_with(|| [before.clone(), before.clone()])[AFTER] = after.clone();
    }

    pub fn note_preset(&mut self, before: &Option<Loaded>, after: &Option<Loaded>) {
        self.presets = Some([before.clone(), after.clone()]);
    }

    fn changes_nothing(&self) -> bool {
        self.values.iter().all(|(_, [before, after])| before == after)
            && self.curves.iter().all(|[before, after]| before == after)
            && self.presets.iter().all(|[before, after]| before == after)
    }
}

/// It is copied and compared in every frame, so its steps are shared.
#[derive(Clone, Default)]
pub struct History {
    steps: Arc<[Arc<Step>]>,
    done: usize,
}

impl History {
    fn push(&mut self, step: Step) {
        if !step.changes_nothing() {
            let kept = &self.steps[(self.done + 1).saturating_sub(MOST_STEPS)..self.done];
            self.steps = kept.iter().cloned().chain([Arc::new(step)]).collect();
            self.done = self.steps.len();
        }
    }

    pub fn can_undo(&self) -> bool {
        self.done > 0
    }

    pub fn can_redo(&self) -> bool {
        self.done < self.steps.len()
    }
}

impl PartialEq for History {
    fn eq(&self, other: &Self) -> bool {
        let are_empty = self.steps.is_empty() && other.steps.is_empty();
        self.done == other.done && (are_empty || Arc::ptr_eq(&self.steps, &other.steps))
    }
}

impl Edits {
    pub(super) fn file_step(&mut self) {
        self.editor_state.history.push(std::mem::take(&mut self.step));
    }

    pub fn undo(&mut self) {
        self.end_gesture();
        if self.editor_state.history.can_undo() {
            self.editor_state.history.done -= 1;
            self.replay(self.editor_state.history.done, BEFORE);
        }
    }

    pub fn redo(&mut self) {
        self.end_gesture();
        if self.editor_state.history.can_redo() {
            self.replay(self.editor_state.history.done, AFTER);
            self.editor_state.history.done += 1;
        }
    }

    fn replay(&mut self, index: usize, end: usize) {
        let step = self.editor_state.history.steps[index].clone();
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
