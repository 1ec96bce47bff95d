//! Whether noise repeats, be it periodic, a maximum-length sequence or a loop.

const SHORTEST_FRAMES: usize = 256;
const COMPARED_FRAMES: usize = 4096;
/// Of the peak. Dither and rounding stay under it.
const TOLERANCE: f32 = 2e-3;

/// The distance at which the stretch after the highest peak comes again.
pub fn period_frames(samples: &[f32]) -> Option<usize> {
    let peak = samples.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
    let start = samples.iter().position(|sample| sample.abs() > (1.0 - TOLERANCE) * peak)?;
    let mut stretches = samples[start..].windows(COMPARED_FRAMES);
    let first = stretches.next()?;
    let is_same =
        |other: &[f32]| first.iter().zip(other).all(|(a, b)| (a - b).abs() < TOLERANCE * peak);
    stretches.skip(SHORTEST_FRAMES - 1).position(is_same).map(|index| SHORTEST_FRAMES + index)
}
