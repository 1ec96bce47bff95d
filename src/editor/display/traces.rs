//! The measured spectrum and its target.

use egui::{Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, pos2, vec2};

use super::axes::{Axes, View};
use crate::analysis::spectrum::{Band, Spectrum};
use crate::editor::theme::{BUTTON_RADIUS, LABEL, SCREEN, SMALL};
use crate::editor::widgets::paint;

/// Three to each half-width of the smoothing, whatever the window's size.
const CURVE_POINTS: usize = 240;
const TARGET_STROKE: Stroke = Stroke { width: 1.0, color: Color32::from_gray(225) };

pub fn paint(
    painter: &Painter,
    axes: &Axes,
    measured: Option<&Spectrum>,
    target: Option<&Spectrum>,
    ink: Color32,
) {
    let painter = &painter.with_clip_rect(axes.plot);
    match (axes.view, measured) {
        (View::Density, Some(measured)) => paint_density(painter, axes, measured, ink),
        (View::Bands, Some(measured)) => paint_bands(painter, axes, measured, ink),
        (_, None) => {}
    }
    if let Some(target) = target {
        let centre = |band: Band| Some(axes.point(band.centre_hz, target.band_db(band)?));
        match axes.view {
            View::Density => dashed(painter, &density_curve(axes, target)),
            View::Bands => dashed(painter, &Band::all().map_while(centre).collect::<Vec<_>>()),
        }
    }
}

pub fn paint_legend(painter: &Painter, axes: &Axes, source: &str, has_target: bool, ink: Color32) {
    let backing = painter.add(Shape::Noop);
    let end = axes.plot.right_top() + vec2(-16.0, 12.0);
    let mut right = end;
    let mut entry = |text: &str| {
        let left = painter.text(right, Align2::RIGHT_CENTER, text, SMALL, LABEL).left_center();
        right = left - vec2(34.0, 0.0);
        [left - vec2(22.0, 0.0), left - vec2(6.0, 0.0)]
    };
    if has_target {
        dashed(painter, &entry("Target"));
    }
    let sample = entry(source);
    painter.line_segment(sample, Stroke::new(2.0, ink));
    let area = Rect::from_two_pos(sample[0], end).expand2(vec2(8.0, 9.0));
    painter.set(backing, Shape::rect_filled(area, BUTTON_RADIUS, SCREEN.gamma_multiply(0.9)));
}

fn dashed(painter: &Painter, points: &[Pos2]) {
    painter.extend(Shape::dashed_line(points, TARGET_STROKE, 4.0, 4.0));
}

fn density_curve(axes: &Axes, spectrum: &Spectrum) -> Vec<Pos2> {
    let point = |step: usize| {
        let x = egui::lerp(axes.plot.x_range(), step as f32 / CURVE_POINTS as f32);
        Some(pos2(x, axes.y_of(spectrum.density_db(axes.hz_at(x))?)))
    };
    (0..=CURVE_POINTS).map_while(point).collect()
}

/// A fill fades with depth on the plot, not with distance from the trace, or it would streak.
fn fill_at(axes: &Axes, y: f32, ink: Color32, strength: f32) -> Color32 {
    let height = egui::remap_clamp(y, axes.plot.bottom()..=axes.plot.top(), 0.04..=1.0);
    ink.gamma_multiply(strength * height)
}

fn paint_density(painter: &Painter, axes: &Axes, spectrum: &Spectrum, ink: Color32) {
    let curve = density_curve(axes, spectrum);
    let rung = |top: &Pos2| {
        [top.y.min(axes.plot.bottom()), axes.plot.bottom()]
            .map(|y| (pos2(top.x, y), fill_at(axes, y, ink, 0.42)))
    };
    paint::ribbon(painter, curve.iter().map(rung));
    painter.line(curve.clone(), Stroke::new(5.0, ink.gamma_multiply(0.12)));
    painter.line(curve, Stroke::new(1.8, ink));
}

fn paint_bands(painter: &Painter, axes: &Axes, spectrum: &Spectrum, ink: Color32) {
    for band in Band::all() {
        let Some(db) = spectrum.band_db(band) else { break };
        let (left, right) = (axes.x_of(band.low_hz) + 1.5, axes.x_of(band.high_hz) - 1.5);
        let (left, right, top) = (left.round(), right.round(), axes.y_of(db));
        let rung = |y: f32| [left, right].map(|x| (pos2(x, y), fill_at(axes, y, ink, 0.55)));
        paint::ribbon(painter, [top.min(axes.plot.bottom()), axes.plot.bottom()].map(rung));
        painter.rect_filled(Rect::from_x_y_ranges(left..=right, top - 1.0..=top + 1.0), 1.0, ink);
    }
}
