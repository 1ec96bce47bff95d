//! The one place where each parameter's id, default, range and help are written.
//!
//! Ids, ranges, tapers and option order are stored in users' projects and must never change.

use super::choice::{Base, Mode, Motion, MotionSource, NoiseType, Steepness, Trigger};
use super::param::Value;
use super::range::{Number, Off, Range, Taper, Unit};

pub(crate) const MAX_SEED: u32 = 999_999;
pub(crate) const MAX_OCTAVES: usize = 8;

macro_rules! parameters {
    ($(
        #[doc = $help:literal]
        $(#[doc = $more:literal])*
        $variant:ident $id:literal, $vis:vis $field:ident: $type:ty = $default:expr, $range:expr;
    )+) => {
        /// Everything that decides the sound. Start from `Settings::default()`: pink at -20 dB.
        ///
        /// A value outside its range is held at the nearest end.
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct Settings {
            $(#[doc = $help] $(#[doc = $more])* $vis $field: $type,)+
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($field: $default,)+ }
            }
        }

        /// Names a field of [`Settings`], and reads or writes it as a number.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Param {
            $($variant,)+
        }

        impl Param {
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            pub fn id(self) -> &'static str {
                match self { $(Self::$variant => $id,)+ }
            }

            pub fn help(self) -> &'static str {
                match self { $(Self::$variant => $help.trim(),)+ }
            }

            #[inline]
            pub fn range(self) -> &'static Range {
                match self { $(Self::$variant => &const { $range },)+ }
            }

            #[inline]
            pub fn get(self, settings: &Settings) -> f64 {
                match self { $(Self::$variant => settings.$field.to_number(),)+ }
            }

            #[inline]
            pub fn set(self, settings: &mut Settings, value: f64) {
                match self { $(Self::$variant => settings.$field = Value::from_number(value),)+ }
            }
        }
    };
}

parameters! {
    /// The kind of noise.
    Type "type", pub noise: NoiseType = NoiseType::Pink, Range::choice(NoiseType::IDS);
    /// RMS level against full scale; AES17 meters read 3.01 dB higher.
    Level "level", pub level_db: f64 = -20.0, number(-144.0, 0.0, Unit::Db, LEVEL_TAPER, 2);
    /// Steps or cells a second.
    Rate "rate", pub rate_hz: f64 = 1000.0, frequency(0.01, 20_000.0, Off::Never);
    /// Impulses a second.
    Density "density", pub density_hz: f64 = 500.0,
        number(0.1, 20_000.0, Unit::PerSecond, Taper::Log, 3);
    /// From an even fizz at 1 to loud bursts at 2.
    Chaos "chaos", pub chaos: f64 = 1.5, number(1.0, 2.0, Unit::None, Taper::Linear, 3);
    /// Share of each step spent gliding to its value.
    Slew "slew", pub slew_percent: f64 = 0.0, PERCENT;
    /// Tilt of the spectrum.
    Slope "slope", pub slope_db_per_octave: f64 = -4.5,
        number(-6.0, 6.0, Unit::DbPerOctave, Taper::Linear, 4);
    /// Frequency below which the leaky integrator is flat.
    Leak "leak", pub leak_hz: f64 = 20.0, frequency(1.0, 1000.0, Off::Never);
    /// The noise that the fractal layers.
    Base "base", pub base: Base = Base::Simplex, Range::choice(Base::IDS);
    /// Number of layers.
    Octaves "octaves", pub octaves: u32 = 4,
        Range::Count { max: MAX_OCTAVES as u32, zero: None };
    /// How many times faster each layer is than the last.
    Lacunarity "lacunarity", pub lacunarity: f64 = 2.0,
        number(1.5, 4.0, Unit::None, Taper::Linear, 3);
    /// How strong each layer is against the last.
    Persistence "persistence", pub persistence_percent: f64 = 50.0, PERCENT;
    /// How the position in the noise is modulated.
    Motion "motion", pub motion: Motion = Motion::Off, Range::choice(Motion::IDS);
    /// What drives the motion.
    MotionSource "motion_source", pub(crate) motion_source: MotionSource = MotionSource::Sine,
        Range::choice(MotionSource::IDS);
    /// Frequency of the sine that drives the motion.
    MotionRate "motion_rate", pub motion_rate_hz: f64 = 110.0, frequency(0.01, 5000.0, Off::Never);
    /// Multiples of the rate for fm; cells for pm and shape.
    MotionDepth "motion_depth", pub motion_depth: f64 = 2.0,
        number(0.0, 1000.0, Unit::None, Taper::Power(5), 3);
    /// Removes what lies below this frequency.
    LowCut "low_cut", pub low_cut_hz: Option<f64> = None, frequency(10.0, 20_000.0, Off::Below);
    /// Removes what lies above this frequency.
    HighCut "high_cut", pub high_cut_hz: Option<f64> = None, frequency(20.0, 20_000.0, Off::Above);
    /// Slope of both cuts; Butterworth at zero resonance.
    Steepness "steepness", pub steepness: Steepness = Steepness::Db24,
        Range::Choice { ids: Steepness::IDS, unit: Unit::DbPerOctave };
    /// Height of the peak at each cut.
    Resonance "resonance", pub resonance_percent: f64 = 0.0, PERCENT;
    /// Lets colours run above 24 kHz at sample rates over 48 kHz.
    FullBand "full_band", pub full_band: bool = false, Range::Toggle;
    /// At 0 the channels are identical; at 100 they are unrelated.
    Width "width", pub width_percent: f64 = 100.0, PERCENT;
    /// Sounds on this channel alone, counting from 1.
    ///
    /// `None` is all channels.
    Channel "channel", pub channel: Option<u32> = None, Range::Count { max: 16, zero: Some("all") };
    /// The same seed always gives the same noise.
    ///
    /// With `None`, each generator draws its own.
    Seed "seed", pub seed: Option<u32> = None, Range::Count { max: MAX_SEED, zero: Some("auto") };
    /// Locks the noise to the host's timeline.
    Sync "sync", pub(crate) sync: bool = true, Range::Toggle;
    /// What opens the gate.
    Trigger "trigger", pub(crate) trigger: Trigger = Trigger::Always, Range::choice(Trigger::IDS);
    /// Time the gate takes to open.
    Attack "attack", pub(crate) attack_ms: f64 = 5.0, time(5000.0);
    /// Time the gate takes to reach silence.
    Release "release", pub(crate) release_ms: f64 = 100.0, time(10_000.0);
    /// How far note velocity scales the level.
    Velocity "velocity", pub(crate) velocity_percent: f64 = 100.0, PERCENT;
    /// Notes transpose rate, density, motion rate and the cuts from A4.
    KeyTrack "key_track", pub(crate) key_track: bool = false, Range::Toggle;
    /// Replace the input, add to it, or only compare it with the noise.
    Mode "mode", pub(crate) mode: Mode = Mode::Replace, Range::choice(Mode::IDS);
    /// Passes the input untouched; silences the instrument.
    Bypass "bypass", pub(crate) bypass: bool = false, Range::Toggle;
}

const PERCENT: Range = number(0.0, 100.0, Unit::Percent, Taper::Linear, 1);
const LEVEL_TAPER: Taper = Taper::Knee { travel: 0.15, value: -60.0 };

const fn number(min: f64, max: f64, unit: Unit, taper: Taper, decimals: i32) -> Range {
    Range::Number(Number { min, max, unit, taper, decimals, off: Off::Never })
}

const fn frequency(min: f64, max: f64, off: Off) -> Range {
    Range::Number(Number { min, max, unit: Unit::Hz, taper: Taper::Log, decimals: 4, off })
}

const fn time(max: f64) -> Range {
    number(0.0, max, Unit::Ms, Taper::Power(4), 2)
}
