//! The pages of controls. Each follows from a section of the parameter table.

use egui::{Align2, Color32, Rect, Stroke, Ui, pos2, vec2};

use super::curves::{self, Curves};
use super::picker;
use crate::editor::edits::Edits;
use crate::editor::theme::{BODY, CARD_RADIUS, EDGE, LABEL, RAISED, TEXT, strong};
use crate::editor::widgets::button::Button;
use crate::editor::widgets::control::{Control, WidgetContext};
use crate::editor::widgets::icons;
use crate::editor::widgets::paint::{self, Carve};
use crate::settings::{FrontEnd, Mode, NoiseType, Param, Section, Trigger};

pub const HEIGHT: f32 = 128.0;
const TABS_HEIGHT: f32 = 30.0;
const WIDEST_TAB_MARGINS: f32 = 34.0;
const PADDING: f32 = 5.0;
const WIDEST_SLOT: f32 = 88.0;
/// Spare width from which the type's page says what the type is for.
const BLURB_WIDTH: f32 = 150.0;
const WIDEST_BLURB: f32 = 300.0;
/// Spare width from which it has room for the type's icon too.
const ILLUSTRATED_WIDTH: f32 = 260.0;
/// So that the quickest click is heard.
const SHORTEST_NOTE_S: f64 = 0.2;

#[derive(Default)]
pub struct Pages {
    pub curves: Curves,
    /// When the button's note began, while it lasts.
    note_start_s: Option<f64>,
}

fn sections(front_end: FrontEnd) -> Vec<Section> {
    let has_params = |section: &Section| section.params().any(|param| param.is_on(front_end));
    Section::ALL
        .into_iter()
        .filter(|&section| section != Section::Main)
        .filter(has_params)
        .collect()
}

/// Only the type's own page depends on a value, and only on the type.
fn params_on(page: Section, edits: &Edits) -> impl Iterator<Item = Param> {
    let suits = move |param: &Param| page != Section::Noise || param.suits(edits.settings.noise);
    page.params().filter(|param| param.is_on(edits.host.front_end())).filter(suits)
}

impl Pages {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, context: &mut WidgetContext) {
        paint::card(ui.painter(), rect);
        let mut tabs = rect.take_top(TABS_HEIGHT, 0.0).shrink2(vec2(PADDING, 0.0));
        ui.painter().hline(rect.x_range().shrink(1.0), rect.top(), Stroke::new(1.0, EDGE));
        let button_rect = tabs.take_right(92.0, 0.0).shrink2(vec2(0.0, 4.0));
        let pages = sections(context.edits.host.front_end());
        let name_width = |page: &Section| paint::width_of(ui.painter(), &page.name(), BODY);
        let spare = (tabs.width() - pages.iter().map(name_width).sum::<f32>()) / pages.len() as f32;
        for page in pages {
            let width = (name_width(&page) + spare.min(WIDEST_TAB_MARGINS)).floor();
            show_tab(ui, tabs.take_left(width, 0.0), page, context);
        }
        self.show_note_button(ui, button_rect, context);

        let (page, mut rest) = (context.edits.editor_state.open_page(), rect.shrink(PADDING));
        let params: Vec<_> = params_on(page, context.edits).collect();
        let has_curves = page == Section::Noise && context.edits.settings.is_colour();
        let curves_rect = has_curves.then(|| rest.take_right(curves::WIDTH, PADDING));
        if page == Section::Noise {
            let spare = rest.width() - WIDEST_SLOT * params.len() as f32;
            if spare >= BLURB_WIDTH {
                let blurb = rest.take_left(spare.min(WIDEST_BLURB), 0.0);
                show_blurb(ui, blurb, context.edits.settings.noise, context.accent);
            }
        }
        show_controls(ui, rest, &params, context);
        self.curves.show(ui, curves_rect, context);
    }

    fn show_note_button(&mut self, ui: &Ui, rect: Rect, context: &mut WidgetContext) {
        let (now_s, settings) = (ui.input(|input| input.time), &context.edits.settings);
        let mut is_pressed = false;
        if settings.trigger == Trigger::Note && settings.mode != Mode::Listen {
            let button = Button::action("Play a note", "Plays A4 for as long as you hold it.");
            let response = button.primary().small().show(ui, rect, "Play a note", context.accent);
            // A click is reported at its end, when its note has been played already.
            let is_tap = response.clicked() && self.note_start_s.is_none();
            // egui lets go of a button once the press is too long for a click.
            let is_held = self.note_start_s.is_some() && ui.input(|it| it.pointer.primary_down());
            is_pressed = is_tap || is_held || response.is_pointer_button_down_on();
        }
        if is_pressed {
            self.note_start_s.get_or_insert(now_s);
        } else {
            self.note_start_s.take_if(|start_s| now_s >= *start_s + SHORTEST_NOTE_S);
        }
        context.edits.host.hold_note(self.note_start_s.is_some());
    }
}

fn show_tab(ui: &Ui, rect: Rect, page: Section, context: &mut WidgetContext) {
    let (edits, painter, text) = (&*context.edits, ui.painter(), page.name());
    let is_set = |param: &Param| param.is_in_use(&edits.settings, context.format.sample_rate_hz);
    let mut set: Vec<_> = params_on(page, edits).filter(is_set).map(Param::name).collect();
    if page == Section::Noise && curves::is_in_use(edits) {
        set.push("Curve".to_owned());
    }
    let help = match &set[..] {
        [] => "Nothing is switched on here.".to_owned(),
        _ => format!("In use: {}.", set.join(", ")),
    };
    let is_open = edits.editor_state.open_page() == page;
    let response = Button::option(&format!("Page: {text}"), &help, is_open).bare(ui, rect);
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(help));
    let ink = if is_open || response.hovered() { TEXT } else { LABEL };
    let word = painter.text(rect.center(), Align2::CENTER_CENTER, &text, BODY, ink);
    if is_open {
        let line = Rect::from_x_y_ranges(
            rect.x_range().shrink(8.0),
            rect.bottom() - 1.5..=rect.bottom() + 0.5,
        );
        painter.rect_filled(line, 1.0, context.accent);
    }
    if !set.is_empty() {
        painter.circle_filled(word.right_center() + vec2(7.0, 0.5), 2.5, context.accent);
    }
    if response.clicked() {
        context.edits.editor_state.page = text;
    }
}

/// The parameter that gives this one its first word, or else itself: `pulse` for `pulse_length`,
/// and `grains` for `grain_mix`.
fn head_of(param: Param, params: &[Param]) -> Param {
    let Some((word, _)) = param.id().split_once('_') else { return param };
    params.iter().find(|head| head.id().trim_end_matches('s') == word).copied().unwrap_or(param)
}

/// Parameters with one head stand together between two rules, and drop its name from theirs.
fn show_controls(ui: &mut Ui, mut rect: Rect, params: &[Param], context: &mut WidgetContext) {
    let label = |&param: &Param| match param.name().split_once(' ') {
        Some((_, rest)) if head_of(param, params) != param => rest.to_owned(),
        _ => param.name(),
    };
    let labels: Vec<_> = params.iter().map(label).collect();
    let narrowest = |(&param, label): (&Param, &String)| {
        Control::narrowest(ui, context.edits.range(param), label)
    };
    let widths: Vec<_> = params.iter().zip(&labels).map(narrowest).collect();
    let spare = (rect.width() - widths.iter().sum::<f32>()) / params.len() as f32;
    let group = |param: Param| {
        let head = head_of(param, params);
        (params.iter().filter(|&&it| head_of(it, params) == head).count() > 1).then_some(head)
    };
    for (index, &param) in params.iter().enumerate() {
        if index > 0 && group(params[index - 1]) != group(param) {
            ui.painter().vline(rect.left(), rect.y_range().shrink(4.0), Stroke::new(1.0, RAISED));
        }
        let slot = rect.take_left((widths[index] + spare).min(WIDEST_SLOT).floor(), 0.0);
        Control::new(param, slot, context).show(ui, &labels[index], context);
    }
}

fn show_blurb(ui: &Ui, mut rect: Rect, noise: NoiseType, accent: Color32) {
    let painter = ui.painter();
    if rect.width() >= ILLUSTRATED_WIDTH {
        let tile = Rect::from_center_size(rect.take_left(76.0, 0.0).center(), vec2(56.0, 56.0));
        painter.rect_filled(tile, CARD_RADIUS, accent.gamma_multiply(0.1));
        icons::noise(painter, tile.shrink2(vec2(12.0, 17.0)), noise, accent);
    }
    let corner = pos2(rect.left() + 7.0, rect.center().y - 29.0);
    let title =
        painter.text(corner, Align2::LEFT_TOP, picker::name_of(noise), strong(18.0), accent);
    let purpose = paint::with_minus(noise.purpose());
    let galley = painter.layout(purpose, BODY, LABEL, rect.width() - 14.0);
    painter.galley(title.left_bottom() + vec2(0.0, 4.0), galley, LABEL);
}
