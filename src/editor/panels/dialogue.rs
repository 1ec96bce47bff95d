//! Dialogues: one that asks for a name, one that asks again, one that waits, and one that says what went wrong.

use egui::{
    Align2, Area, Color32, Context, Frame, Id, Key, Margin, Modal, Order, Rect, RichText, TextEdit,
    Ui, vec2,
};

use crate::editor::theme::{ALARM, GAP, LABEL, strong};
use crate::editor::widgets::button::Button;
use crate::editor::widgets::paint::Carve;
use crate::editor::widgets::typing::focus_and_select;

const WIDTH: f32 = 340.0;
const BUTTON_WIDTH: f32 = 78.0;

pub enum Answer {
    Go,
    Cancel,
}

pub struct NameDialogue {
    /// The field's accessible name.
    label: &'static str,
    name: String,
    refusal: Option<String>,
    needs_focus: bool,
}

/// The words of a dialogue that does something.
pub struct Wording<'a> {
    pub title: &'a str,
    pub warning: Option<&'a str>,
    pub verb: &'a str,
}

impl NameDialogue {
    pub fn new(label: &'static str, name: String) -> Self {
        Self { label, name, refusal: None, needs_focus: true }
    }

    pub fn name(&self) -> &str {
        self.name.trim()
    }

    pub fn refuse(&mut self, reason: String) {
        self.refusal = Some(reason);
        self.needs_focus = true;
    }

    pub fn show(&mut self, ctx: &Context, wording: &Wording, accent: Color32) -> Option<Answer> {
        let (is_done, is_cancelled) = modal(ctx, wording.title, |ui| {
            let id = Id::unique(self.label);
            // The click that opened the dialogue would take the focus away again, as would the
            // pass that only measures it.
            let is_early = ui.is_sizing_pass() || ui.input(|input| input.pointer.any_click());
            if !is_early && std::mem::take(&mut self.needs_focus) {
                focus_and_select(ctx, id, &self.name);
            }
            let field = TextEdit::singleline(&mut self.name).id(id).desired_width(f32::INFINITY);
            let field = ui.add(field.margin(Margin::symmetric(8, 6))).accessible_name(self.label);
            if field.changed() {
                self.refusal = None;
            }
            if let Some(refusal) = &self.refusal {
                ui.label(RichText::new(refusal).color(ALARM));
            } else if let Some(warning) = wording.warning {
                ui.label(RichText::new(warning).color(LABEL));
            }
            let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            let (is_clicked, is_cancelled) = show_buttons(ui, wording.verb, accent);
            (is_entered || is_clicked, is_cancelled)
        });
        answer(is_done, is_cancelled)
    }
}

/// Asks before something that cannot be undone.
pub fn confirm(ctx: &Context, wording: &Wording) -> Option<Answer> {
    let (is_done, is_cancelled) = modal(ctx, wording.title, |ui| {
        ui.label(wording.warning.unwrap_or_default());
        show_buttons(ui, wording.verb, ALARM)
    });
    answer(is_done, is_cancelled)
}

/// For work that goes on while the user turns to the host or to other controls. It lies over the
/// pages, and only its buttons end it.
pub fn progress(ctx: &Context, wording: &Wording, accent: Color32) -> Option<Answer> {
    let area = Area::new(Id::unique(wording.title))
        .accessible_name(wording.title)
        .order(Order::Foreground);
    let response = area.anchor(Align2::RIGHT_BOTTOM, vec2(-40.0, -40.0)).show(ctx, |ui| {
        let contents = |ui: &mut Ui| {
            show_title(ui, wording.title);
            ui.label(wording.warning.unwrap_or_default());
            show_buttons(ui, wording.verb, accent)
        };
        frame(ctx).show(ui, contents).inner
    });
    answer(response.inner.0, response.inner.1)
}

fn frame(ctx: &Context) -> Frame {
    Frame::menu(&ctx.global_style()).inner_margin(16)
}

fn show_title(ui: &mut Ui, title: &str) {
    ui.set_width(WIDTH);
    ui.spacing_mut().item_spacing.y = 12.0;
    ui.label(RichText::new(title).font(strong(14.0)));
}

fn answer(is_done: bool, is_cancelled: bool) -> Option<Answer> {
    if is_done { Some(Answer::Go) } else { is_cancelled.then_some(Answer::Cancel) }
}

/// Says which was clicked: the verb, if there is one, or Cancel.
fn show_buttons(ui: &mut Ui, verb: &str, accent: Color32) -> (bool, bool) {
    let mut row = button_row(ui);
    let buttons = [
        (Button::action(verb, "").primary(), verb),
        (Button::action("Cancel", "").raised(), "Cancel"),
    ];
    let show = |(button, text): (Button, &str)| {
        // An absent verb keeps its place, so that a second click on it does not land on Cancel.
        let rect = row.take_right(BUTTON_WIDTH, GAP);
        !text.is_empty() && button.show(ui, rect, text, accent).clicked()
    };
    buttons.map(show).into()
}

/// Says whether it has been dismissed.
pub fn notice(ctx: &Context, title: &str, reason: &str, accent: Color32) -> bool {
    let ((), is_dismissed) = modal(ctx, title, |ui| {
        ui.label(reason);
        let rect = button_row(ui).take_right(BUTTON_WIDTH, 0.0);
        let close = Button::action("Close", "Closes this notice.").primary();
        ((), close.show(ui, rect, "Close", accent).clicked())
    });
    is_dismissed
}

/// The flag is whether the dialogue was dismissed, from inside or by Escape or a click outside.
fn modal<T>(ctx: &Context, title: &str, contents: impl FnOnce(&mut Ui) -> (T, bool)) -> (T, bool) {
    let id = Id::unique(title);
    let area = Modal::default_area(id).accessible_name(title);
    let modal =
        Modal::new(id).area(area).frame(frame(ctx)).backdrop_color(Color32::from_black_alpha(150));
    let response = modal.show(ctx, |ui| {
        show_title(ui, title);
        contents(ui)
    });
    // The click that opened it also raises what was clicked.
    ctx.move_to_top(response.response.layer_id);
    let is_dismissed = response.should_close() || response.inner.1;
    (response.inner.0, is_dismissed)
}

fn button_row(ui: &mut Ui) -> Rect {
    ui.allocate_space(vec2(WIDTH, 28.0)).1
}
