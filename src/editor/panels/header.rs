//! The top row: name, presets, seed, sync and bypass.

use egui::{Align2, Color32, CursorIcon, Id, Rect, Sense, Ui, vec2};

use super::presets::Presets;
use crate::editor::edits::Edits;
use crate::editor::theme::{ALARM, BODY, BUTTON_RADIUS, CAPTION, CARD, RAISED, TEXT, strong};
use crate::editor::widgets::button::{Button, describe_slider};
use crate::editor::widgets::paint::Carve;
use crate::editor::widgets::typing::Typing;
use crate::editor::widgets::{focus, icons};
use crate::settings::{Face, Param, draw_seed};

pub const HEIGHT: f32 = 28.0;
const NAME_WIDTH: f32 = 170.0;
const SEED_WIDTH: f32 = 176.0;
const WIDEST_PRESETS: f32 = 360.0;

pub fn show(
    ui: &mut Ui,
    mut rect: Rect,
    edits: &mut Edits,
    typing: &mut Typing,
    presets: &mut Presets,
    accent: Color32,
) {
    show_name(ui, rect.take_left(NAME_WIDTH, 8.0), edits.host.face(), accent);
    let bypass = rect.take_right(58.0, 4.0);
    let sync = rect.take_right(46.0, 14.0);
    let seed = rect.take_right(SEED_WIDTH, 14.0);
    let size = vec2(rect.width().min(WIDEST_PRESETS), rect.height());
    presets.show(ui, Rect::from_center_size(rect.center(), size), edits, accent);
    show_seed(ui, seed, edits, typing, accent);
    for (param, rect, colour) in [(Param::Sync, sync, accent), (Param::Bypass, bypass, ALARM)] {
        let (name, is_on) = (param.name(), edits.get(param) != 0.0);
        let toggle = Button::toggle(&name, param.help(), is_on).raised();
        if toggle.show(ui, rect, &name, colour).clicked() {
            edits.set(param, f64::from(!is_on));
        }
    }
}

fn show_name(ui: &Ui, mut rect: Rect, face: Face, accent: Color32) {
    let painter = ui.painter();
    icons::logo(painter, rect.take_left(24.0, 6.0).shrink2(vec2(2.0, 4.0)), accent);
    let name =
        painter.text(rect.left_center(), Align2::LEFT_CENTER, "Noisewright", strong(17.0), TEXT);
    if face == Face::Effect {
        let start = name.right_center() + vec2(5.0, 0.0);
        painter.text(start, Align2::LEFT_CENTER, "FX", strong(17.0), accent);
    }
}

fn show_seed(ui: &mut Ui, mut rect: Rect, edits: &mut Edits, typing: &mut Typing, accent: Color32) {
    ui.painter().rect_filled(rect, BUTTON_RADIUS, CARD);
    let label = rect.take_left(42.0, 0.0).left_center() + vec2(10.0, 0.0);
    ui.painter().text(label, Align2::LEFT_CENTER, "Seed", BODY, CAPTION);
    let auto = rect.take_right(44.0, 2.0);
    let dice = rect.take_right(28.0, 2.0);
    let is_auto = edits.settings.seed.is_none();
    let seed = edits.settings.seed.unwrap_or_else(|| edits.host.auto_seed());
    show_seed_number(ui, rect.shrink2(vec2(0.0, 3.0)), seed, edits, typing);

    let (response, ink) = Button::action("New seed", "Draws another seed.").blank(ui, dice, accent);
    icons::dice(ui.painter(), dice.center(), ink);
    if response.clicked() {
        edits.set(Param::Seed, draw_seed().into());
    }
    let help = "Uses the seed that this instance drew for itself, so that no two tracks match.";
    if Button::toggle("Auto seed", help, is_auto).show(ui, auto, "Auto", accent).clicked() {
        edits.set(Param::Seed, if is_auto { seed.into() } else { Param::Seed.default() });
    }
}

fn show_seed_number(ui: &mut Ui, rect: Rect, seed: u32, edits: &mut Edits, typing: &mut Typing) {
    let id = Id::unique("seed");
    let response = ui.interact(rect, id, Sense::click_and_drag());
    let text = seed.to_string();
    describe_slider(&response, &Param::Seed.name(), seed.into(), &text);
    if typing.field(ui, rect, edits, Param::Seed, id) {
        return;
    }
    edits.adjust(&response, Param::Seed);
    if response.hovered() {
        ui.painter().rect_filled(rect, BUTTON_RADIUS, RAISED);
    }
    ui.painter().text(rect.center(), Align2::CENTER_CENTER, &text, BODY, TEXT);
    focus::ring(ui.painter(), &response);
    if response.clicked() && !ui.input(|input| input.modifiers.command) {
        typing.start(Param::Seed, text);
    }
    response.on_hover_cursor(CursorIcon::Text).on_hover_text(Param::Seed.help());
}
