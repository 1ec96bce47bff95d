//! Normalised values: how a parameter's values spread over a control, from 0 to 1.

use super::range::{Off, Range, Taper};

/// The share of a control that means "off".
const OFF_SHARE: f64 = 0.02;

impl Range {
    pub fn normalise(&self, value: f64) -> f64 {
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
            Taper::Knee { normalised, value: knee } if value < knee => {
                normalised * (value - min) / (knee - min)
            }
            Taper::Knee { normalised, value: knee } => {
                normalised + (1.0 - normalised) * (value - knee) / (max - knee)
            }
        };
        let (start, length) = number.off.live_range();
        start + length * along
    }

    pub fn value_at(&self, normalised: f64) -> f64 {
        let (min, max) = self.ends();
        let Self::Number(number) = self else {
            return (min + (max - min) * normalised.clamp(0.0, 1.0)).round();
        };
        match number.off {
            Off::Below if normalised < OFF_SHARE / 2.0 => return 0.0,
            Off::Above if normalised > 1.0 - OFF_SHARE / 2.0 => return 0.0,
            _ => {}
        }
        let (start, length) = number.off.live_range();
        let along = ((normalised - start) / length).clamp(0.0, 1.0);
        self.round(match number.taper {
            Taper::Linear => min + (max - min) * along,
            Taper::Log => min * libm::pow(max / min, along),
            Taper::Power(power) => min + (max - min) * libm::pow(along, power.into()),
            Taper::Knee { normalised, value: knee } if along < normalised => {
                min + (knee - min) * along / normalised
            }
            Taper::Knee { normalised, value: knee } => {
                knee + (max - knee) * (along - normalised) / (1.0 - normalised)
            }
        })
    }
}

impl Off {
    /// The start and length of the part that is not "off".
    fn live_range(self) -> (f64, f64) {
        match self {
            Self::Never => (0.0, 1.0),
            Self::Below => (OFF_SHARE, 1.0 - OFF_SHARE),
            Self::Above => (0.0, 1.0 - OFF_SHARE),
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
                let normalised = range.normalise(value) as f32;
                assert_eq!(range.value_at(normalised.into()), value, "{param:?}");
            }
        }
    }

    #[test]
    fn most_of_the_level_control_lies_above_minus_60() {
        assert!(Param::Level.range().normalise(-60.0) < 0.2);
    }
}
