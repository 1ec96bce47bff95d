//! The samples that were played and recorded.

#[derive(Clone, Copy)]
pub struct Recorded<'a> {
    pub channels: &'a [Vec<f32>],
    pub sample_rate_hz: f64,
}

/// A stretch of what was played.
pub struct Played {
    pub channels: Vec<Vec<f32>>,
    pub sample_rate_hz: f64,
    /// How many frames were played before this stretch.
    pub first_frame: usize,
    pub period_frames: Option<usize>,
}

/// Copies `samples` from `start` on into a buffer of zeros, as far as there are any.
pub fn copy_from(samples: &[f32], start: i64, buffer: &mut [f32]) {
    let skipped = (start.min(0).unsigned_abs() as usize).min(buffer.len());
    let samples = samples.get(start.max(0) as usize..).unwrap_or_default();
    buffer[skipped..].iter_mut().zip(samples).for_each(|(copy, sample)| *copy = *sample);
}
