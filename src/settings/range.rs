//! A parameter's values, and how they spread over a control's travel from 0 to 1.

/// The share of a control's travel that means "off".
const OFF_TRAVEL: f64 = 0.02;
/// Hosts carry travel as an `f32`. Values with this many digits survive the trip unchanged.
const SIGNIFICANT_DIGITS: i32 = 5;

#[derive(Debug)]
pub(crate) enum Range {
    /// An index into `ids`.
    Choice {
        ids: &'static [&'static str],
        unit: Unit,
    },
    Toggle,
    /// From 1 to `max`, and 0 too if it has a name.
    Count {
        max: u32,
        zero: Option<&'static str>,
    },
    Number(Number),
}

#[derive(Debug)]
pub(crate) struct Number {
    pub min: f64,
    pub max: f64,
    pub unit: Unit,
    pub taper: Taper,
    pub decimals: i32,
    pub off: Off,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    None,
    Db,
    DbPerOctave,
    Hz,
    PerSecond,
    Percent,
    Ms,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Taper {
    Linear,
    Log,
    Power(i32),
    /// Two straight lines that meet here.
    Knee {
        travel: f64,
        value: f64,
    },
}

/// The end of the travel at which the value 0, "off", lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Off {
    Never,
    Below,
    Above,
}

impl Range {
    pub const fn choice(ids: &'static [&'static str]) -> Self {
        Self::Choice { ids, unit: Unit::None }
    }

    /// The lowest and highest value, leaving a number's "off" aside.
    pub fn ends(&self) -> (f64, f64) {
        match self {
            Self::Choice { ids, .. } => (0.0, (ids.len() - 1) as f64),
            Self::Toggle => (0.0, 1.0),
            Self::Count { max, zero } => (if zero.is_some() { 0.0 } else { 1.0 }, f64::from(*max)),
            Self::Number(number) => (number.min, number.max),
        }
    }

    pub fn is_off(&self, value: f64) -> bool {
        matches!(self, Self::Number(number) if number.off != Off::Never && value == 0.0)
    }

    pub fn is_log(&self) -> bool {
        matches!(self, Self::Number(number) if number.taper == Taper::Log)
    }

    #[inline]
    pub fn clamp(&self, value: f64) -> f64 {
        let (min, max) = self.ends();
        if self.is_off(value) { value } else { value.clamp(min, max) }
    }

    /// Rounds to the digits that are printed, so that what is shown is what is used.
    pub fn round(&self, value: f64) -> f64 {
        self.round_to_digits(value, SIGNIFICANT_DIGITS)
    }

    pub fn round_to_digits(&self, value: f64, digits: i32) -> f64 {
        let Self::Number(number) = self else { return value.round() };
        let whole_digits = (libm::log10(value.abs()).floor() as i32).saturating_add(1);
        let decimals = digits.saturating_sub(whole_digits).min(number.decimals);
        let scale = f64::from(10_u32.pow(decimals.unsigned_abs().min(9)));
        let rounded = if decimals >= 0 {
            (value * scale).round() / scale
        } else {
            (value / scale).round() * scale
        };
        // Adding zero turns -0 into 0.
        rounded + 0.0
    }

    pub fn travel_of(&self, value: f64) -> f64 {
        let (min, max) = self.ends();
        let value = self.clamp(value);
        let Self::Number(number) = self else { return (value - min) / (max - min) };
        if self.is_off(value) {
            return if number.off == Off::Below { 0.0 } else { 1.0 };
        }
        let along = match number.taper {
            Taper::Linear => (value - min) / (max - min),
            Taper::Log => (value / min).ln() / (max / min).ln(),
            Taper::Power(power) => ((value - min) / (max - min)).powf(1.0 / f64::from(power)),
            Taper::Knee { travel, value: knee } if value < knee => {
                travel * (value - min) / (knee - min)
            }
            Taper::Knee { travel, value: knee } => {
                travel + (1.0 - travel) * (value - knee) / (max - knee)
            }
        };
        let (start, length) = number.off.live_travel();
        start + length * along
    }

    pub fn value_at(&self, travel: f64) -> f64 {
        let (min, max) = self.ends();
        let Self::Number(number) = self else {
            return (min + (max - min) * travel.clamp(0.0, 1.0)).round();
        };
        match number.off {
            Off::Below if travel < OFF_TRAVEL / 2.0 => return 0.0,
            Off::Above if travel > 1.0 - OFF_TRAVEL / 2.0 => return 0.0,
            _ => {}
        }
        let (start, length) = number.off.live_travel();
        let along = ((travel - start) / length).clamp(0.0, 1.0);
        self.round(match number.taper {
            Taper::Linear => min + (max - min) * along,
            Taper::Log => min * libm::pow(max / min, along),
            Taper::Power(power) => min + (max - min) * libm::pow(along, power.into()),
            Taper::Knee { travel, value: knee } if along < travel => {
                min + (knee - min) * along / travel
            }
            Taper::Knee { travel, value: knee } => {
                knee + (max - knee) * (along - travel) / (1.0 - travel)
            }
        })
    }
}

impl Off {
    /// The start and length of the travel that is not "off".
    fn live_travel(self) -> (f64, f64) {
        match self {
            Self::Never => (0.0, 1.0),
            Self::Below => (OFF_TRAVEL, 1.0 - OFF_TRAVEL),
            Self::Above => (0.0, 1.0 - OFF_TRAVEL),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::settings::Param;

    #[test]
    fn every_value_survives_printing_and_a_hosts_f32() {
        for param in Param::ALL {
            let range = param.range();
            let values = (0..=5003).map(|step| range.value_at(f64::from(step) / 5003.0));
            for value in values.chain([param.default()]) {
                assert_eq!(range.parse(&range.print(value)), Ok(value), "{param:?}");
                let travel = range.travel_of(value) as f32;
                assert_eq!(range.value_at(travel.into()), value, "{param:?}");
            }
        }
    }

    #[test]
    fn most_of_the_level_control_lies_above_minus_60() {
        assert!(Param::Level.range().travel_of(-60.0) < 0.2);
    }
}
