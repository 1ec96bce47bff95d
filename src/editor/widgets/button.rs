//! Buttons, and the accessible description that every control carries.

use egui::{Align2, Color32, Id, Rect, Response, Role, Sense, Ui, WidgetInfo};

use super::focus;
use super::paint;
use crate::editor::theme::{BODY, BUTTON_RADIUS, CARD, DIMMED, LABEL, RAISED, SMALL, TEXT, TRACK};

pub struct Button<'a> {
    /// Unique in the editor; it is also the accessible name.
    name: &'a str,
    /// Its tooltip, unless it is empty.
    help: &'a str,
    role: Role,
    is_on: Option<bool>,
    is_raised: bool,
    is_primary: bool,
    is_small: bool,
    is_enabled: bool,
}

impl<'a> Button<'a> {
    pub fn action(name: &'a str, help: &'a str) -> Self {
        Self {
            name,
            help,
            role: Role::Button,
            is_on: None,
            is_raised: false,
            is_primary: false,
            is_small: false,
            is_enabled: true,
        }
    }

    pub fn toggle(name: &'a str, help: &'a str, is_on: bool) -> Self {
        Self { role: Role::CheckBox, is_on: Some(is_on), ..Self::action(name, help) }
    }

    pub fn option(name: &'a str, help: &'a str, is_on: bool) -> Self {
        Self { role: Role::RadioButton, ..Self::toggle(name, help, is_on) }
    }

    /// Shows its background even when the pointer is elsewhere.
    pub fn raised(self) -> Self {
        Self { is_raised: true, ..self }
    }

    /// The button that a dialogue is for.
    pub fn primary(self) -> Self {
        Self { is_primary: true, ..self }
    }

    pub fn small(self) -> Self {
        Self { is_small: true, ..self }
    }

    /// A disabled button keeps its place and its tooltip, and takes no clicks.
    pub fn enabled(self, is_enabled: bool) -> Self {
        Self { is_enabled, ..self }
    }

    /// Takes clicks and focus, and draws nothing but the focus ring.
    pub fn bare(&self, ui: &Ui, rect: Rect) -> Response {
        let sense = if self.is_enabled { Sense::click() } else { Sense::hover() };
        let response = ui.interact(rect, Id::unique(("button", self.name)), sense);
        response.widget_info(|| WidgetInfo {
            selected: self.is_on,
            ..WidgetInfo::labeled(self.role, self.is_enabled, self.name)
        });
        focus::ring(ui.painter(), &response);
        if !self.is_enabled {
            ui.ctx().accesskit_node_builder(response.id, |node| node.set_disabled());
        }
        if self.help.is_empty() { response } else { response.on_hover_text(self.help) }
    }

    /// Draws the background, and gives the colour for what goes on it.
    pub fn blank(&self, ui: &Ui, rect: Rect, accent: Color32) -> (Response, Color32) {
        let background = ui.painter().add(egui::Shape::Noop);
        let response = self.bare(ui, rect);
        let is_lit = self.is_primary || self.is_on == Some(true);
        let is_hot = self.is_enabled && response.hovered();
        let (fill, ink) = match (is_lit, is_hot, self.is_raised) {
            (true, true, _) => (accent.gamma_multiply(0.26), accent),
            (true, false, _) => (accent.gamma_multiply(0.18), accent),
            (false, true, true) => (TRACK, TEXT),
            (false, true, false) => (RAISED, TEXT),
            (false, false, true) => (RAISED, LABEL),
            (false, false, false) => (Color32::TRANSPARENT, LABEL),
        };
        ui.painter().set(background, egui::Shape::rect_filled(rect, BUTTON_RADIUS, fill));
        (response, if self.is_enabled { ink } else { ink.gamma_multiply(DIMMED) })
    }

    pub fn show(&self, ui: &Ui, rect: Rect, text: &str, accent: Color32) -> Response {
        let (response, ink) = self.blank(ui, rect, accent);
        let font = if self.is_small { SMALL } else { BODY };
        paint::fitted_text(ui.painter(), rect, Align2::CENTER_CENTER, text, font, ink);
        response
    }
}

/// A row of buttons, of which one is on. Each option is a value, its text and its help.
pub fn segmented<T: Copy + PartialEq>(
    ui: &Ui,
    rect: Rect,
    options: &[(T, &str, &str)],
    chosen: &mut T,
    accent: Color32,
) {
    ui.painter().rect_filled(rect, BUTTON_RADIUS, CARD);
    let cells = paint::share_row(ui.painter(), rect, options.iter().map(|(_, text, _)| *text));
    for (&(value, text, help), cell) in options.iter().zip(cells) {
        let option = Button::option(text, help, value == *chosen).small();
        if option.show(ui, cell, text, accent).clicked() {
            *chosen = value;
        }
    }
}

/// For a button that shows what it has chosen.
pub fn describe_value(response: &Response, text: &str) {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_value(text));
}

pub fn describe_slider(response: &Response, name: &str, value: f64, text: &str) {
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(text.to_owned()),
        ..WidgetInfo::slider(true, value, name)
    });
}

/// Gives a painted reading an accessible name and value, and a tooltip unless `help` is empty.
pub fn describe_reading(ui: &Ui, rect: Rect, name: &str, text: &str, help: &str) {
    let response = ui.interact(rect, Id::unique(("reading", name)), Sense::hover());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(text.to_owned()),
        ..WidgetInfo::labeled(Role::Status, true, name)
    });
    if !help.is_empty() {
        response.on_hover_text(help);
    }
}
