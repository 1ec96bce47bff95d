//! The strip above the plot: what it shows, and how that is averaged.

use egui::{Align2, Color32, Popup, PopupCloseBehavior, Rect, RectAlign, Ui, vec2};

use super::Display;
use super::choices::{Choices, Smoothing, Span, View};
use crate::analysis::live::Averaging;
use crate::editor::edits::Edits;
use crate::editor::theme::{BUTTON_RADIUS, CARD, GAP, LABEL, SMALL};
use crate::editor::widgets::button::{Button, segmented};
use crate::editor::widgets::icons;
use crate::editor::widgets::paint::Carve;

const VIEWS: [(View, &str, &str); 2] = [
    (View::Density, "Per hertz", "Power density: white is flat, and the slope is the one set."),
    (View::Bands, "Third-octave", "The level in each third of an octave: pink is flat."),
];
const AVERAGINGS: [(Averaging, &str, &str); 3] = [
    (Averaging::Fast, "Fast", "Follows the sound closely."),
    (Averaging::Slow, "Slow", "Averages over several seconds."),
    (Averaging::Endless, "Endless", "Averages all sound since the last change or reset."),
];
const SMOOTHINGS: [(Smoothing, &str, &str); 4] = [
    (Smoothing::Half, "1/2", "Smooths over half an octave."),
    (Smoothing::Third, "1/3", "Smooths over a third of an octave."),
    (Smoothing::Sixth, "1/6", "Smooths over a sixth of an octave."),
    (Smoothing::Twelfth, "1/12", "Smooths over a semitone."),
];
const SPANS: [(Span, &str, &str); 4] = [
    (Span::Db40, "40 dB", ""),
    (Span::Db60, "60 dB", ""),
    (Span::Db80, "80 dB", ""),
    (Span::Db120, "120 dB", ""),
];

impl Display {
    pub(super) fn show_toolbar(&mut self, ui: &Ui, rect: Rect, edits: &mut Edits, accent: Color32) {
        let (mut bar, choices) = (rect.shrink2(vec2(8.0, 7.0)), &mut edits.memory.display);
        let options_rect = bar.take_right(26.0, GAP);
        segmented(ui, bar.take_left(148.0, GAP), &VIEWS, &mut choices.view, accent);
        let mut holds = bar.take_right(132.0, GAP);
        segmented(ui, bar.take_right(128.0, GAP), &AVERAGINGS, &mut choices.averaging, accent);

        ui.painter().rect_filled(holds, BUTTON_RADIUS, CARD);
        let mut is_clicked = |button: Button, text: &str, width: f32| {
            button.small().show(ui, holds.take_left(width, 0.0), text, accent).clicked()
        };
        let maximum = Button::toggle(
            "Max",
            "Holds the highest that the trace has been.",
            choices.holds_maximum,
        );
        choices.holds_maximum ^= is_clicked(maximum, "Max", 38.0);
        let freeze = Button::toggle("Freeze", "Holds every reading.", self.analyser.is_frozen);
        self.analyser.is_frozen ^= is_clicked(freeze, "Freeze", 50.0);
        if is_clicked(Button::action("Reset", "Starts every reading afresh."), "Reset", 44.0) {
            self.reset();
            (self.analyser.is_frozen, self.analyser.has_clipped) = (false, false);
        }

        let smoothing = choices.smoothing;
        show_options(ui, options_rect, choices, accent);
        self.maximum.take_if(|_| smoothing != choices.smoothing);
    }
}

fn show_options(ui: &Ui, rect: Rect, choices: &mut Choices, accent: Color32) {
    ui.painter().rect_filled(rect, BUTTON_RADIUS, CARD);
    let button = Button::action("Plot options", "The plot's smoothing and range.");
    let (opener, ink) = button.blank(ui, rect, accent);
    icons::options(ui.painter(), rect.center(), ink);
    let menu = Popup::menu(&opener).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    menu.accessible_name("Plot options menu").align(RectAlign::BOTTOM_END).gap(4.0).show(|ui| {
        let (_, mut rect) = ui.allocate_space(vec2(272.0, 52.0));
        let mut row = |label: &str| {
            let mut row = rect.take_top(24.0, 4.0);
            let start = row.take_left(72.0, 0.0).left_center() + vec2(2.0, 0.0);
            ui.painter().text(start, Align2::LEFT_CENTER, label, SMALL, LABEL);
            row
        };
        segmented(ui, row("Smoothing"), &SMOOTHINGS, &mut choices.smoothing, accent);
        segmented(ui, row("Range"), &SPANS, &mut choices.range, accent);
    });
}
