//! The samples of a WAV or AIFF file, whose header may be wrong about their length.

use std::io::Read;

use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::packet::PacketRef;
use symphonia::core::units::Timestamp;

use super::decoder::{Block, Decoder, Refusal, read_up_to};
use super::samples::Encoding;

const BLOCK_BYTES: usize = 1 << 18;
/// What follows the samples is told by this much of it.
const LOOK_AHEAD_BYTES: u64 = 1 << 16;
/// Writers leave a few stray bytes after the samples, but never so many.
const MOST_STRAY_BYTES: usize = 256;
/// A header that gives a larger size is more likely to be two samples.
const LARGEST_CHUNK_BYTES: u32 = 1 << 24;

/// What another file starts with, or another run of samples.
const STREAM_IDS: [&[u8; 4]; 6] = [b"RIFF", b"RIFX", b"RF64", b"BW64", b"FORM", b"data"];

/// How the samples are stored, in units that are a frame, or a block of frames.
pub enum Packing {
    Plain(Encoding),
    Adpcm { decoder: Box<dyn AudioDecoder>, unit_frames: u64 },
}

pub struct DataChunk {
    source: Box<dyn Read>,
    packing: Packing,
    unit_bytes: usize,
    /// Of whole units. `None` reads to the end.
    bytes_left: Option<u64>,
    /// What the header gives beyond the last whole unit, and its padding.
    spare_bytes: [usize; 2],
    /// Read, and not yet decoded.
    bytes: Vec<u8>,
    damage: Option<&'static str>,
}

impl DataChunk {
    pub fn new(
        source: Box<dyn Read>,
        packing: Packing,
        unit_bytes: usize,
        size: Option<u64>,
    ) -> Self {
        let spare = size.map_or(0, |size| size % unit_bytes as u64);
        let padding = size.map_or(0, |size| size % 2);
        Self {
            source,
            packing,
            unit_bytes,
            bytes_left: size.map(|size| size - spare),
            spare_bytes: [spare as usize, padding as usize],
            bytes: Vec::new(),
            damage: None,
        }
    }

    /// A recorder that stops before its last update leaves a size that is too small. Says whether
    /// the samples go on.
    fn look_past_end(&mut self) -> Result<bool, Refusal> {
        let ahead = read_up_to(&mut self.source, LOOK_AHEAD_BYTES)?;
        let [spare, padding] = self.spare_bytes;
        // Not every writer pads a chunk of odd size.
        let mut next = [spare + padding, spare].into_iter().filter_map(|at| ahead.get(at..));
        let is_filler = ahead.len() < LOOK_AHEAD_BYTES as usize && ahead.iter().all(|&it| it == 0);
        if next.clone().any(|next| STREAM_IDS.iter().any(|id| next.starts_with(*id))) {
            self.damage = Some("goes on as another stream");
        } else if !(next.any(is_chunk_or_tag) || is_filler || ahead.len() <= MOST_STRAY_BYTES) {
            self.damage = Some("is longer than its header says");
            self.bytes_left = None;
            self.bytes = ahead;
        }
        Ok(self.bytes_left.is_none())
    }
}

fn is_chunk_or_tag(bytes: &[u8]) -> bool {
    let Some((id, rest)) = bytes.split_first_chunk::<4>() else { return false };
    let is_small = |&size: &[u8; 4]| {
        u32::from_le_bytes(size).min(u32::from_be_bytes(size)) < LARGEST_CHUNK_BYTES
    };
    let is_name = id.iter().all(|&it| it.is_ascii_alphanumeric() || b" _()".contains(&it));
    is_name && rest.first_chunk().is_some_and(is_small)
        || [&b"ID3"[..], b"APETAGEX"].iter().any(|tag| bytes.starts_with(tag))
}

impl Decoder for DataChunk {
    fn read(&mut self, block: &mut Block) -> Result<bool, Refusal> {
        if self.bytes_left == Some(0) && !self.look_past_end()? {
            return Ok(false);
        }
        let block_bytes = match self.packing {
            Packing::Plain(_) => BLOCK_BYTES - BLOCK_BYTES % self.unit_bytes,
            Packing::Adpcm { .. } => self.unit_bytes,
        };
        let room = block_bytes.saturating_sub(self.bytes.len()) as u64;
        let wanted = self.bytes_left.map_or(room, |left| left.min(room));
        let read = (&mut self.source).take(wanted).read_to_end(&mut self.bytes)? as u64;
        if let Some(left) = &mut self.bytes_left {
            *left -= read;
            self.damage = self.damage.or((read < wanted).then_some("is cut off"));
        }
        let whole =
            &self.bytes[..block_bytes.min(self.bytes.len() - self.bytes.len() % self.unit_bytes)];
        match &mut self.packing {
            _ if whole.is_empty() => return Ok(false),
            Packing::Plain(encoding) => encoding.decode(whole, block),
            Packing::Adpcm { decoder, unit_frames } => {
                let packet = PacketRef::new(0, Timestamp::ZERO, (*unit_frames).into(), whole);
                let Ok(samples) = decoder.decode_ref(&packet) else {
                    self.damage = Some("is damaged");
                    return Ok(false);
                };
                samples.copy_to_vecs_planar(block);
            }
        }
        self.bytes.drain(..whole.len());
        Ok(true)
    }

    fn damage(&self) -> Option<&'static str> {
        self.damage
    }
}
