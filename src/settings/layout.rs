//! The speaker layouts that the plugins offer, and the command line names.

/// The widest layout.
pub const MAX_LAYOUT_CHANNELS: usize = 16;

#[cfg(any(feature = "cli", feature = "plugin"))]
pub struct Layout {
    pub name: &'static str,
    /// A bit for each speaker, as VST3 numbers them. Channels are in rising order of their bits.
    pub speakers: u64,
}

/// CLAP hosts store a layout by its place here, so new ones go at the end. The first is the
/// default. VST3 hosts may ask for any speakers, as long as a layout here has as many.
#[cfg(any(feature = "cli", feature = "plugin"))]
pub const LAYOUTS: [Layout; 19] = [
    Layout { name: "Stereo", speakers: 0x3 },
    Layout { name: "Mono", speakers: 0x8_0000 },
    Layout { name: "Quad", speakers: 0x33 },
    Layout { name: "5.1", speakers: 0x3F },
    Layout { name: "7.1", speakers: 0x63F },
    Layout { name: "3.0", speakers: 0x7 },
    Layout { name: "5.0", speakers: 0x37 },
    Layout { name: "7.0", speakers: 0x637 },
    Layout { name: "5.1.2", speakers: 0x503F },
    Layout { name: "5.1.4", speakers: 0x2_D03F },
    Layout { name: "7.1.2", speakers: 0x300_063F },
    Layout { name: "7.0.4", speakers: 0x2_D637 },
    Layout { name: "7.1.4", speakers: 0x2_D63F },
    Layout { name: "9.0.4", speakers: 0x2_D6F7 },
    Layout { name: "9.1.4", speakers: 0x2_D6FF },
    Layout { name: "9.0.6", speakers: 0x302_D6F7 },
    Layout { name: "9.1.6", speakers: 0x302_D6FF },
    Layout { name: "Second-order ambisonics", speakers: 0x7C0_00F0_0000 },
    Layout { name: "Third-order ambisonics", speakers: 0x3_FFC0_00F0_0000 },
];

/// The name of each channel of a layout, in order. One that is no speaker has none.
#[cfg(any(feature = "cli", feature = "plugin"))]
pub fn speaker_names(speakers: u64) -> impl Iterator<Item = Option<&'static str>> {
    const LOWEST_BITS: [&str; 20] = [
        "L", "R", "C", "LFE", "Ls", "Rs", "Lc", "Rc", "Cs", "Sl", "Sr", "Tc", "Tfl", "Tfc", "Tfr",
        "Trl", "Trc", "Trr", "LFE2", "M",
    ];
    (0..64).filter(move |bit| speakers >> bit & 1 == 1).map(|bit| match bit {
        24 => Some("Tsl"),
        25 => Some("Tsr"),
        59 => Some("Lw"),
        60 => Some("Rw"),
        _ => LOWEST_BITS.get(bit).copied(),
    })
}

/// WAV's channel mask, whose 18 bits are VST3's lowest. Channels past its speakers have no place.
#[cfg(feature = "cli")]
pub fn wav_mask(speakers: u64) -> u32 {
    const TOP_FRONTS: u64 = 0x5000;
    const TOP_SIDES: u64 = 0x300_0000;
    // WAV has no top sides, so a lone overhead pair goes at the front.
    let stand_ins = if speakers & TOP_SIDES != 0 { TOP_FRONTS } else { 0 };
    ((speakers | stand_ins) & 0x3_FFFF) as u32
}
