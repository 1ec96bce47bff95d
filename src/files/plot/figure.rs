//! What a plot shows, apart from how it is drawn.

use super::axis::Axis;

pub struct Figure {
    pub(super) title: String,
    pub(super) subtitle: String,
    /// A name and its readings for each colour.
    pub(super) legend: Vec<[String; 2]>,
    pub(super) panels: Vec<Panel>,
}

pub(super) struct Panel {
    pub(super) title: String,
    /// In points.
    pub(super) height: f64,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) marks: Vec<Mark>,
}

pub(super) type Points = Vec<(f64, f64)>;

/// Each number is a row of the legend.
pub(super) enum Mark {
    Line(usize, Points),
    /// A line that is not to be relied on.
    Faint(usize, Points),
    /// The outline of a grey area.
    Area(Points),
    /// Red rings.
    Alarms(Points),
}
