//! The curves of level meters.

use super::{cycles_per_frame, warp};
use crate::settings::{Settings, Weighting};

/// What a meter reads for a sine of power 1.
pub fn power_at(weighting: Weighting, frequency_hz: f64, sample_rate_hz: f64) -> f64 {
    match weighting {
        Weighting::None => 1.0,
        Weighting::A => a_power(frequency_hz) / a_power(1000.0),
        Weighting::C => c_power(frequency_hz) / c_power(1000.0),
        Weighting::Lufs => k_power(frequency_hz, sample_rate_hz) * 10_f64.powf(-0.0691),
    }
}

/// IEC 61672.
fn a_power(hz: f64) -> f64 {
    c_power(hz) * high_pass(hz, 107.7) * high_pass(hz, 737.9)
}

fn c_power(hz: f64) -> f64 {
    (high_pass(hz, 20.6) * (1.0 - high_pass(hz, 12_194.0))).powi(2)
}

fn high_pass(hz: f64, corner_hz: f64) -> f64 {
    hz * hz / (hz * hz + corner_hz * corner_hz)
}

/// The two biquads of ITU-R BS.1770, as libebur128 carries them to any sample rate.
fn k_power(hz: f64, sample_rate_hz: f64) -> f64 {
    const SHELF_DB: f64 = 3.999_843_853_973_347;
    let at = warp(hz / sample_rate_hz);
    let corner = |hz| warp(cycles_per_frame(hz, sample_rate_hz));
    // The power of `high * s^2 + band * s + low` at `s = j * ratio`.
    let power = |[high, band, low]: [f64; 3], ratio: f64| {
        (low - high * ratio * ratio).powi(2) + (band * ratio).powi(2)
    };
    let (ratio, damping) = (at / corner(1_681.974_450_955_533), 1.0 / 0.707_175_236_955_419_6);
    let top = super::db_to_gain(SHELF_DB);
    let shelf = power([top, top.powf(0.499_666_774_154_541_6) * damping, 1.0], ratio)
        / power([1.0, damping, 1.0], ratio);
    let (low, damping) = (corner(38.135_470_876_024_44), 1.0 / 0.500_327_037_323_877_3);
    // The standard leaves this one's gain a little over 1.
    let gain = 1.0 + low * damping + low * low;
    shelf * power([gain, 0.0, 0.0], at / low) / power([1.0, damping, 1.0], at / low)
}

/// What the `tone` needs for the chosen meter to read it as a plain one would.
pub fn tone_gain(settings: &Settings, sample_rate_hz: f64) -> f64 {
    /// 100 dB, for a tone that the meter all but ignores.
    const LEAST_POWER: f64 = 1e-10;
    let weighted_hz =
        settings.tone_hz.filter(|_| settings.is_colour() && settings.weighting != Weighting::None);
    let power =
        |hz: f64| power_at(settings.weighting, hz.min(sample_rate_hz / 2.0), sample_rate_hz);
    weighted_hz.map_or(1.0, |hz| power(hz).max(LEAST_POWER).sqrt().recip())
}
