//! Menus that open from a button.

use egui::{Align2, Color32, Popup, Rect, RectAlign, Response, Ui, Vec2, vec2};

use super::button::Button;
use super::paint;
use crate::editor::theme::BODY;

pub const ROW_HEIGHT: f32 = 24.0;

/// Opens above `opener` when that is clicked, and closes when `contents` gives a choice.
pub fn show<T>(
    opener: &Response,
    name: &str,
    contents: impl FnOnce(&mut Ui) -> Option<T>,
) -> Option<T> {
    let menu = Popup::menu(opener).accessible_name(format!("{name} menu"));
    let chosen = menu.align(RectAlign::TOP).gap(4.0).show(contents)?.inner?;
    Popup::close_all(&opener.ctx);
    Some(chosen)
}

/// Room for `count` cells, filled row by row.
pub fn grid(ui: &mut Ui, count: usize, columns: usize, width: f32) -> Vec<Rect> {
    let size = vec2(width, ROW_HEIGHT);
    let (_, rect) = ui.allocate_space(size * vec2(columns as f32, count.div_ceil(columns) as f32));
    let place = |index: usize| Vec2::new((index % columns) as f32, (index / columns) as f32);
    (0..count).map(|index| Rect::from_min_size(rect.min + place(index) * size, size)).collect()
}

/// Says whether it was clicked.
pub fn item(ui: &Ui, cell: Rect, button: &Button, text: &str, accent: Color32) -> bool {
    let (response, ink) = button.blank(ui, cell, accent);
    let inside = cell.shrink2(vec2(9.0, 0.0));
    paint::fitted_text(ui.painter(), inside, Align2::LEFT_CENTER, text, BODY, ink);
    response.clicked()
}
