//! How much each new reading counts in an average of power.

use serde::{Deserialize, Serialize};

/// Time for a change of settings to reach the output, through the host and the smoothing.
const CHANGE_DELAY_S: f64 = 0.25;
/// While settings are changing, readings follow this quickly.
const FOLLOWING_S: f64 = 0.08;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Averaging {
    Fast,
    Slow,
    Endless,
}

impl Averaging {
    pub fn time_constant_s(self) -> f64 {
        match self {
            Self::Fast => 0.3,
            Self::Slow => 4.0,
            Self::Endless => f64::INFINITY,
        }
    }
}

/// A plain mean at first, so that it is right from the start, and exponential once it is older
/// than its time constant.
#[derive(Default)]
pub(super) struct Average {
    age_s: f64,
    /// How much longer readings may hold sound from before a restart.
    stale_s: f64,
}

impl Average {
    /// `memory_s` is how far back one reading looks.
    pub fn restart(&mut self, memory_s: f64) {
        *self = Self { age_s: 0.0, stale_s: CHANGE_DELAY_S + memory_s };
    }

    /// Lets the next reading replace all earlier ones.
    pub fn forget(&mut self) {
        self.age_s = 0.0;
    }

    /// Whether the next reading is not yet added to earlier ones.
    pub fn is_empty(&self) -> bool {
        self.age_s == 0.0
    }

    /// Whether readings may still hold sound from before a restart.
    pub fn is_following(&self) -> bool {
        self.stale_s > 0.0
    }

    /// Whether it spans as long as even the fastest average does.
    pub fn is_settled(&self) -> bool {
        self.age_s >= Averaging::Fast.time_constant_s()
    }

    /// The share of the average that goes to a reading covering the next `step_s`.
    pub fn weight(&mut self, step_s: f64, averaging: Averaging) -> f64 {
        let decay = |time_constant_s: f64| -(-step_s / time_constant_s).exp_m1();
        if self.stale_s > 0.0 {
            self.stale_s -= step_s;
            return decay(FOLLOWING_S);
        }
        self.age_s += step_s;
        (step_s / self.age_s).max(decay(averaging.time_constant_s()))
    }
}
