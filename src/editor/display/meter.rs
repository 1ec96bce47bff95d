//! RMS, peak, crest factor and the clip light.

use egui::{Align2, Color32, FontId, Painter, Rect, Stroke, Ui, pos2, vec2};

use crate::analysis::live::{Analyser, Meter};
use crate::editor::theme::{
    ALARM, BODY, CAPTION, EDGE, LABEL, SCREEN, SMALL, TEXT, TINY, TRACK, strong,
};
use crate::editor::widgets::button::{Button, describe_reading};
use crate::editor::widgets::paint::{self, Carve};

pub const WIDTH: f32 = 152.0;
const LOW_ROW_HEIGHT: f32 = 20.0;
/// From this height a reading is larger, and stands above its name.
const STACKED_ROW_HEIGHT: f32 = 42.0;
const TALLEST_ROW_HEIGHT: f32 = 64.0;
const BAR_SPAN_DB: f64 = 60.0;
/// The bar reaches full scale, unless the level is further than this below it.
const BAR_HEADROOM_DB: f64 = 40.0;

pub fn show(
    ui: &Ui,
    rect: Rect,
    source: &str,
    analyser: &mut Analyser,
    level_db: f64,
    ink: Color32,
) {
    let (painter, meter) = (ui.painter(), &analyser.meter);
    paint::card(painter, rect);
    paint::caption(painter, rect, source);
    let mut inside = rect.shrink(11.0);
    let top_db = (level_db + BAR_HEADROOM_DB).min(0.0);
    paint_bar(painter, inside.take_right(38.0, 8.0), meter, top_db, ink);
    let light = inside.take_bottom(22.0, 4.0);
    inside.min.y += 14.0;

    let (rms_rect, rms) = (inside.take_top(46.0, 2.0), paint::decibels(meter.rms_db()));
    painter.text(rms_rect.left_top(), Align2::LEFT_TOP, &rms, strong(24.0), TEXT);
    painter.text(rms_rect.left_bottom(), Align2::LEFT_BOTTOM, "dB RMS", SMALL, CAPTION);
    describe_reading(
        ui,
        rms_rect,
        "RMS",
        &rms,
        "Plain RMS against 1.0, the same measure as Level.",
    );
    inside.min.y += (inside.height() - 3.0 * LOW_ROW_HEIGHT).clamp(0.0, 10.0);
    let row_height = (inside.height() / 3.0).min(TALLEST_ROW_HEIGHT).floor();
    for (name, db, help) in [
        ("AES17", meter.aes17_db(), "RMS in dB against a full-scale sine, as many meters read it."),
        ("Peak", meter.peak_db(), "The highest recent sample on any channel, in dB."),
        ("Crest", meter.crest_db(), "How far the peak lies above the RMS, in dB."),
    ] {
        let (row, text) = (inside.take_top(row_height, 0.0), paint::decibels(db));
        painter.hline(row.x_range(), row.top(), Stroke::new(1.0, EDGE));
        if row_height >= STACKED_ROW_HEIGHT {
            let seam = row.left_center() + vec2(0.0, 3.0);
            painter.text(seam, Align2::LEFT_BOTTOM, &text, FontId::proportional(16.0), TEXT);
            painter.text(seam + vec2(0.0, 1.0), Align2::LEFT_TOP, name, SMALL, CAPTION);
        } else {
            painter.text(row.left_center(), Align2::LEFT_CENTER, name, SMALL, CAPTION);
            painter.text(row.right_center(), Align2::RIGHT_CENTER, &text, BODY, TEXT);
        }
        describe_reading(ui, row, name, &text, help);
    }
    show_light(ui, light, &mut analyser.has_clipped);
}

fn show_light(ui: &Ui, rect: Rect, has_clipped: &mut bool) {
    let help = "Lights when the noise is limited or a sample passes full scale. Click to clear.";
    let (response, ink) =
        Button::toggle("Clip", help, *has_clipped).raised().blank(ui, rect, ALARM);
    let lamp = if *has_clipped { ALARM } else { SCREEN };
    ui.painter().circle_filled(rect.center() - vec2(15.0, 0.0), 3.5, lamp);
    ui.painter().text(rect.center() - vec2(6.0, 0.0), Align2::LEFT_CENTER, "Clip", SMALL, ink);
    *has_clipped &= !response.clicked();
}

fn paint_bar(painter: &Painter, mut rect: Rect, meter: &Meter, top_db: f64, ink: Color32) {
    let bar = rect.take_right(10.0, 5.0);
    let scale = bar.shrink2(vec2(0.0, 2.0));
    let y_of =
        |db: f64| egui::lerp(scale.y_range(), ((top_db - db) / BAR_SPAN_DB).clamp(0.0, 1.0) as f32);
    painter.rect_filled(bar, 3.0, SCREEN);
    let lit = bar.x_range().shrink(2.0);
    if let Some(peak_db) = meter.peak_db() {
        let up_to = |db| Rect::from_x_y_ranges(lit, y_of(db)..=scale.bottom());
        painter.rect_filled(up_to(peak_db), 1.0, ink.gamma_multiply(0.25));
        painter.rect_filled(up_to(meter.rms_db().unwrap_or(f64::NEG_INFINITY)), 1.0, ink);
        painter.hline(lit, y_of(peak_db), Stroke::new(1.0, LABEL));
    }
    for db in (0..=BAR_SPAN_DB as i32).step_by(10).map(|below| top_db - f64::from(below)) {
        painter.hline(bar.left() - 3.0..=bar.left(), y_of(db), Stroke::new(1.0, TRACK));
        let text = paint::with_minus(&(db + 0.0).to_string());
        painter.text(pos2(rect.right(), y_of(db)), Align2::RIGHT_CENTER, text, TINY, CAPTION);
    }
}
