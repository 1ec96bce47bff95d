//! Picks the kind of control that a range calls for.

use egui::Ui;

use super::control::{Control, LABEL_HEIGHT, WidgetContext};
use super::paint::{self, Carve};
use super::{knob, switches};
use crate::editor::theme::{LABEL, SMALL};
use crate::settings::Range;

const NARROWEST_KNOB: f32 = 50.0;

const NARROWEST_TOGGLE: f32 = 44.0;

/// More options than this go into a menu.
const LONGEST_LIST: usize = 4;

impl Control {
    /// The width under which it would look cramped, whatever its value.
    pub fn narrowest(ui: &Ui, range: &Range, label: &str) -> f32 {
        let own = match range {
            Range::Choice { .. } => switches::widest_option(ui, range) + 12.0,
            Range::Toggle => NARROWEST_TOGGLE,
            Range::Count { .. } | Range::Number(_) => NARROWEST_KNOB,
        };
        own.max(paint::width_of(ui.painter(), label, SMALL) + 2.0)
    }

    pub fn show(&self, ui: &mut Ui, label: &str, context: &mut WidgetContext) {
        let (ui, mut rect) = (&mut self.dimmed(ui), self.slot);
        paint::shrunk_text(ui.painter(), rect.take_top(LABEL_HEIGHT, 0.0), label, SMALL, LABEL);
        match context.edits.range(self.param) {
            Range::Choice { ids, .. } if ids.len() > LONGEST_LIST => {
                switches::drop_down(ui, rect, self, context);
            }
            Range::Choice { .. } => switches::list(ui, rect, self, context),
            Range::Toggle => switches::toggle(ui, rect, self, context),
            Range::Count { .. } | Range::Number(_) => knob::show(ui, rect, self, context),
        }
    }
}
