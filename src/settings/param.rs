//! Where and when each parameter has an effect.

use super::{
    Base, Family, Motion, MotionSource, NoiseType, Param, Range, Settings, Trigger, title_case,
};

/// A field of [`Settings`] as the number that ranges work on. Off, all and auto are 0.
pub(super) trait Value: Copy {
    fn to_number(self) -> f64;
    fn from_number(number: f64) -> Self;
}

impl Value for f64 {
    fn to_number(self) -> f64 {
        self
    }

    fn from_number(number: f64) -> Self {
        number
    }
}

impl Value for u32 {
    fn to_number(self) -> f64 {
        self.into()
    }

    fn from_number(number: f64) -> Self {
        number as u32
    }
}

impl Value for bool {
    fn to_number(self) -> f64 {
        u8::from(self).into()
    }

    fn from_number(number: f64) -> Self {
        number != 0.0
    }
}

impl<T: Value> Value for Option<T> {
    fn to_number(self) -> f64 {
        self.map_or(0.0, T::to_number)
    }

    fn from_number(number: f64) -> Self {
        (number != 0.0).then(|| T::from_number(number))
    }
}

/// One of the ways in which the engine is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Face {
    Instrument,
    Effect,
    /// The command line and the library, which have no host.
    Offline,
}

impl Param {
    /// Letter case, and the choice of space, hyphen or underscore, make no difference.
    pub fn from_id(id: &str) -> Option<Self> {
        let id = id.trim().to_lowercase().replace(['-', ' '], "_");
        Self::ALL.iter().copied().find(|param| param.id() == id)
    }

    pub fn name(self) -> String {
        title_case(self.id())
    }

    pub fn default(self) -> f64 {
        self.get(&Settings::default())
    }

    pub fn text(self, settings: &Settings) -> String {
        self.range().print(self.get(settings))
    }

    pub fn is_on(self, face: Face) -> bool {
        use Param::*;
        match self {
            MotionSource | Mode => face == Face::Effect,
            Sync | Trigger | Attack | Release | Velocity | KeyTrack | Bypass => {
                face != Face::Offline
            }
            _ => true,
        }
    }

    /// The instrument has no input, so its list of triggers stops short of that one.
    pub fn range_on(self, face: Face) -> &'static Range {
        const WITHOUT_INPUT: Range =
            Range::choice(Trigger::IDS.split_at(Trigger::Input as usize).0);
        match (self, face) {
            (Self::Trigger, Face::Instrument) => &WITHOUT_INPUT,
            _ => self.range(),
        }
    }

    /// Whether changing this parameter alone would change the sound.
    pub fn affects(self, settings: &Settings) -> bool {
        let is = |noise| settings.noise == noise;
        let has_rate = settings.field().is_some();
        let moves = has_rate && settings.motion != Motion::Off;
        match self {
            Self::Rate => has_rate && settings.motion != Motion::Shape,
            Self::Density => is(NoiseType::Dust) || is(NoiseType::Velvet),
            Self::Chaos => is(NoiseType::Crackle),
            Self::Slew => settings.field() == Some(Base::SampleHold),
            Self::Slope => is(NoiseType::Slope),
            Self::Leak => is(NoiseType::Leaky),
            Self::Base | Self::Octaves => is(NoiseType::Fractal),
            Self::Lacunarity | Self::Persistence => is(NoiseType::Fractal) && settings.octaves > 1,
            Self::Motion => has_rate,
            Self::MotionSource | Self::MotionDepth => moves,
            Self::MotionRate => moves && settings.motion_source == MotionSource::Sine,
            Self::Steepness | Self::Resonance => settings.has_cut(),
            Self::FullBand => settings.noise.family() == Family::Colours,
            Self::Attack | Self::Release => settings.trigger != Trigger::Always,
            Self::Velocity => settings.trigger == Trigger::Note,
            Self::KeyTrack => Self::TRANSPOSED
                .iter()
                .any(|param| param.affects(settings) && param.get(settings) != 0.0),
            _ => true,
        }
    }

    /// What key tracking transposes.
    pub const TRANSPOSED: [Self; 5] =
        [Self::Rate, Self::Density, Self::MotionRate, Self::LowCut, Self::HighCut];
}
