//! The type picker: every type in view, grouped by family.

use egui::{Align2, Color32, Rect, Ui, vec2};

use crate::editor::edits::Edits;
use crate::editor::theme::{self, BODY, GAP, TEXT};
use crate::editor::widgets::button::Button;
use crate::editor::widgets::icons;
use crate::editor::widgets::paint::{self, Carve};
use crate::settings::{Family, NoiseType, Param, title_case};

pub const HEIGHT: f32 = 76.0;
const ROWS: usize = 2;
const PADDING: f32 = 4.0;
const ICON_WIDTH: f32 = 26.0;

pub fn name_of(noise: NoiseType) -> String {
    match noise {
        NoiseType::SampleHold => "Sample & hold".to_owned(),
        _ => title_case(&noise.to_string()),
    }
}

fn short_name_of(noise: NoiseType) -> String {
    if noise == NoiseType::SampleHold { "S&H".to_owned() } else { name_of(noise) }
}

pub fn show(ui: &Ui, mut rect: Rect, edits: &mut Edits, accent: Color32) {
    let columns_of = |family: Family| family.types().count().div_ceil(ROWS);
    let all_columns: usize = Family::ALL.into_iter().map(columns_of).sum();
    let trim = (GAP + 2.0 * PADDING) * Family::ALL.len() as f32 - GAP;
    let needed_width = |family: Family| {
        let width = |noise| ui.painter().layout_no_wrap(short_name_of(noise), BODY, TEXT).size().x;
        ICON_WIDTH + family.types().map(width).fold(0.0, f32::max)
    };
    let needed: f32 = Family::ALL.map(|it| needed_width(it) * columns_of(it) as f32).iter().sum();
    let spare = (rect.width() - trim - needed) / all_columns as f32;
    for family in Family::ALL {
        let (columns, cell_width) = (columns_of(family), needed_width(family) + spare);
        let card = rect.take_left(cell_width * columns as f32 + 2.0 * PADDING, GAP);
        paint::card(ui.painter(), card);
        paint::caption(ui.painter(), card, family.name());
        let grid = card.shrink(PADDING).with_min_y(card.top() + 22.0);
        let size = vec2(cell_width, grid.height() / ROWS as f32);
        for (index, noise) in family.types().enumerate() {
            let place = vec2((index % columns) as f32, (index / columns) as f32);
            let cell = Rect::from_min_size(grid.min + place * size, size).shrink(1.0);
            show_type(ui, cell, noise, edits, accent);
        }
    }
}

fn show_type(ui: &Ui, mut cell: Rect, noise: NoiseType, edits: &mut Edits, accent: Color32) {
    let is_chosen = edits.settings.noise == noise;
    let label = format!("Type: {noise}");
    let (response, ink) =
        Button::option(&label, noise.purpose(), is_chosen).blank(ui, cell, accent);
    if response.clicked() {
        edits.set(Param::Type, f64::from(noise as u8));
    }
    let icon = Rect::from_center_size(cell.take_left(ICON_WIDTH, 0.0).center(), vec2(14.0, 10.0));
    let strength = if is_chosen || response.hovered() { 1.0 } else { 0.75 };
    icons::noise(ui.painter(), icon, noise, theme::accent_of(noise).gamma_multiply(strength));
    ui.painter().text(cell.left_center(), Align2::LEFT_CENTER, short_name_of(noise), BODY, ink);
}
