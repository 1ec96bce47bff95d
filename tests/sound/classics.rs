//! The classics against their published recurrences. Only the gain may differ.

use crate::measure::*;

const FRAMES: usize = 200_000;

fn xorshift(mut state: u32) -> impl FnMut() -> f64 {
    move || {
        state ^= state << 13;
        state ^= state >> 17;
        state ^= state << 5;
        f64::from(state as i32) / 2_f64.powi(31)
    }
}

/// A recipe starts from rest while the generator has always been running, hence `settled`.
fn assert_follows(text: &str, settled: usize, recipe: impl FnMut(usize) -> f64) {
    let expected = (0..FRAMES).map(recipe).collect::<Vec<_>>().split_off(settled);
    let ours = mono(text, RATE_HZ, FRAMES).split_off(settled);
    let product: f64 = expected.iter().zip(&ours).map(|(a, &b)| a * f64::from(b)).sum();
    let gain = product / expected.iter().map(|a| a * a).sum::<f64>();
    assert!(gain > 1e-4, "{text}");
    assert_nulls(&ours, &expected.iter().map(|a| (a * gain) as f32).collect::<Vec<_>>(), text);
}

#[test]
fn xorshift_starts_from_the_seed() {
    for seed in [1, 7, 999_999] {
        let mut white = xorshift(seed);
        assert_follows(&format!("type=xorshift seed={seed}"), 0, |_| white());
    }
}

#[test]
fn kellet_is_the_refined_pink_filter() {
    let (mut white, mut b) = (xorshift(7), [0.0; 7]);
    assert_follows("type=kellet", 20_000, |_| {
        let w = white();
        b[0] = 0.99886 * b[0] + 0.0555179 * w;
        b[1] = 0.99332 * b[1] + 0.0750759 * w;
        b[2] = 0.969 * b[2] + 0.153852 * w;
        b[3] = 0.8665 * b[3] + 0.3104856 * w;
        b[4] = 0.55 * b[4] + 0.5329522 * w;
        b[5] = -0.7616 * b[5] - 0.016898 * w;
        let pink = b.iter().sum::<f64>() + 0.5362 * w;
        b[6] = 0.115926 * w;
        pink
    });
}

#[test]
fn voss_redraws_each_row_half_as_often_as_the_last() {
    let (mut white, mut rows) = (xorshift(7), [0.0; 8]);
    assert_follows("type=voss", 0, |frame| {
        (0..8).filter(|row| frame % (1 << row) == 0).for_each(|row| rows[row] = white());
        rows.iter().sum::<f64>() / 8.0
    });
}

#[test]
fn leaky_is_a_leaky_integrator() {
    for leak_hz in [7.6, 20.0, 154.0] {
        let (mut white, mut state) = (xorshift(7), 0.0);
        assert_follows(&format!("type=leaky leak={leak_hz}"), 20_000, |_| {
            state = (state + white()) * (-std::f64::consts::TAU * leak_hz / RATE_HZ).exp();
            state
        });
    }
}
