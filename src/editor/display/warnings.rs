//! Words on the plot: why there is no trace, and why the meter differs from the level.

use egui::{Align2, Rect, Ui, vec2};

use super::target::Target;
use crate::dsp::power_to_db;
use crate::editor::edits::Edits;
use crate::editor::theme::{BODY, BUTTON_RADIUS, CARD, LABEL, NOTICE, SCREEN, SMALL};
use crate::editor::widgets::button::describe_reading;
use crate::editor::widgets::{paint, switches};
use crate::settings::{FrontEnd, Mode, Param, Settings, Trigger, Weighting};
use crate::tap::BusFormat;

pub const STALLED: &str = "The host is not running the plugin";

pub fn silence_reason(settings: &Settings, format: BusFormat) -> String {
    if let Some(number) = settings.channel.filter(|&it| it as usize > format.channels()) {
        return format!("This layout has no channel {number}");
    }
    let reason = match settings.trigger {
        _ if settings.bypass => "Bypassed",
        _ if settings.mode == Mode::Listen => "Waiting for input",
        _ if settings.mute => "Muted",
        Trigger::Input => "Waiting for input",
        Trigger::Note => "Play a note",
        Trigger::Transport => "Start the host's transport",
        Trigger::Always if settings.has_bursts() => "Between bursts",
        Trigger::Always if settings.lfo_level_percent > 0.0 => "The LFO is at its bottom",
        Trigger::Always => "Silent",
    };
    reason.to_owned()
}

/// `sounding` is the settings as modulation and notes move them.
pub fn warnings(edits: &Edits, sounding: &Settings, target: &Target) -> Vec<String> {
    let mut warnings = Vec::new();
    if sounding.mode == Mode::Listen {
        if target.trace.is_none() {
            warnings
                .push(format!("The type {} has no target; every colour has one.", sounding.noise));
        }
        return warnings;
    }
    if sounding.bypass || sounding.mute {
        return warnings;
    }
    let rms = paint::decibels(target.rms_db);
    if sounding.is_colour() && sounding.weighting != Weighting::None && target.warnings.is_empty() {
        let unit = switches::short_name(&Param::Weighting.text(sounding));
        let whose = if sounding.weighting == Weighting::Lufs { " of one channel" } else { "" };
        warnings.push(format!("Level is in {unit}{whose}, which is {rms} dB RMS."));
    }
    if sounding.level_db != edits.settings.level_db {
        warnings.push("The host is modulating the level.".to_owned());
    }
    if sounding.has_bursts() {
        let loss = paint::decibels(Some(-power_to_db(target.duty)));
        warnings.push(format!(
            "Level is that of a burst; with the gaps, the average is {loss} dB less."
        ));
    }
    if sounding.lfo_level_percent > 0.0 {
        warnings.push("Level is that at the LFO's top.".to_owned());
    }
    if sounding.sway_db.is_some() {
        warnings.push("Level is the long-term average of the sway.".to_owned());
    }
    if sounding.duck_db.is_some() {
        warnings.push("The noise ducks under the input.".to_owned());
    }
    match sounding.gate() {
        Trigger::Note => warnings.push("Level is that of a note at its loudest.".to_owned()),
        Trigger::Input => warnings.push("The noise follows the input, up to its level.".to_owned()),
        Trigger::Transport if sounding.sustain_percent < 100.0 => {
            warnings.push("Level is that of the attack's top; the sustain is lower.".to_owned());
        }
        Trigger::Always | Trigger::Transport => {}
    }
    if sounding.mode == Mode::Add && edits.host.front_end() == FrontEnd::Effect {
        warnings.push("The meter reads the input and the noise together.".to_owned());
    }
    warnings.extend(target.warnings.iter().map(|line| sentence(line)));
    warnings
}

fn sentence(line: &str) -> String {
    let mut chars = line.trim_end_matches('.').chars();
    chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).chain(['.']).collect()
}

/// Low on the plot, clear of the handles at its ends and of what lies in its lowest `kept_height`.
pub fn show_warnings(ui: &Ui, plot: Rect, kept_height: f32, warnings: &[String]) {
    if warnings.is_empty() {
        return;
    }
    let text = warnings.join(" ");
    let galley = ui.painter().layout(text.clone(), SMALL, NOTICE, plot.width() - 48.0);
    let rect = Align2::LEFT_BOTTOM
        .anchor_size(plot.left_bottom() + vec2(22.0, -9.0 - kept_height), galley.size());
    let backing = rect.expand2(vec2(7.0, 3.0));
    ui.painter().rect_filled(backing, BUTTON_RADIUS, SCREEN.gamma_multiply(0.8));
    ui.painter().galley(rect.min, galley, NOTICE);
    describe_reading(ui, backing, "Remark", &text, "");
}

pub fn show_status(ui: &Ui, plot: Rect, text: &str) {
    let galley = ui.painter().layout(text.to_owned(), BODY, LABEL, plot.width() - 80.0);
    let rect = Align2::CENTER_CENTER.anchor_size(plot.center(), galley.size());
    let pill = rect.expand2(vec2(14.0, 6.0));
    ui.painter().rect_filled(pill, 13.0, CARD);
    ui.painter().galley(rect.min, galley, LABEL);
    describe_reading(ui, pill, "Status", text, "");
}
