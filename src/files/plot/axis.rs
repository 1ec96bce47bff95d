//! The scale and the ticks of an axis.

const LOWEST_HZ: f64 = 17.5;
const HIGHEST_HZ: f64 = 22_500.0;

#[derive(Clone)]
pub struct Axis {
    low: f64,
    high: f64,
    is_logarithmic: bool,
    /// A tick with no label is a minor one.
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// Wide enough for all 31 third-octaves.
    pub fn frequency() -> Self {
        let ticks = (1..=4)
            .flat_map(|decade| (1..=9).map(move |digit| (digit, digit * 10_u32.pow(decade))));
        let ticks = ticks.filter(|(_, hz)| (20..=20_000).contains(hz)).map(|(digit, hz)| {
            let label = match (digit, hz) {
                (1 | 2 | 5, ..1000) => format!("{hz} Hz"),
                (1 | 2 | 5, _) => format!("{} kHz", hz / 1000),
                _ => String::new(),
            };
            (hz.into(), label)
        });
        Self { low: LOWEST_HZ, high: HIGHEST_HZ, is_logarithmic: true, ticks: ticks.collect() }
    }

    /// With a tick at each multiple of `step`.
    pub fn stepped(low: f64, high: f64, step: f64, unit: &str) -> Self {
        let decimals = (-step.log10()).ceil().max(0.0) as usize;
        let tick = |index: i64| (index as f64 * step, signed(index as f64 * step, decimals) + unit);
        let ticks = ((low / step).ceil() as i64..=(high / step).floor() as i64).map(tick);
        Self { low, high, is_logarithmic: false, ticks: ticks.collect() }
    }

    /// With at most `most_ticks` round numbers.
    pub fn linear(low: f64, high: f64, most_ticks: f64, unit: &str) -> Self {
        Self::stepped(low, high, round_step((high - low) / most_ticks), unit)
    }

    /// For these levels, down to `depth_db` under the highest.
    pub fn decibels(levels_db: impl Iterator<Item = f64>, depth_db: f64) -> Self {
        const LEAST_SPAN_DB: f64 = 18.0;
        let ends = levels_db.filter(|db| db.is_finite()).map(|db| (db, db));
        let (low, high) =
            ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((-100.0, -2.0));
        let low = low.max(high - depth_db);
        let margin = ((LEAST_SPAN_DB - (high - low)) / 2.0).max(1.0);
        let step = round_step((high - low + 2.0 * margin) / 9.0);
        let ends = [((low - margin) / step).floor() * step, ((high + margin) / step).ceil() * step];
        Self::stepped(ends[0], ends[1], step, " dB")
    }

    /// From 0 at the low end to 1 at the high end.
    pub fn share(&self, value: f64) -> f64 {
        let scaled = |value: f64| if self.is_logarithmic { value.ln() } else { value };
        (scaled(value) - scaled(self.low)) / (scaled(self.high) - scaled(self.low))
    }
}

/// Evenly spaced along the frequency axis.
pub fn frequencies_hz(count: u32) -> impl Iterator<Item = f64> {
    (0..count).map(move |step| {
        LOWEST_HZ * (HIGHEST_HZ / LOWEST_HZ).powf(f64::from(step) / f64::from(count - 1))
    })
}

/// 1, 2 or 5 times a power of ten.
fn round_step(least: f64) -> f64 {
    let decade = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|digit| digit * decade >= least).unwrap_or(10.0) * decade
}

/// With a true minus sign.
pub fn signed(value: f64, decimals: usize) -> String {
    let scale = 10_f64.powi(decimals as i32);
    format!("{:.decimals$}", (value * scale).round() / scale + 0.0).replace('-', "−")
}
