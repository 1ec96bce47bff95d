//! The presets that are built in.

pub struct Factory {
    #[cfg(feature = "plugin")]
    pub category: &'static str,
    pub name: &'static str,
    /// The first line is a comment that describes it.
    pub text: &'static str,
}

macro_rules! factory {
    ($($category:literal { $($name:literal = $file:literal,)+ })+) => {
        /// In the order that they are offered.
        pub(super) const FACTORY: &[Factory] = &[$($(Factory {
            #[cfg(feature = "plugin")]
            category: $category,
            name: $name,
            text: include_str!(concat!("../../../assets/presets/", $file, ".toml")),
        },)+)+];
    };
}

factory! {
    "Calibration" {
        "Speaker Calibration" = "speaker-calibration",
        "Subwoofer Calibration" = "subwoofer-calibration",
        "Channel Walk" = "channel-walk",
        "SMPTE 2095" = "smpte-2095",
        "EBU Alignment" = "ebu-alignment",
    }
    "Measurement" {
        "Room Measurement" = "room-measurement",
        "Mono Check" = "mono-check",
        "Periodic Pink" = "periodic-pink",
        "Third-Octave Band" = "third-octave-band",
        "Notched Noise" = "notched-noise",
        "Speech" = "speech",
    }
    "Power Tests" {
        "AES2" = "aes2",
        "IEC 60268" = "iec-60268",
        "CTA 426" = "cta-426",
    }
    "Mixing" {
        "Mixing Reference" = "mixing-reference",
        "Mix Tilt" = "mix-tilt",
        "Vinyl" = "vinyl",
        "Tape Hiss" = "tape-hiss",
    }
    "Ambience" {
        "Rain" = "rain",
        "Wind" = "wind",
        "Surf" = "surf",
        "Fire" = "fire",
        "Distant Thunder" = "distant-thunder",
        "Geiger Counter" = "geiger-counter",
    }
    "Masking" {
        "Sleep" = "sleep",
        "Speech Masking" = "speech-masking",
    }
    "Drums" {
        "Closed Hi-Hat" = "closed-hi-hat",
        "Open Hi-Hat" = "open-hi-hat",
        "Snare" = "snare",
        "Clap" = "clap",
        "Snare Layer" = "snare-layer",
    }
    "Synth" {
        "Riser" = "riser",
        "Sweep" = "sweep",
        "Through-Zero Lead" = "through-zero-lead",
        "Shaped Bass" = "shaped-bass",
        "Arcade Noise" = "arcade-noise",
    }
}
