//! The analyser's panels: spectrum, response, scope and meter.

mod axes;
mod bars;
mod choices;
mod cursor;
mod envelope;
mod handles;
mod lines;
mod meter;
mod pen;
mod response;
mod scope;
mod spectrum;
mod target;
#[cfg(test)]
mod tests;
mod toolbar;
mod trace;
mod warnings;

use std::sync::Arc;

use egui::{Color32, Context, Rect, Ui};

use self::axes::RESCALE_DB;
pub use self::choices::Choices;
use self::pen::Pen;
use self::response::ResponseView;
use self::target::Target;
use self::trace::Trace;
use crate::analysis::live::{Analyser, Focus};
use crate::editor::channels;
use crate::editor::edits::Edits;
use crate::editor::theme::{GAP, LABEL};
use crate::editor::widgets::paint::{self, Carve};
use crate::settings::{Curve, FrontEnd, Mode, Param, Section, Settings, Trigger};
use crate::tap::{BusFormat, Listener};

/// Longer than any host's block, so a pause of this length means that processing has stopped.
const STALL_S: f64 = 1.0;

/// What the readings are of. Nothing of one source may show under the name of the next.
#[derive(Clone, Copy, PartialEq)]
struct Signal {
    has_input: bool,
    has_noise: bool,
    focus: Focus,
}

impl Signal {
    fn of(settings: &Settings, front_end: FrontEnd, format: BusFormat) -> Self {
        let is_through = settings.bypass || settings.mode == Mode::Listen;
        let has_input = front_end == FrontEnd::Effect && (is_through || settings.mode == Mode::Add);
        let has_noise = !is_through && !settings.mute;
        let is_walking = settings.walk && Param::Walk.affects(settings, format.sample_rate_hz);
        let focus = match settings.channel {
            Some(number) => Focus::Channel(number as usize - 1),
            None if is_walking && has_noise => Focus::Sum,
            None => Focus::FirstTwo,
        };
        Self { has_input, has_noise, focus }
    }

    fn name(self) -> &'static str {
        if self.has_input && !self.has_noise { "Input" } else { "Output" }
    }
}

pub struct Display {
    pub response: ResponseView,
    listener: Listener,
    analyser: Analyser,
    /// The settings as modulation and notes move them.
    sounding: Settings,
    /// The settings and curve that the readings belong to. Not updated while frozen.
    heard: Option<(Settings, Arc<Curve>)>,
    source: Signal,
    target: Target,
    maximum: Option<Trace>,
    pen: Pen,
    scale_level_db: f64,
    last_heard_s: f64,
    is_stalled: bool,
}

impl Display {
    pub fn new(listener: Listener) -> Self {
        Self {
            analyser: Analyser::new(listener.format()),
            target: Target::new(listener.format()),
            listener,
            response: ResponseView::default(),
            sounding: Settings::default(),
            heard: None,
            source: Signal { has_input: false, has_noise: true, focus: Focus::FirstTwo },
            maximum: None,
            pen: Pen::default(),
            scale_level_db: f64::INFINITY,
            last_heard_s: 0.0,
            is_stalled: false,
        }
    }

    pub fn format(&self) -> BusFormat {
        self.analyser.format()
    }

    /// Whether the host has stopped running the plugin.
    pub fn is_stalled(&self) -> bool {
        self.is_stalled
    }

    pub fn is_live(&self) -> bool {
        let has_sound = self.analyser.meter.peak_db().is_some() || self.analyser.is_blank();
        !self.is_stalled && (has_sound || self.response.wants_input())
    }

    /// The channel whose turn it is in a walk, counting from 0.
    pub fn walking_channel(&self) -> Option<usize> {
        let (format, latest) = (self.format(), &self.analyser.latest);
        let bursts = self.sounding.bursts(format.sample_rate_hz, &latest.clock)?;
        let channel = bursts.channel_of(bursts.locate(latest.position).0, format.channels());
        channel.filter(|_| self.source.focus == Focus::Sum && !self.is_stalled)
    }

    pub fn update(&mut self, ctx: &Context, edits: &Edits) {
        let (now_s, choices) = (ctx.input(|input| input.time), &edits.editor_state.display);
        if self.heard.is_none() {
            self.last_heard_s = now_s;
        }
        let modulated = edits.host.modulated(edits.settings);
        // Before the samples are taken, since the latest may be of the new settings already.
        self.follow(modulated.transposed(self.analyser.latest.pitch_ratio), edits);
        self.analyser.averaging = choices.averaging;
        if self.analyser.update(&mut self.listener) {
            self.last_heard_s = now_s;
            self.follow(modulated.transposed(self.analyser.latest.pitch_ratio), edits);
        }
        self.is_stalled = now_s - self.last_heard_s > STALL_S;
        let is_dragging = ctx.input(|input| input.pointer.any_down());
        self.target.update(
            &self.sounding,
            &edits.curve,
            choices.smoothing,
            &self.analyser,
            is_dragging,
        );
        self.response.follow(&self.sounding, edits, &self.analyser);
        if !self.analyser.is_frozen {
            let beat_s = self.analyser.latest.clock.frames_per_beat / self.format().sample_rate_hz;
            self.analyser.scope.set_span(scope::span_s(&self.sounding, beat_s));
            self.follow_level();
        }
    }

    fn follow(&mut self, sounding: Settings, edits: &Edits) {
        self.sounding = sounding;
        let heard = Some((sounding, edits.curve.clone()));
        if self.analyser.is_frozen || self.heard == heard {
            return;
        }
        let source = Signal::of(&sounding, edits.host.front_end(), self.format());
        let is_new_source = std::mem::replace(&mut self.source, source) != source;
        self.analyser.focus = source.focus;
        match std::mem::replace(&mut self.heard, heard) {
            Some(_) if is_new_source => self.reset(),
            Some(_) if source.has_noise => {
                self.analyser.restart();
                self.maximum = None;
            }
            // The noise is only a target, and moving it must not throw a long average away.
            _ => {}
        }
    }

    fn reset(&mut self) {
        self.analyser.clear();
        self.maximum = None;
    }

    fn follow_level(&mut self) {
        let noise_db = self.target.rms_db.unwrap_or(self.sounding.level_db);
        let input_db = self.analyser.meter.rms_db().filter(|_| self.source.has_input);
        let level_db = input_db.map_or(noise_db, |db| db.max(noise_db));
        if (level_db - self.scale_level_db).abs() > RESCALE_DB {
            self.scale_level_db = (level_db / 10.0).round() * 10.0;
        }
    }

    pub fn show(
        &mut self,
        ui: &Ui,
        mut rect: Rect,
        edits: &mut Edits,
        is_drawing: bool,
        accent: Color32,
    ) {
        let meter_rect = rect.take_right(meter::WIDTH, GAP);
        let scope_rect = (!response::is_shown(edits))
            .then(|| rect.take_bottom((rect.height() * 0.16).clamp(36.0, 120.0).round(), GAP));
        // What is left on the screen when the host stops is old, and must not look current.
        let is_stale = self.is_stalled && !self.analyser.is_frozen;
        let ink = if is_stale { LABEL.gamma_multiply(0.5) } else { accent };
        paint::screen(ui.painter(), rect);
        self.show_toolbar(ui, rect.take_top(36.0, 0.0), edits, accent);
        if let Some(scope_rect) = scope_rect {
            self.show_spectrum(ui, rect, edits, is_drawing, [accent, ink]);
            let is_gated = self.sounding.trigger != Trigger::Always;
            if is_gated && edits.editor_state.open_page() == Section::Envelope {
                envelope::show(ui, scope_rect, &self.sounding, accent);
            } else {
                scope::show(ui, scope_rect, &self.analyser, ink);
            }
        } else {
            self.response.show(ui, rect, &edits.editor_state.display, is_stale, ink);
        }
        let title = match self.source.focus {
            Focus::Channel(index) => channels::names(self.format()).into_iter().nth(index),
            Focus::FirstTwo | Focus::Sum => None,
        };
        let name = self.source.name();
        let title = title.map_or(name.to_owned(), |channel| format!("{name} {channel}"));
        meter::show(ui, meter_rect, &title, &mut self.analyser, self.scale_level_db, ink);
    }
}
