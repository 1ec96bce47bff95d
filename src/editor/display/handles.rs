//! The cuts, as handles to drag along the spectrum. Dragged off its end, a cut is off.

use egui::{Color32, CursorIcon, Id, Rect, Sense, Stroke, StrokeKind, Ui, pos2, vec2};

use super::axes::Axes;
use crate::editor::edits::Edits;
use crate::editor::theme::{CAPTION, CARD, SCREEN, TEXT, TRACK};
use crate::editor::widgets::button::describe_slider;
use crate::editor::widgets::focus;
use crate::settings::Param;

const GRIP_SIZE: egui::Vec2 = vec2(12.0, 26.0);

pub fn show(ui: &Ui, axes: &Axes, edits: &mut Edits, accent: Color32) {
    show_handle(ui, axes, Param::LowCut, -1.0, edits, accent);
    show_handle(ui, axes, Param::HighCut, 1.0, edits, accent);
}

/// `side` is where the cut is off: -1 for the left end and 1 for the right.
fn show_handle(ui: &Ui, axes: &Axes, param: Param, side: f32, edits: &mut Edits, accent: Color32) {
    let (plot, range) = (axes.plot, param.range());
    let off_x = plot.center().x + side * plot.width() / 2.0;
    let x_of = |hz| if range.is_off(hz) { off_x } else { plot.x_range().clamp(axes.x_of(hz)) };
    let y = plot.bottom() - GRIP_SIZE.y / 2.0 - 6.0;
    let grip_at = |x: f32| Rect::from_center_size(pos2(x, y), GRIP_SIZE);

    let x = x_of(edits.get(param));
    let reach = Rect::from_x_y_ranges(grip_at(x).x_range().expand(1.0), plot.y_range());
    // The low cut is under the high one, so it keeps the top half of its line to itself.
    let reach = if side > 0.0 { reach.with_min_y(plot.center().y) } else { reach };
    let response = ui.interact(reach, Id::unique(("handle", param)), Sense::click_and_drag());
    // A press becomes a drag only after a few points, and the handle must catch up with those.
    let moved = response.total_drag_delta().filter(|_| response.drag_started());
    let moved = moved.unwrap_or(response.drag_delta()).x / plot.width();
    edits.drag(&response, param, ((x - plot.left()) / plot.width()).into(), moved.into(), |at| {
        let x = egui::lerp(plot.x_range(), at as f32);
        if (x - off_x).abs() < 1.0 { 0.0 } else { range.clamp(axes.hz_at(x)) }
    });
    edits.step_or_reset(&response, param);

    let hz = edits.get(param);
    describe_slider(&response, &format!("{} handle", param.name()), hz, &range.print(hz));
    let (painter, x) = (ui.painter(), x_of(hz));
    let is_hot = response.hovered() || response.dragged();
    let (fill, edge, marks) = match (range.is_off(hz), is_hot) {
        (true, false) => (CARD, TRACK, CAPTION),
        (true, true) => (CARD, accent, TEXT),
        (false, false) => (accent, accent, SCREEN),
        (false, true) => (TEXT, TEXT, SCREEN),
    };
    if !range.is_off(hz) {
        let removed = Rect::from_two_pos(pos2(off_x, plot.top()), pos2(x, plot.bottom()));
        painter.rect_filled(removed, 0.0, Color32::from_black_alpha(70));
        painter.vline(x, plot.y_range(), Stroke::new(1.0, edge.gamma_multiply(0.55)));
    }
    painter.rect(grip_at(x), 4.0, fill, Stroke::new(1.0, edge), StrokeKind::Inside);
    for offset in [-1.5, 1.5] {
        painter.vline(x + offset, y - 5.0..=y + 5.0, Stroke::new(1.0, marks));
    }
    focus::ring(painter, &response);
    response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal).on_hover_text(param.help());
}
