//! WAV, with the forms that `symphonia` does not read: RF64, big-endian RIFX, and streams whose
//! writer did not know their length.

use std::io::{self, ErrorKind, Read};

use symphonia::core::io::MediaSource;

use super::decoder::{Block, Decoder, RecordingFormat};
use super::samples::{Coding, Encoding};

const BLOCK_BYTES: usize = 1 << 18;
/// Of a chunk before the samples, only this much is looked at.
const FIELD_BYTES: u64 = 40;
const TAG_EXTENSIBLE: u64 = 0xfffe;
/// What FFmpeg, SoX and `arecord` give as the size of a stream. SoX rounds down to whole frames.
const UNKNOWN_SIZES: [u64; 4] = [0xffff_ffff, 0x7fff_ffff, 0x7fff_f000, 0x8000_0000];

struct Wav {
    source: Box<dyn MediaSource>,
    encoding: Encoding,
    frame_bytes: usize,
    /// `None` reads to the end.
    bytes_left: Option<u64>,
    bytes: Vec<u8>,
    damage: Option<&'static str>,
}

pub fn is_wav(magic: &[u8]) -> bool {
    [b"RIFF", b"RIFX", b"RF64", b"BW64"].iter().any(|id| magic.starts_with(*id))
        && magic.ends_with(b"WAVE")
}

pub fn open(
    mut source: Box<dyn MediaSource>,
) -> Result<(RecordingFormat, Box<dyn Decoder>), String> {
    let opening = read_exactly(&mut source, 12)?;
    let is_big_endian = opening.starts_with(b"RIFX");
    let number = |bytes: &[u8]| Fields { bytes, is_big_endian }.number(4, 4);
    let (mut described, mut long_size, mut position) = (None, None, 12);
    let size = loop {
        let head = read_exactly(&mut source, 8)?;
        let size = number(&head)?;
        position += 8;
        if head.starts_with(b"data") {
            break long_size.filter(|_| size == 0xffff_ffff).unwrap_or(size);
        }
        let bytes = &read_exactly(&mut source, size.min(FIELD_BYTES))?;
        match &head[..4] {
            b"fmt " => described = Some(Fields { bytes, is_big_endian }.describe()?),
            b"ds64" => long_size = Some(Fields { bytes, is_big_endian }.number(8, 8)?),
            _ => {}
        }
        let rest = size.next_multiple_of(2) - bytes.len() as u64;
        io::copy(&mut (&mut source).take(rest), &mut io::sink()).map_err(explain)?;
        position += size.next_multiple_of(2);
    };
    let (format, encoding) = described.ok_or("its WAV header does not say what the samples are")?;
    let frame_bytes = (format.channels * encoding.bytes) as u64;
    // A recorder that lost power leaves a header that ends where the samples begin.
    let is_unfinished = size == 0 && (long_size.is_some() || number(&opening)? <= position);
    let is_unknown = |unknown: &u64| [*unknown, unknown - unknown % frame_bytes].contains(&size);
    let bytes_left = (!is_unfinished && !UNKNOWN_SIZES.iter().any(is_unknown)).then_some(size);
    let format = RecordingFormat { frames: bytes_left.map(|bytes| bytes / frame_bytes), ..format };
    let frame_bytes = frame_bytes as usize;
    let wav = Wav { source, encoding, frame_bytes, bytes_left, bytes: Vec::new(), damage: None };
    Ok((format, Box::new(wav)))
}

impl Decoder for Wav {
    fn read(&mut self, block: &mut Block) -> Result<bool, String> {
        let block_bytes = (BLOCK_BYTES - BLOCK_BYTES % self.frame_bytes) as u64;
        let wanted = self.bytes_left.map_or(block_bytes, |left| left.min(block_bytes));
        self.bytes.clear();
        let read = (&mut self.source).take(wanted).read_to_end(&mut self.bytes).map_err(explain)?;
        if let Some(left) = &mut self.bytes_left {
            *left -= read as u64;
            // A size that runs on into a part of a frame promises no more sound.
            let unread = *left + (read % self.frame_bytes) as u64;
            if (read as u64) < wanted && unread >= self.frame_bytes as u64 {
                self.damage = Some("is cut off");
            }
        }
        self.encoding.decode(&self.bytes, block);
        Ok(read >= self.frame_bytes)
    }

    fn damage(&self) -> Option<&'static str> {
        self.damage
    }
}

struct Fields<'a> {
    bytes: &'a [u8],
    is_big_endian: bool,
}

impl Fields<'_> {
    fn number(&self, offset: usize, length: usize) -> Result<u64, String> {
        let bytes = self.bytes.get(offset..offset + length).ok_or("its WAV header is damaged")?;
        let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        Ok(if self.is_big_endian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rfold(0, append)
        })
    }

    /// Reads a `fmt ` chunk.
    fn describe(&self) -> Result<(RecordingFormat, Encoding), String> {
        let channels = self.number(2, 2)? as usize;
        let sample_rate_hz = self.number(4, 4)? as u32;
        let format = RecordingFormat { sample_rate_hz, channels, frames: None }.checked()?;
        let tag = match self.number(0, 2)? {
            TAG_EXTENSIBLE => self.number(24, 4)?,
            tag => tag,
        };
        let bits = self.number(14, 2)? as usize;
        // Samples may lie in wider slots than they need. A frame too small for them is a slip.
        let bytes = (self.number(12, 2)? as usize / channels).max(bits.div_ceil(8));
        let coding = match (tag, bytes) {
            (1, 1..=4) => Coding::Integer,
            (3, 4 | 8) => Coding::Float,
            (6, 1) => Coding::ALaw,
            (7, 1) => Coding::MuLaw,
            _ => {
                return Err(format!(
                    "its samples (WAV format {tag:#x}, {bits} bits) are not PCM, float, A-law or µ-law"
                ));
            }
        };
        Ok((format, Encoding { coding, bytes, is_big_endian: self.is_big_endian }))
    }
}

fn read_exactly(source: &mut impl Read, length: u64) -> Result<Vec<u8>, String> {
    let mut bytes = vec![0; length as usize];
    source.read_exact(&mut bytes).map_err(explain)?;
    Ok(bytes)
}

fn explain(error: io::Error) -> String {
    match error.kind() {
        ErrorKind::UnexpectedEof => "it is cut off before its first sample".to_owned(),
        _ => error.to_string(),
    }
}
