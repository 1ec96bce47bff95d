//! Controls for the parameters that pick from a list, or are on or off.

use egui::{Align2, Color32, Rect, Ui, vec2};

use super::button::Button;
use super::knob::VALUE_HEIGHT;
use super::paint::{self, Carve};
use crate::editor::edits::Edits;
use crate::editor::theme::{CARD, LABEL, SCREEN, SMALL, TRACK};
use crate::settings::{Base, Motion, Param, title_case};

const TALLEST_OPTION: f32 = 20.0;

/// Every option is in view, one click away.
pub fn list(ui: &Ui, rect: Rect, param: Param, edits: &mut Edits, accent: Color32) {
    let range = edits.range(param);
    let count = range.ends().1 as usize + 1;
    let height = ((rect.height() - 4.0) / count as f32).min(TALLEST_OPTION).floor();
    let size = vec2(rect.width().min(70.0) - 4.0, height * count as f32);
    let mut rest = Rect::from_center_size(rect.center() + vec2(0.0, 1.0), size);
    ui.painter().rect_filled(rest.expand(1.0), 6.0, SCREEN.lerp_to_gamma(CARD, 0.4));
    for value in (0..count).map(|index| index as f64) {
        let row = rest.take_top(height, 0.0);
        let id = range.print(value);
        let name = format!("{}: {id}", param.name());
        let option = Button::option(&name, param.help(), value == edits.get(param));
        let (response, ink) = option.blank(ui, row, accent);
        ui.painter().text(row.center(), Align2::CENTER_CENTER, short_name(&id), SMALL, ink);
        if response.clicked() {
            edits.set(param, value);
        }
    }
}

pub fn toggle(ui: &Ui, mut rect: Rect, param: Param, edits: &mut Edits, accent: Color32) {
    let is_on = edits.get(param) != 0.0;
    if Button::toggle(&param.name(), param.help(), is_on).bare(ui, rect).clicked() {
        edits.set(param, f64::from(!is_on));
    }
    let painter = ui.painter();
    let value_rect = rect.take_bottom(VALUE_HEIGHT, 0.0);
    paint::value(painter, value_rect, &param.text(&edits.settings));
    let pill = Rect::from_center_size(rect.center() + vec2(0.0, 2.0), vec2(36.0, 20.0));
    let (fill, thumb, offset) = if is_on { (accent, CARD, 8.0) } else { (TRACK, LABEL, -8.0) };
    painter.rect_filled(pill, 10.0, fill);
    painter.circle_filled(pill.center() + vec2(offset, 0.0), 7.0, thumb);
}

fn short_name(id: &str) -> String {
    if id == Base::SampleHold.to_string() {
        "S&H".to_owned()
    } else if [Motion::Fm, Motion::Pm].iter().any(|motion| id == motion.to_string()) {
        id.to_uppercase()
    } else {
        title_case(id)
    }
}
