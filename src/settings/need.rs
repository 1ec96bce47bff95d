//! The conditions under which a parameter has an effect.

use super::{
    BASE_RATE_HZ, Base, Family, Mode, Motion, MotionSource, NoiseType, Param, Settings, Trigger,
};

#[derive(Debug)]
pub(crate) struct Need {
    /// Completes "It needs ...".
    pub text: &'static str,
    /// Takes the sample rate in hertz too.
    pub is_met: fn(&Settings, f64) -> bool,
}

const fn need(text: &'static str, is_met: fn(&Settings, f64) -> bool) -> Need {
    Need { text, is_met }
}

// What only another type can give.
pub const COLOUR: Need = need("a colour", |s, _| s.noise.family() == Family::Colours);
pub const RATE_TYPE: Need = need("sample-hold or a coherent type", |s, _| s.field().is_some());
pub const IMPULSES: Need =
    need("dust or velvet", |s, _| matches!(s.noise, NoiseType::Dust | NoiseType::Velvet));
pub const CRACKLE: Need = need("crackle", |s, _| s.noise == NoiseType::Crackle);
pub const SLOPE: Need = need("the type slope", |s, _| s.noise == NoiseType::Slope);
pub const LEAKY: Need = need("leaky", |s, _| s.noise == NoiseType::Leaky);
pub const FRACTAL: Need = need("fractal", |s, _| s.noise == NoiseType::Fractal);

pub const STEPS: Need =
    need("sample-hold, as type or as base", |s, _| s.field() == Some(Base::SampleHold));
pub const LAYERS: Need = need("more than one octave", |s, _| s.octaves > 1);
pub const MOTION: Need = need("a motion", |s, _| s.motion != Motion::Off);
pub const NO_SHAPE: Need = need("a motion other than shape", |s, _| s.motion != Motion::Shape);
pub const SINE: Need =
    need("the sine as the motion's source", |s, _| s.motion_source == MotionSource::Sine);
pub const CUT: Need = need("a low cut or a high cut", |s, _| s.has_cut());
pub const HIGH_SAMPLE_RATE: Need = need("a sample rate above 48 kHz", |_, hz| hz > BASE_RATE_HZ);
pub const GATE: Need = need("a trigger other than always", |s, _| s.trigger != Trigger::Always);
pub const NOTES: Need = need("notes as the trigger", |s, _| s.trigger == Trigger::Note);
pub const SOUND: Need = need("a mode other than listen", |s, _| s.mode != Mode::Listen);
pub const PITCH: Need = need("a rate, a density or a cut to transpose", |s, hz| {
    Param::transposed().any(|param| param.affects(s, hz) && !param.is_off(s))
});
