//! Pole positions of the classic analogue low-pass prototypes.

use std::f64::consts::PI;

use num_complex::Complex64;

/// The upper pole of each pair, sharpest first, for an even `order` and -3 dB at 1 rad/s.
pub fn butterworth_poles(order: usize) -> impl DoubleEndedIterator<Item = Complex64> {
    (0..order / 2).map(move |pair| {
        let angle = PI * (2 * pair + 1) as f64 / (2 * order) as f64;
        Complex64::new(-angle.sin(), angle.cos())
    })
}

/// As [`butterworth_poles`], for a Chebyshev type I filter with this much passband ripple.
pub fn chebyshev_poles(order: usize, ripple_db: f64) -> impl Iterator<Item = Complex64> {
    let inverse_ripple = 1.0 / (super::db_to_gain(2.0 * ripple_db) - 1.0).sqrt();
    let spread = inverse_ripple.asinh() / order as f64;
    let half_power = (inverse_ripple.acosh() / order as f64).cosh();
    butterworth_poles(order).map(move |pole| {
        Complex64::new(pole.re * spread.sinh(), pole.im * spread.cosh()) / half_power
    })
}
