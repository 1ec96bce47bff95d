//! A parameter's control, of the kind that its range calls for.

use egui::{Color32, Rect, RectAlign, Response, Tooltip, Ui, UiBuilder};

use super::paint::{self, Carve};
use super::typing::Typing;
use super::{knob, switches};
use crate::analysis::live::BusFormat;
use crate::editor::edits::Edits;
use crate::editor::theme::{DIMMED, LABEL, NOTICE, SMALL};
use crate::settings::{Param, Range};

pub const LABEL_HEIGHT: f32 = 16.0;
pub const VALUE_HEIGHT: f32 = 18.0;
const NARROWEST_KNOB: f32 = 50.0;
const NARROWEST_TOGGLE: f32 = 44.0;
/// More options than this go into a menu.
const LONGEST_LIST: usize = 4;

/// What every control works with.
pub struct WidgetContext<'a> {
    pub edits: &'a mut Edits,
    pub typing: &'a mut Typing,
    pub accent: Color32,
    pub format: BusFormat,
}

pub struct Control {
    pub param: Param,
    /// With its label and value.
    slot: Rect,
    /// What it lacks to have an effect.
    need: Option<&'static str>,
}

impl Control {
    pub fn new(param: Param, slot: Rect, context: &WidgetContext) -> Self {
        let need = param.unmet_condition(&context.edits.settings, context.format.sample_rate_hz);
        Self { param, slot, need }
    }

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

    /// Where to draw it. A dimmed control can still be set, ready for when it wakes.
    pub fn dimmed(&self, ui: &mut Ui) -> Ui {
        let mut child = ui.new_child(UiBuilder::new().id_salt(self.param).max_rect(self.slot));
        child.multiply_opacity(if self.need.is_some() { DIMMED } else { 1.0 });
        child
    }

    /// The tooltip goes above the whole control, so that it never covers the value.
    pub fn explain(&self, response: &Response) {
        let need = self.need.map(|need| format!("No effect just now: it needs {need}."));
        if let Some(need) = &need {
            response.ctx.accesskit_node_builder(response.id, |it| it.set_description(need.clone()));
        }
        let mut tooltip = Tooltip::for_enabled(response);
        tooltip.popup = tooltip.popup.anchor(self.slot).align(RectAlign::TOP);
        tooltip.show(|ui| {
            ui.set_max_width(ui.spacing().tooltip_width);
            ui.label(self.param.help());
            if let Some(need) = need {
                ui.colored_label(NOTICE, need);
            }
        });
    }
}
