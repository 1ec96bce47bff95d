//! The cards of knobs and switches: which are shown, and where.

use egui::{Align2, Color32, Rect, Ui, vec2};

use super::picker;
use crate::editor::edits::Edits;
use crate::editor::theme::{BODY, CARD_RADIUS, GAP, LABEL, SMALL, strong};
use crate::editor::widgets::paint::{self, Carve};
use crate::editor::widgets::typing::Typing;
use crate::editor::widgets::{icons, knob, switches};
use crate::settings::{Face, NoiseType, Param, Range, Section, Settings};

const ROW_HEIGHT: f32 = 116.0;
/// Two rows are each a little lower, to leave the spectrum its room.
const LOW_ROW_HEIGHT: f32 = 104.0;
const NARROWEST_SLOT: f32 = 62.0;
const WIDEST_SLOT: f32 = 88.0;
const CARD_PADDING: f32 = 4.0;
/// Spare width from which the first card says what the type is for.
const BLURB_WIDTH: f32 = 170.0;
/// Spare width from which it has room for the type's icon too.
const ILLUSTRATED_WIDTH: f32 = 260.0;
/// The header and the picker show these.
const SHOWN_ELSEWHERE: [Param; 5] =
    [Param::Mute, Param::Type, Param::Seed, Param::Sync, Param::Bypass];

struct Card {
    title: String,
    params: Vec<Param>,
}

/// The controls that affect the sound, in one row or two.
#[derive(Default)]
pub struct Controls {
    rows: Vec<Vec<Card>>,
}

impl Controls {
    pub fn arrange(settings: &Settings, face: Face, sample_rate_hz: f64, width: f32) -> Self {
        let is_shown = |param: &Param| {
            !SHOWN_ELSEWHERE.contains(param)
                && param.is_on(face)
                && param.affects(settings, sample_rate_hz)
        };
        let mut cards: Vec<Card> = Section::ALL
            .iter()
            .map(|it| Card { title: it.name(), params: it.params().filter(is_shown).collect() })
            .filter(|card| !card.params.is_empty())
            .collect();
        if slot_width(&cards, width) >= NARROWEST_SLOT {
            return Self { rows: vec![cards] };
        }
        let tighter = |&split: &usize| {
            let (first, second) = cards.split_at(split);
            slot_width(first, width).min(slot_width(second, width)) as i32
        };
        let split = (1..cards.len()).max_by_key(tighter).unwrap_or(1);
        let second = cards.split_off(split);
        Self { rows: vec![cards, second] }
    }

    pub fn height(&self) -> f32 {
        (self.row_height() + GAP) * self.rows.len() as f32 - GAP
    }

    fn row_height(&self) -> f32 {
        if self.rows.len() == 1 { ROW_HEIGHT } else { LOW_ROW_HEIGHT }
    }

    pub fn show(
        &self,
        ui: &mut Ui,
        mut rect: Rect,
        edits: &mut Edits,
        typing: &mut Typing,
        accent: Color32,
    ) {
        for (row_index, cards) in self.rows.iter().enumerate() {
            let mut row = rect.take_top(self.row_height(), GAP);
            let even_slot = slot_width(cards, row.width());
            let spare = (even_slot - WIDEST_SLOT) * slot_count(cards);
            let has_blurb = row_index == 0 && spare >= BLURB_WIDTH;
            let slot = if has_blurb { WIDEST_SLOT } else { even_slot };
            for (card_index, card) in cards.iter().enumerate() {
                let blurb_width = if has_blurb && card_index == 0 { spare } else { 0.0 };
                let width = slot * card.params.len() as f32 + 2.0 * CARD_PADDING + blurb_width;
                let area = row.take_left(width, GAP);
                paint::card(ui.painter(), area);
                paint::caption(ui.painter(), area, &card.title);
                let mut inside = area.shrink(CARD_PADDING).with_min_y(area.top() + 22.0);
                if blurb_width > 0.0 {
                    show_blurb(
                        ui,
                        inside.take_left(blurb_width, 0.0),
                        edits.settings.noise,
                        accent,
                    );
                }
                for &param in &card.params {
                    show_control(ui, inside.take_left(slot, 0.0), param, edits, typing, accent);
                }
            }
        }
    }
}

fn slot_count(cards: &[Card]) -> f32 {
    cards.iter().map(|card| card.params.len()).sum::<usize>() as f32
}

/// The width that each control gets if `cards` share one row.
fn slot_width(cards: &[Card], row_width: f32) -> f32 {
    (row_width + GAP - (GAP + 2.0 * CARD_PADDING) * cards.len() as f32) / slot_count(cards)
}

fn show_blurb(ui: &Ui, mut rect: Rect, noise: NoiseType, accent: Color32) {
    let painter = ui.painter();
    let tile = Rect::from_min_size(rect.min + vec2(7.0, 12.0), vec2(56.0, 56.0));
    if rect.width() >= ILLUSTRATED_WIDTH {
        painter.rect_filled(tile, CARD_RADIUS, accent.gamma_multiply(0.1));
        icons::noise(painter, tile.shrink2(vec2(12.0, 17.0)), noise, accent);
        rect.min.x += tile.width() + 14.0;
    }
    let corner = rect.min + vec2(7.0, 11.0);
    let title =
        painter.text(corner, Align2::LEFT_TOP, picker::name_of(noise), strong(18.0), accent);
    let purpose = paint::with_minus(noise.purpose());
    let galley = painter.layout(purpose, BODY, LABEL, (rect.width() - 16.0).min(240.0));
    painter.galley(title.left_bottom() + vec2(0.0, 5.0), galley, LABEL);
}

fn show_control(
    ui: &mut Ui,
    mut rect: Rect,
    param: Param,
    edits: &mut Edits,
    typing: &mut Typing,
    accent: Color32,
) {
    let name = param.name();
    // The card's heading already says "Motion".
    let label = if param == Param::Motion { "Kind" } else { name.trim_start_matches("Motion ") };
    let label_centre = rect.take_top(15.0, 0.0).center();
    ui.painter().text(label_centre, Align2::CENTER_CENTER, label, SMALL, LABEL);
    match param.range() {
        Range::Choice { .. } => switches::list(ui, rect, param, edits, accent),
        Range::Toggle => switches::toggle(ui, rect, param, edits, accent),
        Range::Count { .. } | Range::Number(_) => {
            knob::show(ui, rect, param, edits, typing, accent);
        }
    }
}
