//! The window's contents. It draws, and sends parameter gestures to a [`Host`].

mod display;
mod edits;
mod host;
mod panels;
#[cfg(feature = "internals")]
pub mod rig;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;

use std::time::Duration;

use egui::{CursorIcon, Id, Rect, Sense, Ui, Vec2, ViewportCommand, vec2};

use self::display::Display;
use self::edits::Edits;
pub use self::host::Host;
use self::panels::controls::Controls;
use self::panels::presets::Presets;
use self::panels::{header, picker};
pub use self::theme::install as install_theme;
use self::theme::{BACKDROP, CAPTION, GAP, MARGIN, TEXT};
use self::widgets::paint::Carve;
use self::widgets::typing::Typing;
use self::widgets::{focus, icons};
use crate::analysis::live::Listener;
use crate::files::preset::Store;

/// Sizes are in points, which a high-density screen scales up.
pub const DEFAULT_SIZE: Vec2 = vec2(920.0, 600.0);
pub const SMALLEST_SIZE: Vec2 = vec2(820.0, 560.0);
pub const LARGEST_SIZE: Vec2 = vec2(3840.0, 2160.0);

const LIVE_FRAME: Duration = Duration::from_millis(30);
/// In silence, frames only watch for the next sound.
const IDLE_FRAME: Duration = Duration::from_millis(100);

/// Exists only while the window is open.
pub struct Editor {
    edits: Edits,
    typing: Typing,
    presets: Presets,
    display: Display,
    controls: Controls,
    size_before_drag: Vec2,
}

impl Editor {
    pub fn new(host: Box<dyn Host>, listener: Listener, store: Store) -> Self {
        let edits = Edits::new(host);
        Self {
            presets: Presets::new(store, &edits),
            edits,
            typing: Typing::default(),
            display: Display::new(listener),
            controls: Controls::default(),
            size_before_drag: DEFAULT_SIZE,
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        focus::begin_frame(ui.ctx());
        let Self { edits, typing, presets, display, controls, .. } = self;
        edits.begin_frame(ui.input(|input| input.time), !display.is_stalled());
        display.update(ui.ctx(), edits);
        let accent = theme::accent_of(edits.settings.noise);

        let window = ui.ctx().content_rect();
        ui.painter().rect_filled(window, 0.0, BACKDROP);
        // A host may ignore the smallest size. Cropping is then better than overlapping.
        let mut rest = Rect::from_min_size(window.min, window.size().max(SMALLEST_SIZE));
        rest = rest.shrink(MARGIN);
        let face = edits.host.face();
        // Turning a cut on brings up more knobs, which must not push away the one being turned.
        if !edits.is_in_gesture() {
            *controls =
                Controls::arrange(&edits.settings, face, display.sample_rate_hz(), rest.width());
        }
        let header_rect = rest.take_top(header::HEIGHT, MARGIN);
        // Below the controls, the picker stays under the pointer when a type needs a second row.
        let picker_rect = rest.take_bottom(picker::HEIGHT, GAP);
        let controls_rect = rest.take_bottom(controls.height(), GAP);

        header::show(ui, header_rect, edits, typing, presets, accent);
        display.show(ui, rest, edits, accent);
        controls.show(ui, controls_rect, edits, typing, accent);
        picker::show(ui, picker_rect, edits, accent);
        typing.end_frame();
        edits.end_frame();
        ui.ctx().request_repaint_after(if display.is_live() { LIVE_FRAME } else { IDLE_FRAME });
        self.show_grip(ui, window);
    }

    /// Not every host gives a plugin's window edges to drag.
    fn show_grip(&mut self, ui: &Ui, window: Rect) {
        let corner = Rect::from_min_max(window.max - Vec2::splat(MARGIN + 4.0), window.max);
        let response = ui.interact(corner, Id::unique("grip"), Sense::DRAG);
        if response.drag_started() {
            self.size_before_drag = window.size();
        }
        if let Some(moved) = response.total_drag_delta() {
            let size = (self.size_before_drag + moved).round().clamp(SMALLEST_SIZE, LARGEST_SIZE);
            if size != window.size().round() {
                ui.send_viewport_cmd(ViewportCommand::InnerSize(size));
            }
        }
        let colour = if response.hovered() { TEXT } else { CAPTION };
        icons::grip(ui.painter(), window.max - Vec2::splat(3.0), colour);
        response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
    }
}
