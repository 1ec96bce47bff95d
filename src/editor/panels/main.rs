//! What is always in view: level with its lock, mute, channel and mode.

use egui::{Align2, Color32, Rect, Ui, vec2};

use crate::editor::channels;
use crate::editor::theme::{ALARM, LABEL, SMALL, TEXT};
use crate::editor::widgets::button::{Button, describe_reading};
use crate::editor::widgets::control::{Control, LABEL_HEIGHT, WidgetContext};
use crate::editor::widgets::paint::{self, Carve};
use crate::editor::widgets::{icons, switches};
use crate::settings::{Param, Weighting};

pub const WIDTH: f32 = 228.0;
const ROW_HEIGHT: f32 = 22.0;
/// With more channels than this, they go into a menu.
const MOST_CHANNELS_IN_A_ROW: usize = 4;

/// `walking` is the channel that a walk is on, counting from 0.
pub fn show(ui: &mut Ui, rect: Rect, context: &mut WidgetContext, walking: Option<usize>) {
    paint::card(ui.painter(), rect);
    let mut rest = rect.shrink(6.0);
    let mut left = rest.take_left(76.0, 4.0);
    let mut buttons = left.take_bottom(ROW_HEIGHT, 2.0).shrink2(vec2(1.0, 0.0));
    Control::new(Param::Level, left, context).show(ui, &level_label(context), context);
    show_lock(ui, buttons.take_left(26.0, 3.0), context);
    show_mute(ui, buttons, context);

    let mut rest = rest.shrink2(vec2(2.0, 0.0));
    let slot_height = LABEL_HEIGHT + 4.0 + ROW_HEIGHT;
    show_channel(ui, rest.take_top(slot_height, 14.0), context, walking);
    if Param::Mode.is_on(context.edits.host.front_end()) {
        show_mode(ui, rest.take_top(slot_height, 0.0), context);
    }
}

/// Names the meter that the level is true on.
fn level_label(context: &WidgetContext) -> String {
    let settings = &context.edits.settings;
    if settings.weighting == Weighting::None || !Param::Weighting.suits(settings.noise) {
        return Param::Level.name();
    }
    format!("Level, {}", switches::short_name(&Param::Weighting.text(settings)))
}

fn show_lock(ui: &Ui, rect: Rect, context: &mut WidgetContext) {
    let is_locked = &mut context.edits.editor_state.is_locked;
    let lock = Button::toggle("Lock", "Presets leave level and channel as they are.", *is_locked);
    let (response, ink) = lock.raised().blank(ui, rect, context.accent);
    icons::padlock(ui.painter(), rect.center(), *is_locked, ink);
    *is_locked ^= response.clicked();
}

fn show_mute(ui: &mut Ui, rect: Rect, context: &mut WidgetContext) {
    // The slot reaches up over the Level knob, so that the tooltip does not cover that.
    let control = Control::new(Param::Mute, rect.with_min_y(rect.top() - 94.0), context);
    let name = Param::Mute.name();
    let button = Button::toggle(&name, "", context.edits.settings.mute).raised().small();
    let response = button.show(&control.dimmed(ui), rect, &name, ALARM);
    if response.clicked() {
        context.edits.toggle(Param::Mute);
    }
    control.explain(&response);
}

/// Gives the room under it.
fn show_label(ui: &Ui, mut slot: Rect, text: &str, colour: Color32) -> Rect {
    paint::shrunk_text(ui.painter(), slot.take_top(LABEL_HEIGHT, 4.0), text, SMALL, colour);
    slot
}

fn show_channel(ui: &Ui, slot: Rect, context: &mut WidgetContext, walking: Option<usize>) {
    let (control, names) =
        (Control::new(Param::Channel, slot, context), channels::names(context.format));
    let chosen = context.edits.get(Param::Channel) as usize;
    let warning = match walking.and_then(|index| names.get(index)) {
        Some(name) => Some((format!("Walking: {name}"), context.accent)),
        None => (chosen > names.len()).then(|| (format!("No channel {chosen} here"), ALARM)),
    };
    if let Some((text, _)) = &warning {
        let label = slot.with_max_y(slot.top() + LABEL_HEIGHT);
        describe_reading(ui, label, "Sounding", text, "Where the noise is.");
    }
    let (label, colour) = warning.unwrap_or_else(|| (Param::Channel.name(), LABEL));
    let mut rect = show_label(ui, slot, &label, colour);

    let texts = std::iter::once("All".to_owned()).chain(names);
    let options: Vec<_> = (0_u32..).map(f64::from).zip(texts).collect();
    if options.len() <= MOST_CHANNELS_IN_A_ROW + 1 {
        return switches::row(ui, rect, &control, &options, context);
    }
    let text = options.get(chosen).map_or_else(|| chosen.to_string(), |(_, text)| text.clone());
    let ink = switches::opener(ui, rect, &control, &options, &text, context);
    ui.painter().text(rect.center(), Align2::CENTER_CENTER, text, SMALL, TEXT);
    icons::caret(ui.painter(), rect.take_right(24.0, 0.0).center(), ink);
}

fn show_mode(ui: &Ui, slot: Rect, context: &mut WidgetContext) {
    let options = switches::options(context.edits.range(Param::Mode));
    let options: Vec<_> = options.map(|(value, id)| (value, switches::short_name(&id))).collect();
    let rect = show_label(ui, slot, &Param::Mode.name(), LABEL);
    switches::row(ui, rect, &Control::new(Param::Mode, slot, context), &options, context);
}
