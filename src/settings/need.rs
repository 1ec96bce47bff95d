//! The conditions under which a parameter has an effect.

use super::{
    BASE_RATE_HZ, Band, Base, Mode, Motion, MotionSource, NoiseType, Param, Settings, Trigger,
};

#[derive(Debug)]
pub(crate) struct Need {
    /// Completes "It needs ...".
    pub text: &'static str,
    /// Takes the sample rate in hertz too.
    pub is_met: fn(&Settings, f64) -> bool,
    /// Whether the type alone decides it.
    #[cfg(feature = "plugin")]
    pub is_of_type: bool,
}

const fn need(text: &'static str, is_met: fn(&Settings, f64) -> bool) -> Need {
    Need {
        text,
        is_met,
        #[cfg(feature = "plugin")]
        is_of_type: false,
    }
}

const fn of_type(text: &'static str, is_met: fn(&Settings, f64) -> bool) -> Need {
    Need {
        #[cfg(feature = "plugin")]
        is_of_type: true,
        ..need(text, is_met)
    }
}

pub const COLOUR: Need = of_type("a colour", |s, _| s.is_colour());
pub const RATE_TYPE: Need = of_type("sample-hold or a coherent type", |s, _| s.field().is_some());
pub const IMPULSES: Need =
    of_type("dust or velvet", |s, _| matches!(s.noise, NoiseType::Dust | NoiseType::Velvet));
pub const CRACKLE: Need = of_type("crackle", |s, _| s.noise == NoiseType::Crackle);
pub const SLOPE: Need = of_type("the type slope", |s, _| s.noise == NoiseType::Slope);
pub const LEAKY: Need = of_type("leaky", |s, _| s.noise == NoiseType::Leaky);
pub const FRACTAL: Need = of_type("fractal", |s, _| s.noise == NoiseType::Fractal);
pub const STEPPED_TYPE: Need = of_type("sample-hold or fractal", |s, _| {
    matches!(s.noise, NoiseType::SampleHold | NoiseType::Fractal)
});

pub const STEPS: Need = need("sample-hold as the base", |s, _| s.field() == Some(Base::SampleHold));
pub const LAYERS: Need = need("more than one octave", |s, _| s.octaves > 1);
pub const MOTION: Need = need("a motion", |s, _| s.motion != Motion::Off);
pub const NO_SHAPE: Need = need("a motion other than shape", |s, _| s.motion != Motion::Shape);
pub const SINE: Need =
    need("the sine as the motion's source", |s, _| s.motion_source == MotionSource::Sine);
pub const CUT: Need = need("a low cut or a high cut", |s, _| s.has_cut());
pub const HIGH_SAMPLE_RATE: Need = need("a sample rate above 48 kHz", |_, hz| hz > BASE_RATE_HZ);
pub const BAND: Need = need("a pass band or a notch", |s, _| s.band != Band::Off);
pub const NO_CREST: Need = need("crest to be off", |s, _| s.crest_db.is_none());
pub const PULSE: Need = need("a pulse", |s, _| s.pulse_ms.is_some());
pub const ALL_CHANNELS: Need = need("channel to be all", |s, _| s.channel.is_none());
pub const GATE: Need = need("a trigger other than always", |s, _| s.trigger != Trigger::Always);
pub const GATE_OR_DUCK: Need = need("a trigger other than always, or duck", |s, hz| {
    (GATE.is_met)(s, hz) || s.duck_db.is_some()
});
pub const KEYED: Need = need("notes or the transport as the trigger", |s, _| s.is_keyed());
pub const FALL: Need = need("a sustain under 100 %", |s, _| s.sustain_percent < 100.0);
pub const NO_RETRIGGER: Need = need("retrigger to be off", |s, _| !s.retriggers());
pub const KEY_TRACK: Need = need("key tracking", |s, _| s.key_track);
pub const FILTER: Need = need("a cut or a band", |s, _| s.has_filter());
pub const SWAY: Need = need("a sway", |s, _| s.sway_db.is_some());
pub const GRAINS: Need = need("grains", |s, _| s.grains_hz.is_some());
pub const NOTES: Need = need("notes as the trigger", |s, _| s.trigger == Trigger::Note);
pub const SOUND: Need = need("a mode other than listen", |s, _| s.mode != Mode::Listen);
pub const PITCH: Need = need("a rate, a density, a cut, a band or grains to transpose", |s, hz| {
    Param::transposed().any(|param| param.affects(s, hz) && !param.is_off(s))
});
