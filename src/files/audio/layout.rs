//! What a file holds, whatever its container.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SampleFormat {
    F32,
    S24,
    S16,
}

impl SampleFormat {
    pub const ALL: [Self; 3] = [Self::F32, Self::S24, Self::S16];
    pub const IDS: &[&str] = &["f32", "s24", "s16"];

    pub fn bytes(self) -> u16 {
        match self {
            Self::F32 => 4,
            Self::S24 => 3,
            Self::S16 => 2,
        }
    }

    /// The integer that stands for 1.0.
    pub fn full_scale(self) -> Option<f32> {
        (self != Self::F32).then(|| (1 << (8 * self.bytes() - 1)) as f32)
    }

    /// Below an RMS of two steps, rounding adds 0.1 dB or more.
    pub fn lowest_true_level_db(self) -> f64 {
        self.full_scale().map_or(f64::NEG_INFINITY, |scale| 20.0 * f64::from(2.0 / scale).log10())
    }
}

impl fmt::Display for SampleFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::IDS[*self as usize])
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub format: SampleFormat,
    pub channels: u16,
    /// As in WAV; 0 names no speakers.
    pub speaker_mask: u32,
    pub sample_rate_hz: u32,
    pub frames: u64,
}

impl Layout {
    pub fn data_bytes(&self) -> u64 {
        self.frames * u64::from(self.frame_bytes())
    }

    pub fn frame_bytes(&self) -> u16 {
        self.channels * self.format.bytes()
    }
}

/// What a file says about its samples.
pub struct Tags {
    /// Holds no zero byte.
    pub comment: String,
    /// Whether the whole file is one loop.
    pub is_loop: bool,
}

impl Tags {
    pub const SOFTWARE: &str = concat!("Noisewright ", env!("CARGO_PKG_VERSION"));
}
