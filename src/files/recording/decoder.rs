//! What the readers of all formats have in common.

use crate::settings::MAX_CHANNELS;
use std::ops::RangeInclusive;

pub type Block = Vec<Vec<f32>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RecordingFormat {
    pub sample_rate_hz: u32,
    pub channels: usize,
    /// As the header has it, if it does.
    pub frames: Option<u64>,
}

pub trait Decoder {
    /// Replaces the block with the next frames, and says whether there were any.
    fn read(&mut self, block: &mut Block) -> Result<bool, String>;

    /// What was wrong with the stream so far, as a phrase that follows the file's name.
    fn damage(&self) -> Option<&'static str>;
}

impl RecordingFormat {
    pub fn checked(self) -> Result<Self, String> {
        let Self { sample_rate_hz, channels, .. } = self;
        if !(1..=MAX_CHANNELS).contains(&channels) {
            Err(format!("it has {channels} channels: expected 1 to {MAX_CHANNELS}"))
        } else if !SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            let (lowest, highest) = SAMPLE_RATES_HZ.into_inner();
            Err(format!(
                "its sample rate is {sample_rate_hz} Hz: expected {lowest} to {highest} Hz"
            ))
        } else {
            Ok(self)
        }
    }
}

pub const SAMPLE_RATES_HZ: RangeInclusive<u32> = 100..=2_822_400;
