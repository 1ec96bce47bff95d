//! Fits a dense curve into the points that a [`Curve`] holds.

use crate::dsp::db_to_power;
use crate::settings::Curve;

const NARROWEST_OCTAVES: f64 = 1.0 / 1024.0;
const WIDENING: f64 = 1.03;

/// Merges the points within each of the narrowest equal steps of log frequency that leave few
/// enough. The power is averaged, so a ragged FFT keeps its band levels. The ends stay as they are,
/// since the curve runs on from them.
pub(super) fn thinned(points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    if points.len() <= Curve::MAX_POINTS {
        return points;
    }
    let (first, last) = (points[0], points[points.len() - 1]);
    let inner: Vec<_> =
        points[1..points.len() - 1].iter().map(|&(hz, db)| (hz.log2(), db)).collect();
    let groups =
        |width: f64| inner.chunk_by(move |a, b| (a.0 / width).floor() == (b.0 / width).floor());
    let mut width_octaves = NARROWEST_OCTAVES;
    while groups(width_octaves).nth(Curve::MAX_POINTS - 2).is_some() {
        width_octaves *= WIDENING;
    }
    let merged = groups(width_octaves).map(|group| {
        let count = group.len() as f64;
        let octave = group.iter().map(|(octave, _)| octave).sum::<f64>() / count;
        let power = group.iter().map(|&(_, db)| db_to_power(db)).sum::<f64>() / count;
        (rounded(octave.exp2()).clamp(first.0, last.0), rounded(10.0 * power.log10()))
    });
    [first].into_iter().chain(merged).chain([last]).collect()
}

/// Keeps a saved preset short.
fn rounded(value: f64) -> f64 {
    (value * 1e3).round() / 1e3 + 0.0
}
