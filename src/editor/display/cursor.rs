//! The frequency, note and measured level under the pointer.

use egui::{Align2, Color32, Id, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, pos2, vec2};

use super::axes::{Axes, View};
use crate::analysis::spectrum::{Band, Spectrum};
use crate::editor::theme::{BUTTON_RADIUS, CAPTION, CARD, SCREEN, SMALL, TEXT, TRACK};
use crate::editor::widgets::paint;

const NOTE_NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];

pub fn show(ui: &Ui, axes: &Axes, measured: Option<&Spectrum>, ink: Color32) {
    let response = ui.interact(axes.plot, Id::unique("spectrum"), Sense::hover());
    let reading = response.hover_pos().map(|pointer| read(axes, measured, axes.hz_at(pointer.x)));
    let text = reading.map(|(hz, db)| {
        let (level, unit) = (paint::decibels(db), axes.view.unit());
        format!("{}    {}    {level} {unit}", frequency(hz), note(hz))
    });
    response.widget_info(|| WidgetInfo {
        current_text_value: text.clone(),
        ..WidgetInfo::labeled(Role::Figure, true, "Spectrum")
    });
    let Some(((hz, db), text)) = reading.zip(text) else { return };

    let (painter, x) = (ui.painter().with_clip_rect(axes.plot), axes.x_of(hz));
    painter.vline(x, axes.plot.y_range(), Stroke::new(1.0, CAPTION.gamma_multiply(0.6)));
    if let Some(db) = db {
        painter.circle(axes.point(hz, db), 3.5, SCREEN, Stroke::new(1.5, ink));
    }
    let galley = painter.layout_no_wrap(text, SMALL, TEXT);
    let (size, padding) = (galley.size(), vec2(8.0, 4.0));
    let centre_x = axes.plot.x_range().shrink(size.x / 2.0 + padding.x).clamp(x);
    let rect = Align2::CENTER_TOP.anchor_size(pos2(centre_x, axes.plot.top() + 5.0), size);
    let edge = Stroke::new(1.0, TRACK);
    painter.rect(rect.expand2(padding), BUTTON_RADIUS, CARD, edge, StrokeKind::Inside);
    painter.galley(rect.min, galley, TEXT);
}

/// Among bands, the cursor snaps to the centre of the one that it is on.
fn read(axes: &Axes, measured: Option<&Spectrum>, hz: f64) -> (f64, Option<f64>) {
    let band = Band::all().take_while(|band| band.low_hz <= hz).last();
    match (axes.view, band.or_else(|| Band::all().next())) {
        (View::Bands, Some(band)) => (band.centre_hz, measured.and_then(|it| it.band_db(band))),
        _ => (hz, measured.and_then(|it| it.density_db(hz))),
    }
}

/// Three significant digits.
fn frequency(hz: f64) -> String {
    match hz {
        ..99.95 => format!("{hz:.1} Hz"),
        ..999.5 => format!("{hz:.0} Hz"),
        ..9995.0 => format!("{:.2} kHz", hz / 1e3),
        _ => format!("{:.1} kHz", hz / 1e3),
    }
}

/// The nearest note, with A4 at 440 Hz.
fn note(hz: f64) -> String {
    let key = (69.0 + 12.0 * (hz / 440.0).log2()).round() as usize;
    format!("{}{}", NOTE_NAMES[key % 12], key as i32 / 12 - 1)
}
