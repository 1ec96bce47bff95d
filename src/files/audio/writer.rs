//! Puts samples into a container.

use std::io;

use super::flac::{self, Flac};
use super::layout::{Layout, Tags};
use super::wav;
use crate::files::output::Output;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Container {
    Wav,
    /// Holds integers, on up to [`MAX_FLAC_CHANNELS`](Self::MAX_FLAC_CHANNELS).
    Flac,
    /// The samples alone.
    Raw,
}

impl Container {
    pub const MAX_FLAC_CHANNELS: u16 = flac::MAX_CHANNELS;

    /// The extension is in lower case.
    pub fn of_extension(extension: &str) -> Option<Self> {
        match extension {
            "wav" | "wave" | "rf64" | "bwf" => Some(Self::Wav),
            "flac" => Some(Self::Flac),
            "raw" | "pcm" => Some(Self::Raw),
            _ => None,
        }
    }
}

pub struct Writer<'a> {
    output: &'a Output,
    flac: Option<Flac>,
    trailer: Vec<u8>,
}

impl<'a> Writer<'a> {
    /// Writes the header. A pipe gets no tags, since its reader may take them for samples.
    pub fn begin(
        output: &'a Output,
        container: Container,
        layout: &Layout,
        tags: &Tags,
    ) -> io::Result<Self> {
        let tags = output.is_file().then_some(tags);
        let flac = (container == Container::Flac).then(|| Flac::new(layout)).transpose()?;
        let (header, trailer) = match &flac {
            Some(flac) => ([flac.stream_header(), flac.comments(tags)].concat(), Vec::new()),
            None if container == Container::Wav => wav::ends(layout, tags),
            None => Default::default(),
        };
        output.write(&header)?;
        Ok(Self { output, flac, trailer })
    }

    /// Takes whole frames, as the [`Encoder`](super::encode::Encoder) gives them.
    pub fn write(&mut self, samples: &[u8]) -> io::Result<()> {
        match &mut self.flac {
            Some(flac) => self.output.write(&flac.encode(samples)?),
            None => self.output.write(samples),
        }
    }

    pub fn end(self) -> io::Result<()> {
        match self.flac {
            Some(flac) if self.output.is_file() => self.output.rewrite_start(&flac.stream_header()),
            _ => self.output.write(&self.trailer),
        }
    }
}
