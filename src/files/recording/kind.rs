//! Tells containers apart by their first bytes.

use super::decoder::Refusal;
use super::{aiff, wav};

pub const FORMATS: &str = "WAV, AIFF, CAF, FLAC, MP3, AAC, Ogg, MP4, MOV or Matroska";
pub const MAGIC_BYTES: u64 = 12;

/// A search for MP3 frames would find some in any of these.
const FOREIGN: [(&[u8], &str); 12] = [
    (b"riff\x2e\x91\xcf\x11", "Wave64"),
    (b"wvpk", "WavPack"),
    (b"MAC ", "Monkey's Audio"),
    (b"TTA1", "True Audio"),
    (b".snd", "Sun AU"),
    (b"\x30\x26\xb2\x75", "Windows Media"),
    (b"\x0b\x77", "AC-3"),
    (b"\x7f\xfe\x80\x01", "DTS"),
    (b"#!AMR", "AMR"),
    (b"DSD ", "DSD"),
    (b"FRM8", "DSD"),
    (b"FLV\x01", "Flash Video"),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Wav,
    Aiff,
    Mp4,
    Caf,
    Ogg,
    Matroska,
    /// MP3, AAC, FLAC, or no sound at all.
    Bare,
}

impl Kind {
    pub fn of(magic: &[u8]) -> Result<Self, Refusal> {
        let avi = (magic.starts_with(b"RIFF") && magic.ends_with(b"AVI ")).then_some("AVI");
        let foreign = FOREIGN.iter().find(|(start, _)| magic.starts_with(start)).map(|it| it.1);
        if let Some(name) = foreign.or(avi) {
            return Err(Refusal::Unsupported(name.to_owned()));
        }
        Ok(match magic {
            [] => return Err("it is empty".into()),
            _ if wav::is_wav(magic) => Self::Wav,
            _ if aiff::is_aiff(magic) => Self::Aiff,
            _ if matches!(magic.get(4..8), Some(b"ftyp" | b"moov" | b"mdat" | b"wide")) => {
                Self::Mp4
            }
            _ if magic.starts_with(b"caff") => Self::Caf,
            _ if magic.starts_with(b"OggS") => Self::Ogg,
            _ if magic.starts_with(b"\x1a\x45\xdf\xa3") => Self::Matroska,
            _ => Self::Bare,
        })
    }

    /// Whether its index may come after its sound.
    pub fn needs_seeking(self) -> bool {
        matches!(self, Self::Aiff | Self::Mp4 | Self::Caf)
    }

    /// Where a container is known, what `symphonia` calls damage is as often a form that it lacks.
    pub fn refusal(self, why: &str) -> Refusal {
        let name = match self {
            Self::Mp4 => "MP4 or MOV",
            Self::Caf => "CAF",
            Self::Ogg => "Ogg",
            Self::Matroska => "Matroska",
            Self::Wav | Self::Aiff | Self::Bare => return why.into(),
        };
        Refusal::Unsupported(format!("{name} that is damaged, or of a rare form"))
    }
}
