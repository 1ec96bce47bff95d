//! The WAV container, and RF64 past 4 GiB.
//!
//! The length is known before the first sample, so the header is final and a pipe needs no seek.

use std::fmt;

const TAG_INTEGER: u16 = 1;
const TAG_FLOAT: u16 = 3;
const TAG_EXTENSIBLE: u16 = 0xfffe;
/// Follows the tag in an extensible header's sub-format GUID.
const GUID_TAIL: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71];
/// In RF64, a 32-bit size of this value sends the reader to the `ds64` chunk.
const SEE_DS64: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    F32,
    S24,
    S16,
}

impl Format {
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

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::IDS[*self as usize])
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub format: Format,
    pub channels: u16,
    pub sample_rate_hz: u32,
    pub frames: u64,
}

impl Layout {
    pub fn seconds(&self) -> f64 {
        self.frames as f64 / f64::from(self.sample_rate_hz)
    }

    pub fn data_bytes(&self) -> u64 {
        self.frames * u64::from(self.frame_bytes())
    }

    /// Everything before the first sample.
    pub fn header(&self) -> Vec<u8> {
        let chunks = |frames: u32, data_bytes: u32| {
            let mut bytes = chunk(b"fmt ", &self.format_fields());
            if self.format == Format::F32 {
                bytes.extend(chunk(b"fact", &frames.to_le_bytes()));
            }
            [&bytes[..], b"data", &data_bytes.to_le_bytes()].concat()
        };
        let plain = chunks(self.frames as u32, self.data_bytes() as u32);
        let riff_bytes =
            (b"WAVE".len() + plain.len() + self.trailer().len()) as u64 + self.data_bytes();
        if riff_bytes < SEE_DS64.into() {
            return [b"RIFF", &(riff_bytes as u32).to_le_bytes()[..], b"WAVE", &plain].concat();
        }
        let ds64 = |riff_bytes: u64| {
            let sizes = [riff_bytes, self.data_bytes(), self.frames].map(u64::to_le_bytes);
            let table_length = 0_u32.to_le_bytes();
            chunk(b"ds64", &[sizes.as_flattened(), &table_length].concat())
        };
        let ds64 = ds64(riff_bytes + ds64(0).len() as u64);
        [b"RF64", &SEE_DS64.to_le_bytes()[..], b"WAVE", &ds64, &chunks(SEE_DS64, SEE_DS64)].concat()
    }

    /// Everything after the last sample: a chunk is padded to an even length.
    pub fn trailer(&self) -> &'static [u8] {
        if self.data_bytes().is_multiple_of(2) { &[] } else { &[0] }
    }

    fn frame_bytes(&self) -> u16 {
        self.channels * self.format.bytes()
    }

    /// Mono and stereo get the plain header, which more programs read.
    fn format_fields(&self) -> Vec<u8> {
        let tag = if self.format == Format::F32 { TAG_FLOAT } else { TAG_INTEGER };
        let is_extensible = self.channels > 2;
        let bits = 8 * self.format.bytes();
        let mut fields = Vec::new();
        fields.extend(if is_extensible { TAG_EXTENSIBLE } else { tag }.to_le_bytes());
        fields.extend(self.channels.to_le_bytes());
        fields.extend(self.sample_rate_hz.to_le_bytes());
        fields.extend((self.sample_rate_hz * u32::from(self.frame_bytes())).to_le_bytes());
        fields.extend(self.frame_bytes().to_le_bytes());
        fields.extend(bits.to_le_bytes());
        let mut extension = Vec::new();
        if is_extensible {
            extension.extend(bits.to_le_bytes());
            extension.extend(self.speaker_mask().to_le_bytes());
            extension.extend(tag.to_le_bytes());
            extension.extend(GUID_TAIL);
        }
        if is_extensible || tag != TAG_INTEGER {
            fields.extend((extension.len() as u16).to_le_bytes());
            fields.extend(extension);
        }
        fields
    }

    /// Quad, 5.1 and 7.1, as in the plugins. Other counts name no speakers.
    fn speaker_mask(&self) -> u32 {
        match self.channels {
            4 => 0x33,
            6 => 0x3f,
            8 => 0x63f,
            _ => 0,
        }
    }
}

fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes()[..], body].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(bytes: &[u8]) -> u64 {
        bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
    }

    #[test]
    fn becomes_rf64_just_when_the_size_no_longer_fits() {
        for format in Format::ALL {
            let at_4_gib = (1 << 32) / u64::from(format.bytes());
            let mut ids = Vec::new();
            for frames in (at_4_gib - 40..at_4_gib + 2).chain([7 * 86_400 * 768_000]) {
                let layout = Layout { format, channels: 1, sample_rate_hz: 48_000, frames };
                let header = layout.header();
                let data_bytes = frames * u64::from(format.bytes());
                let riff_bytes = header.len() as u64 - 8 + data_bytes.next_multiple_of(2);
                let (id, data_size) = header[header.len() - 8..].split_at(4);
                assert_eq!(id, b"data");
                let short_sizes = [&header[4..8], data_size].map(number);
                if header.starts_with(b"RIFF") {
                    assert_eq!(short_sizes, [riff_bytes, data_bytes]);
                } else {
                    assert_eq!(short_sizes, [0xffff_ffff; 2]);
                    assert_eq!(&header[8..20], b"WAVEds64\x1c\0\0\0");
                    let long_sizes = [20, 28, 36].map(|at| number(&header[at..at + 8]));
                    assert_eq!(long_sizes, [riff_bytes, data_bytes, frames]);
                    assert_eq!(&header[44..52], b"\0\0\0\0fmt ");
                    assert!(riff_bytes - 36 >= 0xffff_ffff);
                }
                ids.push(header[..4].to_vec());
            }
            ids.dedup();
            assert_eq!(ids, [b"RIFF", b"RF64"]);
        }
    }
}
