//! A bare MP3, AAC or FLAC stream without its tags, whose pictures can pass for frames.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use symphonia::core::io::MediaSource;

use super::decoder::{Fields, Refusal, read_exactly, read_up_to, skip};

const ID3V1_BYTES: usize = 128;
/// Of an APE tag's footer, and of its header if it has one.
const APE_FOOTER_BYTES: usize = 32;
/// FLAC's flag on the last block of its metadata.
const LAST_BLOCK: u8 = 0x80;

/// It cannot seek, which keeps `symphonia` from guessing a length.
pub struct Untagged {
    head: Cursor<Vec<u8>>,
    rest: io::Take<Box<dyn MediaSource>>,
    /// How much has been read after the head.
    pub sound_bytes: Arc<AtomicU64>,
}

impl Untagged {
    pub fn new(mut source: Box<dyn MediaSource>) -> Result<Self, Refusal> {
        let end = end_of_sound(&mut source)?;
        let mut rest = source.take(end);
        let mut head = read_up_to(&mut rest, 4)?;
        while head.starts_with(b"ID3") {
            // The size has seven bits to a byte.
            let size = read_exactly(&mut rest, 6)?[2..]
                .iter()
                .fold(0, |size, &it| size << 7 | u64::from(it));
            skip(&mut rest, size)?;
            head = read_up_to(&mut rest, 4)?;
        }
        // Of FLAC's metadata only the first block is kept, so that all the rest is sound.
        let mut has_more = head == b"fLaC";
        while has_more {
            let mut block = read_exactly(&mut rest, 4)?;
            let size = Fields::big_endian(&block).number(1, 3)?;
            has_more = block[0] & LAST_BLOCK == 0;
            if head.len() == 4 {
                block[0] |= LAST_BLOCK;
                head.extend(block.into_iter().chain(read_exactly(&mut rest, size)?));
            } else {
                skip(&mut rest, size)?;
            }
        }
        Ok(Self { head: Cursor::new(head), rest, sound_bytes: Arc::default() })
    }
}

/// The tags at the end of a pipe cannot be known beforehand.
fn end_of_sound(source: &mut Box<dyn MediaSource>) -> Result<u64, Refusal> {
    let Some(length) = source.byte_len() else { return Ok(u64::MAX) };
    let start = length.saturating_sub((ID3V1_BYTES + APE_FOOTER_BYTES) as u64);
    source.seek(SeekFrom::Start(start))?;
    let mut tail = read_up_to(source, length - start)?;
    source.rewind()?;
    if tail.last_chunk::<ID3V1_BYTES>().is_some_and(|tag| tag.starts_with(b"TAG")) {
        tail.truncate(tail.len() - ID3V1_BYTES);
    }
    let footer = tail.last_chunk::<APE_FOOTER_BYTES>().filter(|it| it.starts_with(b"APETAGEX"));
    let ape_bytes = footer.map_or(Ok(0), |bytes| {
        let header_bytes = if bytes[23] & 0x80 != 0 { APE_FOOTER_BYTES as u64 } else { 0 };
        Fields { bytes, is_big_endian: false }.number(12, 4).map(|size| size + header_bytes)
    })?;
    Ok((start + tail.len() as u64).saturating_sub(ape_bytes))
}

impl Read for Untagged {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        match self.head.read(bytes)? {
            0 => self
                .rest
                .read(bytes)
                .inspect(|&it| _ = self.sound_bytes.fetch_add(it as u64, Relaxed)),
            count => Ok(count),
        }
    }
}
