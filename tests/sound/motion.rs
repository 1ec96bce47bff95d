//! `fm`, `pm` and `shape`, driven by the sine.

use std::f64::consts::TAU;

use crate::measure::*;

/// The values of the steps, in the order that they were played.
fn steps(text: &str, frames: usize) -> Vec<f32> {
    let mut samples = mono(&format!("type=sample-hold {text}"), RATE_HZ, frames);
    samples.dedup();
    samples
}

/// Which step of the plain noise plays at each frame.
fn cells(text: &str) -> Vec<f64> {
    let plain = steps("rate=1k", 48_000);
    let cell =
        |value: &f32| plain.iter().position(|step| step == value).map_or(f64::NAN, |at| at as f64);
    mono(&format!("type=sample-hold rate=100 {text}"), RATE_HZ, 48_000).iter().map(cell).collect()
}

fn assert_path(cells: &[f64], position_at_s: impl Fn(f64) -> f64) {
    for (frame, &cell) in cells.iter().enumerate() {
        assert_near(cell + 0.5, position_at_s(frame as f64 / RATE_HZ), 0.500_001, frame);
    }
}

#[test]
fn fm_integrates_its_speed_through_zero() {
    let cells = cells("motion=fm motion_rate=2 motion_depth=3");
    assert_path(&cells, |time_s| {
        100.0 * (time_s + 3.0 * (1.0 - (TAU * 2.0 * time_s).cos()) / (TAU * 2.0))
    });
    assert!(cells.windows(2).any(|pair| pair[1] < pair[0]));
}

#[test]
fn negative_speed_replays_the_same_values_backwards() {
    let played = steps("rate=100 motion=fm motion_rate=1 motion_depth=3", 48_000);
    let turn = played.windows(3).position(|three| three[0] == three[2]).unwrap() + 1;
    assert!((1..30).all(|back| played[turn + back] == played[turn - back]));
}

#[test]
fn pm_adds_cells_to_the_position() {
    let cells = cells("motion=pm motion_rate=3 motion_depth=12");
    assert_path(&cells, |time_s| 100.0 * time_s + 12.0 * (TAU * 3.0 * time_s).sin());
}

#[test]
fn no_depth_is_no_motion() {
    for noise in ["sample-hold", "perlin", "simplex", "worley", "fractal"] {
        let with =
            |motion| mono(&format!("type={noise} motion={motion} motion_depth=0"), RATE_HZ, 4800);
        assert!(with("fm") == with("off") && with("pm") == with("off"), "{noise}");
        assert_eq!(peak(&with("shape")), 0.0, "{noise}");
    }
}

#[test]
fn shape_is_a_tone_of_odd_harmonics_at_the_motion_rate() {
    for noise in ["sample-hold", "perlin", "simplex", "worley", "fractal"] {
        let samples = mono(&format!("type={noise} motion=shape motion_rate=93.75"), RATE_HZ, 8192);
        let bins = fft(samples.iter().map(|&sample| sample.into()), 8192);
        let energy = |is_odd_harmonic| -> f64 {
            let bins =
                bins.iter().enumerate().filter(|(bin, _)| (bin % 32 == 16) == is_odd_harmonic);
            bins.map(|(_, value)| value.norm_sqr()).sum()
        };
        assert!(power_db(energy(false) / energy(true)) < -80.0, "{noise}");
    }
}

#[test]
fn automated_rate_never_scrubs() {
    // An hour in, a position worked out as rate times time would leap by thousands of cells.
    for motion in ["off", "fm"] {
        let text = |rate| format!("type=perlin motion={motion} motion_rate=0.05 rate={rate}");
        let mut generator = generator(&text(10), RATE_HZ, 1);
        generator.seek(3607 * 48_000);
        let mut played = Vec::new();
        for rate in 10..40 {
            let mut out = [[0.0; 700]];
            generator.set(&settings(&text(rate)));
            generator.render(&mut out);
            played.extend(out[0]);
        }
        let steps: Vec<_> = played.windows(2).map(|pair| pair[1] - pair[0]).collect();
        assert!(peak(&steps) < 0.003, "{motion}: a step of {}", peak(&steps));
    }
}
