//! `--channels` and `--channel`, by number or by name.

use crate::settings::layout::{LAYOUTS, Layout, speaker_names, wav_mask};
use crate::settings::{MAX_CHANNELS, Param, Range};

const COUNTS: Range = Range::Count { max: MAX_CHANNELS as u32, zero: None };
/// A bare count stands for one of these first layouts, from stereo to 7.1, or for none.
const IMPLIED_LAYOUTS: usize = 5;
/// The plugins lack it, since their layouts are fixed.
const STEREO_WITH_LFE: Layout = Layout { name: "2.1", speakers: 0xB };

/// Other names that people use, and the speakers that each may stand for, the likeliest first.
const ALIASES: [(&[&str], &[&str]); 10] = [
    (&["left", "fl"], &["L"]),
    (&["right", "fr"], &["R"]),
    (&["centre", "center", "fc"], &["C", "M"]),
    (&["sub", "subwoofer"], &["LFE"]),
    (&["bl", "lrs", "lb"], &["Ls"]),
    (&["br", "rrs", "rb"], &["Rs"]),
    (&["sl", "lss"], &["Sl", "Ls"]),
    (&["sr", "rss"], &["Sr", "Rs"]),
    (&["tbl"], &["Trl"]),
    (&["tbr"], &["Trr"]),
];

#[derive(Clone, Copy)]
pub(in crate::cli) struct Speakers {
    pub count: u16,
    /// As in [`LAYOUTS`], or 0 if the channels have no places.
    bits: u64,
}

impl Speakers {
    /// Each with its name as the flag takes it, the narrowest first.
    pub fn layouts() -> impl Iterator<Item = (String, Self)> {
        let mut layouts: Vec<_> = LAYOUTS.iter().chain([&STEREO_WITH_LFE]).collect();
        layouts.sort_by_key(|layout| layout.speakers.count_ones());
        layouts.into_iter().map(|layout| {
            let name = layout.name.trim_end_matches(" ambisonics").to_lowercase();
            (name, Self { count: layout.speakers.count_ones() as u16, bits: layout.speakers })
        })
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let word = text.trim().to_lowercase().replace([' ', '_'], "-");
        let word = word.trim_end_matches("-ambisonics");
        if let Some((_, speakers)) = Self::layouts().find(|(name, _)| name == word) {
            return Ok(speakers);
        }
        let count = COUNTS.parse(text).map_err(|why| {
            let names: Vec<_> = Self::layouts().map(|(name, _)| name).collect();
            format!("{why}, or one of {}", names.join(", "))
        })? as u16;
        let mut implied = LAYOUTS[..IMPLIED_LAYOUTS].iter().map(|layout| layout.speakers);
        Ok(Self {
            count,
            bits: implied.find(|bits| bits.count_ones() == u32::from(count)).unwrap_or(0),
        })
    }

    /// The value of the parameter `channel`.
    pub fn parse_channel(self, text: &str) -> Result<f64, String> {
        let word = text.trim().to_lowercase();
        let aliases = ALIASES.iter().filter(|(words, _)| words.contains(&word.as_str()));
        let mut names = aliases.flat_map(|(_, names)| names.iter().copied()).chain([word.as_str()]);
        let index = names.find_map(|wanted| {
            speaker_names(self.bits)
                .position(|name| name.is_some_and(|it| it.eq_ignore_ascii_case(wanted)))
        });
        match (index, Param::Channel.range().parse(text)) {
            (Some(index), _) => Ok(index as f64 + 1.0),
            (None, Err(_)) if word.starts_with(char::is_alphabetic) => Err(format!(
                "expected all or one of {}; a layout such as --channels 5.1 has other speakers",
                self.describe()
            )),
            (None, number) => number,
        }
    }

    /// The index of the LFE channel, if there is one.
    pub fn lfe(self) -> Option<usize> {
        speaker_names(self.bits).position(|name| name == Some("LFE"))
    }

    /// Of a channel, counting from 0.
    pub fn name(self, index: usize) -> Option<&'static str> {
        speaker_names(self.bits).nth(index).flatten()
    }

    /// The speakers in the order of their channels, or else the channels' numbers.
    pub fn describe(self) -> String {
        let names: Vec<_> = speaker_names(self.bits).flatten().collect();
        if names.len() == usize::from(self.count) {
            names.join(" ")
        } else {
            format!("1 to {}", self.count)
        }
    }

    pub fn wav_mask(self) -> u32 {
        wav_mask(self.bits)
    }
}
