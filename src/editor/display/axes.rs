//! Where a frequency and a level lie on the plot, and its grid.

use egui::{Align2, Painter, Pos2, Rect, Stroke, pos2, vec2};

use crate::editor::theme::{CAPTION, FAINT_GRID, GRID, TINY};
use crate::editor::widgets::paint;

pub const LOWEST_HZ: f64 = 20.0;
pub const HIGHEST_HZ: f64 = 20_000.0;
/// Left of the plot, for its labels. The scope lines up with it.
pub const GUTTER: f32 = 50.0;
pub const END_GUTTER: f32 = 14.0;
/// Half a third-octave band, so that the outer bands are whole.
const OVERHANG: f64 = 1.122;
/// Level lines are at least this many points apart.
const CLOSEST_LINES: f64 = 17.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Density,
    Bands,
}

impl View {
    pub fn unit(self) -> &'static str {
        match self {
            Self::Density => "dB/Hz",
            Self::Bands => "dB",
        }
    }
}

pub struct Axes {
    pub plot: Rect,
    pub view: View,
    top_db: f64,
    span_db: f64,
}

impl Axes {
    /// The range holds every colour at `level_db`, and leaves room in `rect` for the labels.
    pub fn new(rect: Rect, view: View, level_db: f64) -> Self {
        let (top_db, span_db) = match view {
            View::Density => (level_db - 5.0, 80.0),
            View::Bands => (level_db + 5.0, 60.0),
        };
        let plot =
            Rect::from_min_max(rect.min + vec2(GUTTER, 0.0), rect.max - vec2(END_GUTTER, 20.0));
        Self { plot, view, top_db, span_db }
    }

    pub fn x_of(&self, hz: f64) -> f32 {
        let share = (hz * OVERHANG / LOWEST_HZ).ln() / Self::ratio().ln();
        self.plot.left() + share as f32 * self.plot.width()
    }

    pub fn hz_at(&self, x: f32) -> f64 {
        let share = (x - self.plot.left()) / self.plot.width();
        LOWEST_HZ / OVERHANG * Self::ratio().powf(share.into())
    }

    fn ratio() -> f64 {
        HIGHEST_HZ / LOWEST_HZ * OVERHANG * OVERHANG
    }

    /// Levels beyond the range lie just outside the plot.
    pub fn y_of(&self, db: f64) -> f32 {
        let y = self.plot.top() + ((self.top_db - db) / self.span_db) as f32 * self.plot.height();
        self.plot.y_range().expand(20.0).clamp(y)
    }

    pub fn point(&self, hz: f64, db: f64) -> Pos2 {
        pos2(self.x_of(hz), self.y_of(db))
    }

    pub fn paint_grid(&self, painter: &Painter) {
        let lines = (1..=4).flat_map(|decade| (1..=9).map(move |digit| (digit, decade)));
        for (digit, decade) in lines {
            let hz = digit * 10_u32.pow(decade);
            if !(LOWEST_HZ..=HIGHEST_HZ).contains(&hz.into()) {
                continue;
            }
            let (x, is_named) = (self.x_of(hz.into()), [1, 2, 5].contains(&digit));
            let colour = if is_named { GRID } else { FAINT_GRID };
            painter.vline(x, self.plot.y_range(), Stroke::new(1.0, colour));
            if is_named {
                let text = if hz < 1000 { hz.to_string() } else { format!("{}k", hz / 1000) };
                let below = pos2(x, self.plot.bottom() + 4.0);
                painter.text(below, Align2::CENTER_TOP, text, TINY, CAPTION);
            }
        }
        let points_per_db = f64::from(self.plot.height()) / self.span_db;
        let step_db = if 10.0 * points_per_db >= CLOSEST_LINES { 10.0 } else { 20.0 };
        let lowest = ((self.top_db - self.span_db) / step_db).ceil() as i32;
        for line in lowest..=(self.top_db / step_db).floor() as i32 {
            let db = f64::from(line) * step_db;
            let y = self.y_of(db);
            painter.hline(self.plot.x_range(), y, Stroke::new(1.0, GRID));
            // The unit is written just under the plot.
            if y > self.plot.bottom() - 4.0 {
                continue;
            }
            let text = paint::with_minus(&db.to_string());
            painter.text(
                pos2(self.plot.left() - 11.0, y),
                Align2::RIGHT_CENTER,
                text,
                TINY,
                CAPTION,
            );
        }
        let corner = self.plot.left_bottom() + vec2(-11.0, 4.0);
        painter.text(corner, Align2::RIGHT_TOP, self.view.unit(), TINY, CAPTION);
    }
}
