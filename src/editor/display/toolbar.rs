//! The strip above the spectrum: view, averaging, freeze and the measured slope.

use egui::{Align2, Color32, Rect, Ui, vec2};

use super::axes::View;
use crate::analysis::live::{Analyser, Averaging};
use crate::editor::theme::{BODY, BUTTON_RADIUS, CAPTION, CARD, GAP, SMALL, TEXT};
use crate::editor::widgets::button::{Button, describe_reading, segmented};
use crate::editor::widgets::paint::{self, Carve};

const VIEWS: [(View, &str, &str); 2] = [
    (View::Density, "Per hertz", "Power density: white is flat, and the slope is the one set."),
    (View::Bands, "Third-octave", "The level in each third of an octave: pink is flat."),
];
const AVERAGINGS: [(Averaging, &str, &str); 3] = [
    (Averaging::Fast, "Fast", "Follows the sound closely."),
    (Averaging::Slow, "Slow", "Averages over several seconds."),
    (Averaging::Endless, "Endless", "Averages all sound since the last change."),
];

/// Leaves in `bar` the room between the switches.
pub fn show_switches(
    ui: &Ui,
    bar: &mut Rect,
    view: &mut View,
    analyser: &mut Analyser,
    accent: Color32,
) {
    segmented(ui, bar.take_left(168.0, GAP), &VIEWS, view, accent);
    let freeze_rect = bar.take_right(56.0, GAP);
    segmented(ui, bar.take_right(168.0, GAP), &AVERAGINGS, &mut analyser.averaging, accent);
    ui.painter().rect_filled(freeze_rect, BUTTON_RADIUS, CARD);
    let freeze = Button::toggle("Freeze", "Holds every reading.", analyser.is_frozen).small();
    if freeze.show(ui, freeze_rect, "Freeze", accent).clicked() {
        analyser.is_frozen = !analyser.is_frozen;
    }
}

pub fn show_slope(ui: &Ui, rect: Rect, db_per_octave: Option<f64>) {
    let number = db_per_octave.map_or("–".to_owned(), |slope| match format!("{slope:+.2}") {
        text if text.ends_with("0.00") && text.len() == 5 => "0.00".to_owned(),
        text => paint::with_minus(&text),
    });
    // The number grows leftwards from a fixed unit, so that no word jitters.
    let (painter, seam) = (ui.painter(), rect.center() + vec2(26.0, 0.0));
    painter.text(seam - vec2(44.0, 0.0), Align2::RIGHT_CENTER, "Measured", SMALL, CAPTION);
    painter.text(seam, Align2::RIGHT_CENTER, &number, BODY, TEXT);
    painter.text(seam + vec2(4.0, 0.0), Align2::LEFT_CENTER, "dB/oct", SMALL, CAPTION);
    let help = "The slope of the measured density, an octave clear of any cut.";
    describe_reading(ui, rect, "Measured slope", &number, help);
}
