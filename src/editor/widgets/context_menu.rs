//! What a right click on a knob offers.

use std::sync::{Mutex, PoisonError};

use egui::{Color32, Popup, Response};

use super::button::Button;
use super::menu;
use crate::editor::edits::Edits;
use crate::settings::Param;

const WIDTH: f32 = 132.0;

/// The system's clipboard cannot be read without a key press. This one serves every instance.
static COPIED: Mutex<String> = Mutex::new(String::new());

/// Says whether the user wants to type a value.
pub fn show(knob: &Response, param: Param, edits: &mut Edits, accent: Color32) -> bool {
    let menu = Popup::context_menu(knob).accessible_name(format!("{} menu", param.name()));
    let wants_to_type = menu.show(|ui| {
        let mut copied = COPIED.lock().unwrap_or_else(PoisonError::into_inner);
        let pasted = edits.range(param).parse(&copied).ok();
        let mut cells = menu::grid(ui, 4, 1, WIDTH).into_iter();
        let mut is_clicked = |text: &str, is_enabled: bool| {
            let name = format!("Knob: {text}");
            let button = Button::action(&name, "").enabled(is_enabled);
            cells.next().is_some_and(|cell| menu::item(ui, cell, &button, text, accent))
        };
        let items =
            [("Reset", true), ("Type a value", true), ("Copy", true), ("Paste", pasted.is_some())];
        let [resets, types, copies, pastes] =
            items.map(|(text, is_enabled)| is_clicked(text, is_enabled));
        if copies {
            *copied = param.text(&edits.settings);
            knob.ctx.copy_text(copied.clone());
        }
        if let Some(value) = resets.then(|| param.default()).or(pasted.filter(|_| pastes)) {
            edits.set(param, value);
        }
        types
    });
    wants_to_type.is_some_and(|it| it.inner)
}
