//! Lays a figure out, in points, and draws it.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::register_font;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::figure::{Figure, Mark, Panel, Points};

pub const WIDTH: f64 = 960.0;
pub const UNITS_PER_POINT: f64 = 4.0;

const MARGIN: f64 = 28.0;
const PLOT_LEFT: f64 = 84.0;
const PLOT_WIDTH: f64 = WIDTH - MARGIN - PLOT_LEFT;
const HEADER: f64 = 80.0;
const LEGEND_ROW: f64 = 20.0;
/// Above a panel for its title, and under it for the ticks' labels.
const PANEL_HEAD: f64 = 34.0;
const PANEL_FOOT: f64 = 24.0;
const LONGEST_TITLE: usize = 72;

/// A PNG is set in Inter. An SVG names it, and falls back on the others.
const FONT: &str = "Inter, Helvetica, Arial, sans-serif";
const INK: RGBColor = RGBColor(24, 27, 34);
const CAPTION: RGBColor = RGBColor(96, 103, 118);
const GRID: RGBColor = RGBColor(218, 222, 229);
const MINOR_GRID: RGBColor = RGBColor(239, 241, 245);
const ALARM: RGBColor = RGBColor(214, 32, 48);
/// After Okabe and Ito, whose colours stay apart for the colour-blind.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(60, 60, 70),
    RGBColor(126, 87, 194),
];

type Drawn = Result<(), String>;

struct Page<'a, B: DrawingBackend>(&'a DrawingArea<B, Shift>);

pub fn height(figure: &Figure) -> f64 {
    let panels: f64 =
        figure.panels.iter().map(|panel| PANEL_HEAD + panel.height + PANEL_FOOT).sum();
    HEADER + LEGEND_ROW * figure.legend.len() as f64 + panels + MARGIN / 2.0
}

pub fn draw<B: DrawingBackend>(figure: &Figure, area: &DrawingArea<B, Shift>) -> Drawn {
    register_font(FONT, FontStyle::Normal, damascene_fonts_inter::INTER_VARIABLE)
        .map_err(|_| "the font cannot be read")?;
    area.fill(&WHITE).map_err(|error| error.to_string())?;
    let page = Page(area);
    page.text(&shortened(&figure.title), (MARGIN, 34.0), 19.0, INK, HPos::Left)?;
    page.text(&figure.subtitle, (MARGIN, 59.0), 12.0, CAPTION, HPos::Left)?;
    let longest_name =
        figure.legend.iter().map(|[name, _]| name.chars().count()).max().unwrap_or(0);
    let mut top = HEADER;
    for (row, [name, readings]) in figure.legend.iter().enumerate() {
        let middle = top + LEGEND_ROW / 2.0;
        page.line(&[(MARGIN, middle), (MARGIN + 20.0, middle)], colour(row), 3.0)?;
        page.text(name, (MARGIN + 30.0, middle), 12.0, INK, HPos::Left)?;
        let left = MARGIN + 50.0 + 6.6 * longest_name as f64;
        page.text(readings, (left, middle), 12.0, CAPTION, HPos::Left)?;
        top += LEGEND_ROW;
    }
    for panel in &figure.panels {
        page.panel(panel, top + PANEL_HEAD)?;
        top += PANEL_HEAD + panel.height + PANEL_FOOT;
    }
    area.present().map_err(|error| error.to_string())
}

impl<B: DrawingBackend> Page<'_, B> {
    fn panel(&self, panel: &Panel, top: f64) -> Drawn {
        let place =
            |(x, y): (f64, f64)| (PLOT_LEFT + x * PLOT_WIDTH, top + (1.0 - y) * panel.height);
        let shares = |points: &Points| -> Points {
            points.iter().map(|&(x, y)| (panel.x.share(x), panel.y.share(y))).collect()
        };
        let held = |points: &Points| -> Points {
            shares(points).into_iter().map(|(x, y)| place((x, y.clamp(0.0, 1.0)))).collect()
        };
        self.text(&panel.title, (PLOT_LEFT, top - 13.0), 12.5, INK, HPos::Left)?;
        for mark in &panel.marks {
            if let Mark::Area(outline) = mark {
                let outline: Vec<_> = held(outline).into_iter().map(units).collect();
                self.put(&Polygon::new(outline, RGBColor(228, 232, 239)))?;
            }
        }
        for (value, label) in &panel.x.ticks {
            let [foot, head] = [0.0, 1.0].map(|y| place((panel.x.share(*value), y)));
            self.line(&[foot, head], if label.is_empty() { MINOR_GRID } else { GRID }, 0.75)?;
            self.text(label, (foot.0, foot.1 + 14.0), 11.0, CAPTION, HPos::Center)?;
        }
        for (value, label) in &panel.y.ticks {
            let [left, right] = [0.0, 1.0].map(|x| place((x, panel.y.share(*value))));
            self.line(&[left, right], GRID, 0.75)?;
            self.text(label, (left.0 - 8.0, left.1), 11.0, CAPTION, HPos::Right)?;
        }
        let mut marks: Vec<_> = panel.marks.iter().collect();
        marks.sort_by_key(|mark| !matches!(mark, Mark::Faint(..)));
        for mark in marks {
            let (points, colour, width) = match mark {
                Mark::Line(row, points) => (points, colour(*row), 1.75),
                Mark::Faint(row, points) => (points, paled(colour(*row)), 1.0),
                Mark::Alarms(points) => {
                    let ring =
                        |at| Circle::new(units(at), size(5.5), ALARM.stroke_width(size(1.5)));
                    held(points).into_iter().try_for_each(|at| self.put(&ring(at)))?;
                    continue;
                }
                Mark::Area(_) => continue,
            };
            for run in inside(&shares(points)) {
                self.line(&run.into_iter().map(place).collect::<Points>(), colour, width)?;
            }
        }
        Ok(())
    }

    fn line(&self, points: &[(f64, f64)], colour: RGBColor, width: f64) -> Drawn {
        let mut points: Vec<_> = points.iter().copied().map(units).collect();
        points.dedup();
        self.put(&PathElement::new(points, colour.stroke_width(size(width))))
    }

    fn text(&self, text: &str, at: (f64, f64), points: f64, colour: RGBColor, side: HPos) -> Drawn {
        if text.is_empty() {
            return Ok(());
        }
        // `plotters` takes the height of a line, and escapes markup but not what XML forbids.
        let style = (FONT, 1.24 * points * UNITS_PER_POINT).into_font().color(&colour);
        let text = text.replace(
            |it: char| it.is_control() || matches!(it, '\u{fffe}' | '\u{ffff}'),
            "\u{fffd}",
        );
        let drawn = self.0.draw_text(&text, &style.pos(Pos::new(side, VPos::Center)), units(at));
        drawn.map_err(|error| error.to_string())
    }

    fn put<E: plotters::element::Drawable<B>>(&self, element: &E) -> Drawn
    where
        for<'a> &'a E: plotters::element::PointCollection<'a, (i32, i32)>,
    {
        self.0.draw(element).map_err(|error| error.to_string())
    }
}

/// The parts of a line, given in shares of its panel, that lie neither above nor under it.
fn inside(points: &[(f64, f64)]) -> Vec<Points> {
    let mut runs: Vec<Points> = Vec::new();
    for (&a, &b) in points.iter().zip(points.iter().skip(1)) {
        if !(a.1 + b.1).is_finite() || a.1.max(b.1) < 0.0 || a.1.min(b.1) > 1.0 {
            continue;
        }
        let held = |point: (f64, f64)| match point.1.clamp(0.0, 1.0) {
            y if y == point.1 => point,
            y => (a.0 + (b.0 - a.0) * (y - a.1) / (b.1 - a.1), y),
        };
        match runs.last_mut().filter(|run| run.last() == Some(&held(a))) {
            Some(run) => run.push(held(b)),
            None => runs.push(vec![held(a), held(b)]),
        }
    }
    runs
}

/// Keeps the end, where a file's own name is.
fn shortened(title: &str) -> String {
    match title.chars().count().checked_sub(LONGEST_TITLE) {
        Some(excess) => std::iter::once('…').chain(title.chars().skip(excess)).collect(),
        None => title.to_owned(),
    }
}

fn colour(row: usize) -> RGBColor {
    COLOURS[row % COLOURS.len()]
}

fn paled(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    let [red, green, blue] = [red, green, blue].map(|value| 170 + value / 3);
    RGBColor(red, green, blue)
}

fn units((x, y): (f64, f64)) -> (i32, i32) {
    [x, y].map(|points| (points * UNITS_PER_POINT).round() as i32).into()
}

fn size(points: f64) -> u32 {
    (points * UNITS_PER_POINT) as u32
}
