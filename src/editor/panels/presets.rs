//! Choosing, stepping through and saving presets.

use egui::{Align2, Color32, Id, Popup, Rect, Response, ScrollArea, Ui, vec2};

use super::dialogue::{self, Answer, SaveDialogue};
use super::picker;
use crate::editor::edits::Edits;
use crate::editor::theme::{BODY, BUTTON_RADIUS, CARD, LABEL, TEXT};
use crate::editor::widgets::button::Button;
use crate::editor::widgets::icons;
use crate::editor::widgets::paint::{self, Carve};
use crate::files::preset::{Entry, Preset, Store};
use crate::settings::{Param, Settings};

const MENU_COLUMNS: usize = 3;
const MENU_CELL: egui::Vec2 = vec2(176.0, 24.0);
const TALLEST_MENU: f32 = 400.0;

pub struct Presets {
    store: Store,
    /// Read again whenever it is about to be used, since other instances save too.
    entries: Vec<Entry>,
    current: Option<(String, Preset)>,
    /// Stepping goes on from a preset that would not load.
    last_tried: Option<String>,
    saving: Option<SaveDialogue>,
    refusal: Option<String>,
}

impl Presets {
    /// A project saves values and not a name, so the name is found again from the values.
    pub fn new(store: Store, edits: &Edits) -> Self {
        let entries = store.list();
        let current = entries.iter().rev().find_map(|entry| {
            let preset = store.load(&entry.name).ok().filter(|preset| is_set(preset, edits))?;
            Some((entry.name.clone(), preset))
        });
        let last_tried = current.as_ref().map(|(name, _)| name.clone());
        Self { store, entries, current, last_tried, saving: None, refusal: None }
    }

    pub fn show(&mut self, ui: &Ui, mut rect: Rect, edits: &mut Edits, accent: Color32) {
        let save_rect = rect.take_right(50.0, 6.0);
        ui.painter().rect_filled(rect, BUTTON_RADIUS, CARD);
        let (previous, next) = (rect.take_left(28.0, 0.0), rect.take_right(28.0, 0.0));
        self.show_arrow(ui, previous, -1, edits, accent);
        let name = self.show_name(ui, rect, edits, accent);
        self.show_menu(&name, edits, accent);
        self.show_arrow(ui, next, 1, edits, accent);

        let save = Button::action("Save preset", "Saves these settings as a preset of your own.");
        if save.raised().show(ui, save_rect, "Save", accent).clicked() {
            self.entries = self.store.list();
            self.saving = Some(SaveDialogue::new(self.unused_name(&edits.settings)));
        }
        self.show_save_dialogue(ui, edits, accent);
        self.refusal.take_if(|refusal| dialogue::notice(ui.ctx(), refusal, accent));
    }

    fn show_arrow(&mut self, ui: &Ui, rect: Rect, step: isize, edits: &mut Edits, accent: Color32) {
        let button = match step {
            1 => Button::action("Next preset", "Loads the next preset."),
            _ => Button::action("Previous preset", "Loads the previous preset."),
        };
        let (response, ink) = button.blank(ui, rect, accent);
        icons::chevron(ui.painter(), rect.center(), step as f32, ink);
        if response.clicked() {
            self.entries = self.store.list();
            let is_last_tried = |entry: &Entry| Some(&entry.name) == self.last_tried.as_ref();
            let index = match self.entries.iter().position(is_last_tried) {
                Some(index) => index as isize + step,
                None => step.min(0),
            };
            let index = index.rem_euclid(self.entries.len() as isize) as usize;
            self.load(self.entries[index].name.clone(), edits);
        }
    }

    fn show_name(&mut self, ui: &Ui, rect: Rect, edits: &Edits, accent: Color32) -> Response {
        let (text, ink) = match &self.current {
            Some((name, preset)) if is_set(preset, edits) => (name.clone(), TEXT),
            Some((name, _)) => (format!("{name} (edited)"), TEXT),
            None => ("Presets".to_owned(), LABEL),
        };
        let (response, _) = Button::action("Preset", "Lists the presets.").blank(ui, rect, accent);
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_value(text.as_str()));
        paint::fitted_text(ui.painter(), rect, Align2::CENTER_CENTER, &text, BODY, ink);
        if response.clicked() {
            self.entries = self.store.list();
        }
        response
    }

    fn show_menu(&mut self, opener: &Response, edits: &mut Edits, accent: Color32) {
        let mut chosen = None;
        let menu = Popup::menu(opener).id(Id::unique("presets")).accessible_name("Presets");
        menu.align(egui::RectAlign::BOTTOM).gap(6.0).show(|ui| {
            ScrollArea::vertical().max_height(TALLEST_MENU).show(ui, |ui| {
                for group in self.entries.chunk_by(|a, b| a.is_factory == b.is_factory) {
                    chosen = self.show_group(ui, group, accent).or(chosen.take());
                }
            });
        });
        if let Some(name) = chosen {
            Popup::close_all(&opener.ctx);
            self.load(name, edits);
        }
    }

    fn show_group(&self, ui: &mut Ui, group: &[Entry], accent: Color32) -> Option<String> {
        let rows = group.len().div_ceil(MENU_COLUMNS);
        let (_, mut rect) =
            ui.allocate_space(MENU_CELL * vec2(MENU_COLUMNS as f32, rows as f32 + 1.0));
        let heading = if group[0].is_factory { "Factory" } else { "Yours" };
        paint::caption(ui.painter(), rect.take_top(MENU_CELL.y, 0.0), heading);
        let mut chosen = None;
        for (index, entry) in group.iter().enumerate() {
            let place = vec2((index / rows) as f32, (index % rows) as f32);
            let cell = Rect::from_min_size(rect.min + place * MENU_CELL, MENU_CELL);
            let is_current = self.current.as_ref().is_some_and(|(name, _)| *name == entry.name);
            let name = format!("Preset: {}", entry.name);
            let option =
                Button::option(&name, entry.description().unwrap_or(&entry.name), is_current);
            let (response, ink) = option.blank(ui, cell, accent);
            let inside = cell.shrink2(vec2(11.0, 0.0));
            paint::fitted_text(ui.painter(), inside, Align2::LEFT_CENTER, &entry.name, BODY, ink);
            if response.gained_focus() {
                response.scroll_to_me(None);
            }
            if response.clicked() {
                chosen = Some(entry.name.clone());
            }
        }
        chosen
    }

    fn load(&mut self, name: String, edits: &mut Edits) {
        self.last_tried = Some(name.clone());
        match self.store.load(&name) {
            Ok(preset) => {
                for (param, value) in changes(&preset, edits) {
                    edits.set(param, value);
                }
                self.current = Some((name, preset));
            }
            Err(error) => self.refusal = Some(error.to_string()),
        }
    }

    fn show_save_dialogue(&mut self, ui: &Ui, edits: &Edits, accent: Color32) {
        let Some(dialogue) = &mut self.saving else { return };
        let name = dialogue.name().to_owned();
        let is_taken =
            self.entries.iter().any(|entry| entry.name.to_lowercase() == name.to_lowercase());
        match dialogue.show(ui.ctx(), is_taken, accent) {
            Some(Answer::Save) => {
                let name = dialogue.name().to_owned();
                match self
                    .store
                    .save(&name, &edits.settings, &Default::default())
                    .and_then(|()| self.store.load(&name))
                {
                    Ok(preset) => {
                        self.last_tried = Some(name.clone());
                        self.current = Some((name, preset));
                        self.saving = None;
                    }
                    Err(error) => dialogue.refuse(error.to_string()),
                }
            }
            Some(Answer::Cancel) => self.saving = None,
            None => {}
        }
    }

    /// A name that needs no typing, for hosts that pass no keys on.
    fn unused_name(&self, settings: &Settings) -> String {
        let is_free =
            |name: &String| !self.entries.iter().any(|entry| entry.name.eq_ignore_ascii_case(name));
        let names = (1..).map(|number| format!("{} {number}", picker::name_of(settings.noise)));
        names.into_iter().find(is_free).unwrap_or_default()
    }
}

/// What loading `preset` would change. The instrument's range turns trigger `input` into `note`.
fn changes(preset: &Preset, edits: &Edits) -> Vec<(Param, f64)> {
    let wanted = preset.apply(&edits.settings);
    let params = Param::ALL.iter().filter(|param| param.is_on(edits.host.face()));
    params
        .map(|&param| (param, edits.range(param).clamp(param.get(&wanted))))
        .filter(|&(param, value)| value != edits.get(param))
        .collect()
}

fn is_set(preset: &Preset, edits: &Edits) -> bool {
    changes(preset, edits).is_empty()
}
