//! The envelope's shape, which takes the scope's place while its page is open.

use egui::{Align2, Color32, Pos2, Rect, Stroke, Ui, pos2, vec2};

use super::axes::{END_GUTTER, GUTTER};
use crate::editor::theme::{CAPTION, GRID, LABEL, TINY};
use crate::editor::widgets::button::describe_reading;
use crate::editor::widgets::paint::{self, Carve};
use crate::settings::{Param, Settings};

/// The share of the width for which the gate is drawn as held.
const HELD_SHARE: f32 = 0.2;
const STEPS: usize = 32;

/// A stretch of the envelope, as the player's gate makes it.
struct Stage {
    /// Its time, or `None` for as long as the gate is held.
    param: Option<Param>,
    ends: [f32; 2],
}

impl Stage {
    /// A rise is straight, and a fall is a cube.
    fn gain_at(&self, share: f32) -> f32 {
        let [from, to] = self.ends;
        to + (from - to) * (1.0 - share).powi(if to < from { 3 } else { 1 })
    }
}

fn stages(settings: &Settings) -> Vec<Stage> {
    let stage = |param, from, to| Stage { param, ends: [from, to] };
    let sustain = if settings.is_keyed() { (settings.sustain_percent / 100.0) as f32 } else { 1.0 };
    let mut stages = vec![stage(Some(Param::Attack), 0.0, 1.0)];
    stages.extend((sustain < 1.0).then(|| stage(Some(Param::Decay), 1.0, sustain)));
    stages.extend([stage(None, sustain, sustain), stage(Some(Param::Release), sustain, 0.0)]);
    stages
}

pub fn show(ui: &Ui, mut rect: Rect, settings: &Settings, accent: Color32) {
    let (painter, stages) = (ui.painter(), stages(settings));
    paint::screen(painter, rect);
    let label = |param: Param| format!("{} {}", param.name(), param.text(settings));
    let labels: Vec<_> = stages.iter().flat_map(|stage| stage.param).map(label).collect();
    let help = "The noise's amplitude, with long times drawn shorter.";
    describe_reading(ui, rect, "Envelope shape", &labels.join(", "), help);
    painter.text(
        rect.take_left(GUTTER, 0.0).center(),
        Align2::CENTER_CENTER,
        "Gain",
        TINY,
        CAPTION,
    );
    let plot = Rect::from_min_max(rect.min + vec2(0.0, 6.0), rect.max - vec2(END_GUTTER, 6.0));

    // By the square root of time, a click of an attack still shows beside a long release.
    let weight = |param: Param| param.get(settings).sqrt() as f32;
    let total: f32 = stages.iter().flat_map(|stage| stage.param).map(weight).sum();
    let (mut rest, mut points) = (plot, Vec::new());
    for stage in &stages {
        let share = match stage.param {
            Some(param) => (1.0 - HELD_SHARE) * weight(param) / total.max(f32::MIN_POSITIVE),
            None => HELD_SHARE,
        };
        let part = rest.take_left(share * plot.width(), 0.0);
        painter.vline(part.right(), plot.y_range(), Stroke::new(1.0, GRID));
        let shares = (0..=STEPS).map(|step| step as f32 / STEPS as f32);
        points.extend(shares.map(|it| part.lerp_inside(vec2(it, 1.0 - stage.gain_at(it)))));
        let text = stage.param.map_or("Held".to_owned(), label);
        if paint::width_of(painter, &text, TINY) + 12.0 < part.width() {
            // On whichever side the line leaves free.
            let corner = if stage.ends[1] > 0.5 { Align2::RIGHT_BOTTOM } else { Align2::RIGHT_TOP };
            let place = corner.pos_in_rect(&part.expand2(vec2(-6.0, 2.0)));
            painter.text(place, corner, text, TINY, LABEL);
        }
    }
    let fill = accent.gamma_multiply(0.16);
    let rung = |top: &Pos2| [(*top, fill), (pos2(top.x, plot.bottom()), fill)];
    paint::ribbon(painter, points.iter().map(rung));
    for pair in points.windows(2) {
        painter.line_segment([pair[0], pair[1]], Stroke::new(1.5, accent));
    }
}
