//! The analyser's panels: spectrum, scope and meter.

mod axes;
mod cursor;
mod handles;
mod meter;
mod scope;
mod toolbar;
mod traces;

use std::ops::RangeInclusive;

use egui::{Align2, Color32, Context, Id, Rect, Ui, vec2};

use self::axes::{Axes, HIGHEST_HZ, LOWEST_HZ, View};
use crate::analysis::live::{Analyser, Listener};
use crate::analysis::spectrum::Spectrum;
use crate::editor::edits::Edits;
use crate::editor::theme::{BODY, CARD, GAP, LABEL};
use crate::editor::widgets::button::describe_reading;
use crate::editor::widgets::paint::{self, Carve};
use crate::engine::Response;
use crate::settings::{Mode, Settings, Trigger};

/// Longer than any host's block, so a pause of this length means that processing has stopped.
const STALL_S: f64 = 1.0;
/// The scale stays put until the level is this far from the one that it was set for.
const RESCALE_DB: f64 = 7.0;
const RESCALE_S: f32 = 0.25;

pub struct Display {
    analyser: Analyser,
    view: View,
    /// The settings and sample rate that `target` is for.
    aim: Option<(Settings, f64)>,
    response: Response,
    target: Option<Spectrum>,
    scale_level_db: f64,
    last_heard_s: f64,
    is_stalled: bool,
}

impl Display {
    pub fn new(listener: Listener) -> Self {
        let analyser = Analyser::new(listener);
        Self {
            response: Response::new(analyser.sample_rate_hz()),
            analyser,
            view: View::Density,
            aim: None,
            target: None,
            scale_level_db: f64::INFINITY,
            last_heard_s: 0.0,
            is_stalled: false,
        }
    }

    pub fn sample_rate_hz(&self) -> f64 {
        self.analyser.sample_rate_hz()
    }

    /// Whether the host has stopped running the plugin.
    pub fn is_stalled(&self) -> bool {
        self.is_stalled
    }

    pub fn is_live(&self) -> bool {
        !self.is_stalled && self.analyser.meter.peak_db().is_some()
    }

    pub fn update(&mut self, ctx: &Context, edits: &Edits) {
        let now_s = ctx.input(|input| input.time);
        let old_rate_hz = self.sample_rate_hz();
        if self.analyser.update() || self.aim.is_none() {
            self.last_heard_s = now_s;
        }
        self.is_stalled = now_s - self.last_heard_s > STALL_S;

        let (settings, rate_hz) = (edits.settings, self.sample_rate_hz());
        if rate_hz != old_rate_hz {
            self.response = Response::new(rate_hz);
        }
        let sounding = edits.host.modulated(settings).transposed(self.analyser.pitch_ratio());
        if self.aim != Some((sounding, rate_hz)) {
            if self.aim.is_some_and(|(before, _)| changes_signal(&before, &sounding)) {
                self.analyser.restart();
            }
            self.aim = Some((sounding, rate_hz));
            self.response.set(&sounding);
            self.target = self.analyser.expect(|hz| self.response.density_at(hz));
        }
        if !self.analyser.is_frozen {
            self.analyser.scope.set_span(scope::span_s(&sounding));
            self.follow_level(&settings);
        }
    }

    fn follow_level(&mut self, settings: &Settings) {
        let has_input = settings.mode != Mode::Replace || settings.bypass;
        let input_db = self.analyser.meter.rms_db().filter(|_| has_input);
        let level_db = input_db.map_or(settings.level_db, |db| db.max(settings.level_db));
        if (level_db - self.scale_level_db).abs() > RESCALE_DB {
            self.scale_level_db = (level_db / 10.0).round() * 10.0;
        }
    }

    pub fn show(&mut self, ui: &Ui, mut rect: Rect, edits: &mut Edits, accent: Color32) {
        let meter_rect = rect.take_right(meter::WIDTH, GAP);
        let scope_rect = rect.take_bottom((rect.height() * 0.2).clamp(36.0, 120.0).round(), GAP);
        let source = if edits.settings.mode == Mode::Listen { "Input" } else { "Output" };
        // What is left on the screen when the host stops is old, and must not look current.
        let is_stale = self.is_stalled && !self.analyser.is_frozen;
        let ink = if is_stale { LABEL.gamma_multiply(0.5) } else { accent };
        self.show_spectrum(ui, rect, source, edits, accent, ink);
        scope::show(ui, scope_rect, &self.analyser, ink);
        meter::show(ui, meter_rect, source, &mut self.analyser, self.scale_level_db, ink);
    }

    fn show_spectrum(
        &mut self,
        ui: &Ui,
        mut rect: Rect,
        source: &str,
        edits: &mut Edits,
        accent: Color32,
        ink: Color32,
    ) {
        paint::screen(ui.painter(), rect);
        let measured = self.analyser.meter.peak_db().map(|_| self.analyser.spectrum());
        let mut bar = rect.take_top(36.0, 0.0).shrink2(vec2(8.0, 7.0));
        toolbar::show_switches(ui, &mut bar, &mut self.view, &mut self.analyser, accent);
        let sounding = self.aim.map_or(edits.settings, |(settings, _)| settings);
        let slope = measured.as_ref().and_then(|it| it.slope_db_per_octave(passband_hz(&sounding)));
        toolbar::show_slope(ui, bar, slope);

        let level_db = self.scale_level_db as f32;
        let level_db = ui.ctx().animate_value_with_time(Id::unique("scale"), level_db, RESCALE_S);
        let axes = Axes::new(rect, self.view, level_db.into());
        axes.paint_grid(ui.painter());
        traces::paint(ui.painter(), &axes, measured.as_ref(), self.target.as_ref(), ink);
        handles::show(ui, &axes, edits, accent);
        traces::paint_legend(ui.painter(), &axes, source, self.target.is_some(), ink);
        cursor::show(ui, &axes, measured.as_ref(), ink);
        if self.is_stalled {
            show_status(ui, axes.plot, "The host is not running the plugin");
        } else if measured.is_none() {
            show_status(ui, axes.plot, silence_reason(&edits.settings));
        }
    }
}

/// In `listen` the noise is only a target, and moving it must not throw a long average away.
fn changes_signal(before: &Settings, after: &Settings) -> bool {
    let is_listening = before.mode == Mode::Listen && after.mode == Mode::Listen;
    !is_listening || before.channel != after.channel
}

/// Where the slope is measured: an octave clear of each cut.
fn passband_hz(settings: &Settings) -> RangeInclusive<f64> {
    let low_hz = settings.low_cut_hz.map_or(LOWEST_HZ, |hz| 2.0 * hz);
    low_hz..=settings.high_cut_hz.map_or(HIGHEST_HZ, |hz| hz / 2.0)
}

fn silence_reason(settings: &Settings) -> &'static str {
    match settings.trigger {
        _ if settings.bypass => "Bypassed",
        _ if settings.mode == Mode::Listen => "Waiting for input",
        Trigger::Input => "Waiting for input",
        Trigger::Note => "Play a note",
        Trigger::Transport => "Start the host's transport",
        Trigger::Always => "Silent",
    }
}

fn show_status(ui: &Ui, plot: Rect, text: &str) {
    let galley = ui.painter().layout_no_wrap(text.to_owned(), BODY, LABEL);
    let rect = Align2::CENTER_CENTER.anchor_size(plot.center(), galley.size());
    let pill = rect.expand2(vec2(14.0, 6.0));
    ui.painter().rect_filled(pill, pill.height() / 2.0, CARD);
    ui.painter().galley(rect.min, galley, LABEL);
    describe_reading(ui, pill, "Status", text, "Why there is no live trace.");
}
