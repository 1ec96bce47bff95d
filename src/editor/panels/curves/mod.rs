//! The curve's corner of a colour's page: Draw, and a menu of where curves come from.

mod import;
mod learn;

use std::sync::Arc;

use egui::{Align2, Rect, Stroke, Ui, vec2};

use self::import::Import;
use super::dialogue;
use crate::analysis::live::Learning;
use crate::analysis::steady::{Stretches, Wanted};
use crate::editor::edits::Edits;
use crate::editor::theme::{BODY, CAPTION, RAISED};
use crate::editor::widgets::button::{Button, describe_reading};
use crate::editor::widgets::control::WidgetContext;
use crate::editor::widgets::paint::{self, Carve};
use crate::editor::widgets::{icons, menu};
use crate::error::Error;
use crate::settings::{Curve, FrontEnd, NoiseType, Param, title_case};

pub const WIDTH: f32 = 164.0;
const MENU_WIDTH: f32 = 190.0;

#[derive(Default)]
pub struct Curves {
    pub is_drawing: bool,
    pub learning: Option<Learning>,
    import: Option<Import>,
    fits_texture: bool,
    /// The title and the text of what the last import or Learn has to say.
    notice: Option<(&'static str, String)>,
}

#[derive(Clone, Copy)]
enum Command {
    BuiltIn(&'static str),
    Import,
    Learn(Stretches),
    FitTexture,
    Clear,
}

pub fn is_in_use(edits: &Edits) -> bool {
    !edits.curve.is_empty() && edits.settings.is_colour()
}

impl Curves {
    /// `rect` is `None` while another page is open, which ends drawing.
    pub fn show(&mut self, ui: &Ui, rect: Option<Rect>, context: &mut WidgetContext) {
        self.show_dialogues(ui, context);
        self.is_drawing &= rect.is_some() && !context.edits.editor_state.display.shows_response;
        let Some(mut rect) = rect else { return };
        let painter = ui.painter();
        painter.vline(rect.left(), rect.y_range().shrink(8.0), Stroke::new(1.0, RAISED));
        paint::caption(painter, rect.translate(vec2(4.0, 0.0)), "Curve");
        rect = rect.shrink2(vec2(10.0, 0.0)).translate(vec2(2.0, 0.0));
        rect.take_top(paint::CAPTION_HEIGHT, 12.0);
        let mut row = rect.take_top(26.0, 0.0);
        let summary = summary(&context.edits.curve);
        paint::small_text(painter, rect, &summary, CAPTION);
        describe_reading(ui, rect, "Curve", &summary, "It multiplies the colour's spectrum.");

        let help = "On the plot, click to add a point, drag it, or double-click to remove it. A click removes a tone.";
        let draw = Button::toggle("Draw", help, self.is_drawing).raised();
        self.is_drawing ^=
            draw.show(ui, row.take_left(60.0, 4.0), "Draw", context.accent).clicked();
        context.edits.editor_state.display.shows_response &= !self.is_drawing;
        let choose = Button::action("Choose a curve", "Where a curve can come from.").raised();
        let (opener, ink) = choose.blank(ui, row, context.accent);
        icons::caret(painter, row.take_right(22.0, -6.0).center(), ink);
        paint::fitted_text(painter, row, Align2::CENTER_CENTER, "Choose", BODY, ink);
        if let Some(command) =
            menu::show(&opener, "Curve", |ui| show_menu(ui, context, self.fits_texture))
        {
            self.obey(ui, command, context);
        }
    }

    fn show_dialogues(&mut self, ui: &Ui, WidgetContext { edits, accent, .. }: &mut WidgetContext) {
        let wanted = self.wanted();
        if let Some(done) = self.import.as_mut().and_then(|it| it.show(ui, edits, wanted, *accent))
        {
            self.import = None;
            self.notice = notice_of(done);
        }
        let learning = self.learning.as_mut();
        if let Some(done) = learning.and_then(|it| learn::show(ui, it, edits, *accent)) {
            self.learning = None;
            self.notice = notice_of(done);
        }
        self.notice.take_if(|(title, text)| dialogue::notice(ui.ctx(), title, text, *accent));
    }

    fn wanted(&self) -> Wanted {
        Wanted { tones: true, texture: self.fits_texture, rounding_power: 0.0 }
    }

    fn obey(
        &mut self,
        ui: &Ui,
        command: Command,
        WidgetContext { edits, format, .. }: &mut WidgetContext,
    ) {
        match command {
            Command::BuiltIn(name) => {
                edits.set(Param::Type, f64::from(NoiseType::Pink as u8));
                edits.set_curve(Arc::new(Curve::built_in(name).unwrap_or_default()));
            }
            Command::Import => {
                self.import.get_or_insert_with(|| Import::start(ui, edits));
            }
            Command::Learn(stretches) => {
                self.learning = Some(Learning::start(*format, stretches, self.wanted()))
            }
            Command::FitTexture => self.fits_texture ^= true,
            Command::Clear => edits.set_curve(Arc::default()),
        }
    }
}

fn notice_of(outcome: Result<Option<String>, Error>) -> Option<(&'static str, String)> {
    match outcome {
        Ok(warning) => warning.map(|text| ("The curve is in use", text)),
        Err(error) => Some(("The curve is as it was", error.to_string())),
    }
}

fn show_menu(ui: &mut Ui, context: &WidgetContext, fits_texture: bool) -> Option<Command> {
    let built_in = Curve::BUILT_IN.iter().map(|&name| {
        let text = match name.split_once('-') {
            Some((body, number)) => format!("{} {number}", body.to_uppercase()),
            None => title_case(name),
        };
        (Command::BuiltIn(name), text, "Pink noise with this standard spectrum.", true)
    });
    let has_input = context.edits.host.front_end() == FrontEnd::Effect;
    let others = [
        (
            Command::Import,
            "Import…",
            "Reads a measurement, an equaliser's curve or a table, or matches a sound file.",
            true,
        ),
        (
            Command::Learn(Stretches::All),
            "Learn",
            "On the effect: matches the steady noise of the input.",
            has_input,
        ),
        (
            Command::Learn(Stretches::Pauses),
            "Learn from pauses",
            "On the effect: matches the noise between the words of speech.",
            has_input,
        ),
        (
            Command::FitTexture,
            "Fit texture",
            "Learn and Import also fit sway and grains, so that rain stays rain.",
            true,
        ),
        (
            Command::Clear,
            "Clear",
            "Removes the points and the tones.",
            !context.edits.curve.is_empty(),
        ),
    ];
    let others = others.map(|(command, text, help, is_on)| (command, text.into(), help, is_on));
    let mut chosen = None;
    for group in [built_in.collect(), others.to_vec()] {
        let cells = menu::grid(ui, group.len(), 1, MENU_WIDTH);
        for ((command, text, help, is_enabled), cell) in group.into_iter().zip(cells) {
            let button = match command {
                Command::FitTexture => Button::toggle(&text, help, fits_texture),
                _ => Button::action(&text, help).enabled(is_enabled),
            };
            chosen =
                menu::item(ui, cell, &button, &text, context.accent).then_some(command).or(chosen);
        }
    }
    chosen
}

fn summary(curve: &Curve) -> String {
    let count = |count: usize, what: &str| match count {
        0 => None,
        1 => Some(format!("1 {what}")),
        _ => Some(format!("{count} {what}s")),
    };
    let parts = [count(curve.points().len(), "point"), count(curve.tones().len(), "tone")];
    let parts: Vec<_> = parts.into_iter().flatten().collect();
    if parts.is_empty() { "None".to_owned() } else { parts.join(", ") }
}
