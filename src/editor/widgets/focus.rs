//! Keyboard focus, which the editor shares with its host.

use egui::{Context, Event, Id, Key, Painter, Response, Stroke, StrokeKind};

use crate::editor::theme::{BUTTON_RADIUS, LABEL};

/// Under this id lies whether a key, and not the mouse, was pressed last.
fn by_keyboard() -> Id {
    Id::unique("by keyboard")
}

pub fn begin_frame(ctx: &Context) {
    let (has_key, has_click, has_left) = ctx.input_mut(|input| {
        // egui would take the space bar as a click on whatever has the focus.
        input.events.retain(|event| !matches!(event, Event::Key { key: Key::Space, .. }));
        let has_key =
            input.events.iter().any(|event| matches!(event, Event::Key { pressed: true, .. }));
        let has_left = input.events.iter().rev().find_map(|event| match event {
            Event::WindowFocused(is_focused) => Some(!is_focused),
            _ => None,
        });
        (has_key, input.pointer.any_pressed(), has_left)
    });
    if has_key || has_click {
        ctx.data_mut(|data| data.insert_temp(by_keyboard(), !has_click));
    }
    // While a text field has the focus, the framework takes the keyboard back in every frame.
    if has_left == Some(true) {
        ctx.memory_mut(|memory| memory.stop_text_input());
    }
}

/// Marks the control that has the focus, for those who are using the keyboard.
pub fn ring(painter: &Painter, response: &Response) {
    if response.has_focus() && response.ctx.data(|data| data.get_temp(by_keyboard())) == Some(true)
    {
        let stroke = Stroke::new(1.0, LABEL);
        painter.rect_stroke(response.rect, BUTTON_RADIUS, stroke, StrokeKind::Inside);
    }
}
