//! The warnings that go with a measurement.

use super::report::Report;
use crate::analysis::response::{LOW_COHERENCE, Path, THIRD_OCTAVES};
use crate::analysis::spectrum::Band;
use crate::analysis::statistics::energy;

/// Noise comes this close to its own peak once or twice, and a clipped recording again and again.
const CEILING_SHARE: f32 = 0.999;
const CLIPPED_SHARE: f64 = 1e-4;
const FEWEST_CLIPPED: usize = 8;
/// Coherence is expected only of the bands this close to a path's strongest.
const PASSBAND_DB: f64 = 15.0;
const MOST_LISTED: usize = 5;

pub fn of(report: &Report, facts: &PlayedFacts) -> Vec<String> {
    let paths = &report.measurement.paths;
    let is_missing = |index: &&usize| paths.iter().all(|path| path.played != **index);
    let missing = facts.sounding.iter().filter(is_missing).map(|&index| {
        format!(
            "played channel {} is not in the recording: its speaker is dead, or it was not played",
            report.origin.channel_name(index)
        )
    });
    missing
        .chain((0..report.take.channels.len()).filter_map(|index| clipping(report, index)))
        .chain(dropouts(report))
        .chain(paths.iter().filter_map(|path| low_coherence(report, path)))
        .chain(repetition(report, facts))
        .collect()
}

/// Coherence stays high with a third of the samples clipped, so they are counted.
fn clipping(report: &Report, index: usize) -> Option<String> {
    let paths: Vec<_> =
        report.measurement.paths.iter().filter(|path| path.recorded == index).collect();
    let samples = &report.take.channels[index];
    let (low, high) =
        samples.iter().fold((0.0_f32, 0.0_f32), |(low, high), &it| (low.min(it), high.max(it)));
    let is_clipped =
        |&&sample: &&f32| sample > CEILING_SHARE * high || sample < CEILING_SHARE * low;
    let clipped = samples.iter().filter(is_clipped).count();
    let share = clipped as f64 / samples.len() as f64;
    // Binary or limited noise has a ceiling of its own, and a chain that keeps it is linear.
    let is_linear = paths.iter().all(|path| path.coherence > 0.9999);
    (!is_linear && clipped >= FEWEST_CLIPPED && share > CLIPPED_SHARE).then(|| {
        format!(
            "recorded channel {} is clipped in {:.2} % of its samples, so its levels read low; \
             lower the volume or the input's gain",
            index + 1,
            100.0 * share
        )
    })
}

fn dropouts(report: &Report) -> Option<String> {
    let breaks_s = &report.measurement.breaks_s;
    let times = listed(breaks_s.iter().map(|seconds| format!("{seconds:.1} s")).collect())?;
    let span_s = &report.measurement.span_s;
    Some(format!(
        "a dropout or another sound breaks in near {times}; \
         the result is from what is unbroken between {:.1} and {:.1} s",
        span_s.start, span_s.end
    ))
}

fn low_coherence(report: &Report, path: &Path) -> Option<String> {
    let bands = Band::all().filter(|band| (40.0..=16_000.0).contains(&band.nominal_hz()));
    let points: Vec<_> =
        bands.filter_map(|it| Some((it, path.at(it.centre_hz, THIRD_OCTAVES)?))).collect();
    let top_db = points.iter().map(|(_, point)| point.db).fold(f64::MIN, f64::max);
    let low = points
        .iter()
        .filter(|(_, it)| it.coherence < LOW_COHERENCE && it.db > top_db - PASSBAND_DB);
    let bands = listed(low.map(|(band, _)| format!("{} Hz", band.nominal_hz())).collect())?;
    Some(format!(
        "{} has low coherence at {bands}, where other sound or distortion is stronger; \
         play louder, or for longer",
        report.path_name(path)
    ))
}

fn repetition(report: &Report, facts: &PlayedFacts) -> Option<String> {
    if let Some(period_s) = facts.period_s {
        let period_ms = 1e3 * period_s;
        return Some(format!(
            "the noise repeats, so delays are known only within its period of {period_ms:.3} ms"
        ));
    }
    let (path, span_s) = (&report.measurement.paths[0], &report.measurement.span_s);
    let (samples, rate_hz) = (&report.take.channels[path.recorded], report.take.sample_rate_hz);
    let second = |start_s: f64| {
        samples.get((start_s * rate_hz) as usize..)?.get(..rate_hz as usize).map(energy)
    };
    let within = second(span_s.start)?;
    // Two seconds clear of either end, so that a room has died away.
    let beyond_s = [path.delay_s - 3.0, path.delay_s + facts.seconds + 2.0];
    let is_as_loud = |energy: f64| (0.7..1.4).contains(&(energy / within));
    let goes_on =
        beyond_s.into_iter().filter(|&seconds| seconds >= 0.0).filter_map(second).any(is_as_loud);
    (goes_on && path.coherence > LOW_COHERENCE).then(|| {
        let advice = "if that was played as a loop, delays are known only within its length";
        format!("the sound goes on beyond the {:.2} s that were played; {advice}", facts.seconds)
    })
}

fn listed(items: Vec<String>) -> Option<String> {
    match items.len() {
        0 => None,
        1..=MOST_LISTED => Some(items.join(", ")),
        count => {
            Some(format!("{} and {} more", items[..MOST_LISTED].join(", "), count - MOST_LISTED))
        }
    }
}

/// What has been learned of the played noise.
pub struct PlayedFacts {
    /// The channels that are not silent.
    pub sounding: Vec<usize>,
    pub period_s: Option<f64>,
    /// As far as it was read.
    pub seconds: f64,
}
