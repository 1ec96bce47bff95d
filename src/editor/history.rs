//! The steps that can be undone and redone.

use std::sync::Arc;

use super::snapshot::Loaded;
use crate::settings::{Curve, Param};

const MOST_STEPS: usize = 200;
pub const BEFORE: usize = 0;
pub const AFTER: usize = 1;

/// Only what the user changed, before and after, so that undoing it leaves automation alone.
#[derive(Default)]
pub struct Step {
    pub values: Vec<(Param, [f64; 2])>,
    pub curves: Option<[Arc<Curve>; 2]>,
    pub presets: Option<[Option<Loaded>; 2]>,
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
    pub fn push(&mut self, step: Step) {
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

    /// Goes back, and gives the step that is to be undone.
    pub fn undo(&mut self) -> Option<Arc<Step>> {
        self.done = self.done.checked_sub(1)?;
        Some(self.steps[self.done].clone())
    }

    pub fn redo(&mut self) -> Option<Arc<Step>> {
        let step = self.steps.get(self.done)?.clone();
        self.done += 1;
        Some(step)
    }
}

impl PartialEq for History {
    fn eq(&self, other: &Self) -> bool {
        let are_empty = self.steps.is_empty() && other.steps.is_empty();
        self.done == other.done && (are_empty || Arc::ptr_eq(&self.steps, &other.steps))
    }
}
