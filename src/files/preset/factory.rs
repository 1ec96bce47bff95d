//! The presets that are built in.

macro_rules! factory {
    ($($name:literal = $file:literal,)+) => {
        /// Each preset's name and text, in the order that they are offered.
        pub(super) const FACTORY: &[(&str, &str)] =
            &[$(($name, include_str!(concat!("../../../assets/presets/", $file, ".toml")))),+];
    };
}

factory! {
    "Speaker Calibration" = "speaker-calibration",
    "Subwoofer Calibration" = "subwoofer-calibration",
    "Room Measurement" = "room-measurement",
    "Mono Check" = "mono-check",
    "Mixing Reference" = "mixing-reference",
    "Mix Tilt" = "mix-tilt",
    "Vinyl" = "vinyl",
    "Tape Hiss" = "tape-hiss",
    "Rain" = "rain",
    "Wind" = "wind",
    "Surf" = "surf",
    "Fire" = "fire",
    "Distant Thunder" = "distant-thunder",
    "Geiger Counter" = "geiger-counter",
    "Sleep" = "sleep",
    "Speech Masking" = "speech-masking",
    "Closed Hi-Hat" = "closed-hi-hat",
    "Open Hi-Hat" = "open-hi-hat",
    "Snare Layer" = "snare-layer",
    "Riser" = "riser",
    "Through-Zero Lead" = "through-zero-lead",
    "Shaped Bass" = "shaped-bass",
    "Arcade Noise" = "arcade-noise",
}
