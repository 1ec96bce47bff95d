//! Seeds and channels are unrelated, and no seed is special.

use noisewright::{Generator, Settings};
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use crate::all_types;
use crate::measure::*;

const FRAMES: usize = 1 << 19;

/// Scaled to an energy of 1.
fn transform(samples: &[f32]) -> Vec<Complex64> {
    let scale = samples.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>().sqrt().recip();
    fft(samples.iter().map(|&x| f64::from(x) * scale), FRAMES)
}

#[test]
fn seeds_and_channels_are_uncorrelated_at_every_lag() {
    let inverse = RealFftPlanner::new().plan_fft_inverse(FRAMES);
    for text in all_types() {
        let stereo =
            |seed| render(&format!("{text} density=5k seed={seed}"), RATE_HZ, 2, 0, FRAMES);
        let streams: Vec<_> =
            [1, 2, 999_999].into_iter().flat_map(stereo).map(|x| transform(&x)).collect();
        for (a, b) in [(0, 1), (0, 2), (1, 2), (1, 3), (0, 4), (4, 5)] {
            let mut product: Vec<_> =
                streams[a].iter().zip(&streams[b]).map(|(a, b)| a * b.conj()).collect();
            let mut lags = inverse.make_output_vec();
            inverse.process(&mut product, &mut lags).unwrap();
            let lags: Vec<_> = lags.iter().map(|sum| (sum / FRAMES as f64) as f32).collect();
            // Chance gives half a million lags a peak near 5 deviations; the types that share a
            // grid of cells reach a little more. A copy, or half of one, gives dozens.
            let deviations = 10_f64.powf((Stats::of(&lags).peak_db() - rms_db(&lags)) / 20.0);
            assert!(deviations < 7.5, "{text}, streams {a} and {b}: {deviations:.1} deviations");
            assert!(peak(&lags) < 0.25, "{text}, streams {a} and {b}: {}", peak(&lags));
        }
    }
}

#[test]
fn the_first_and_last_seed_behave_like_any_other() {
    for text in all_types() {
        let stats = |seed| Stats::long_run(&format!("{text} seed={seed}"), RATE_HZ, 120.0);
        let ordinary = stats(48_213);
        for seed in [1, 999_999] {
            let stats = stats(seed);
            assert_near(stats.rms_db(), ordinary.rms_db(), 0.3, format!("{text} seed={seed}"));
            assert_near(stats.peak_db(), ordinary.peak_db(), 2.0, format!("{text} seed={seed}"));
            assert!(stats.dc_db() < -30.0, "{text} seed={seed}");
        }
    }
}

#[test]
fn an_auto_seed_is_drawn_anew_and_can_be_replayed() {
    let mut generators =
        [(); 3].map(|()| Generator::new(RATE_HZ, 1, &Settings::default()).unwrap());
    let seeds = generators.each_ref().map(Generator::seed);
    assert!(seeds[0] != seeds[1] || seeds[1] != seeds[2]);
    let mut out = [vec![0.0; 1000]];
    generators[0].render(&mut out);
    assert_eq!(out[0], mono(&format!("seed={}", seeds[0]), RATE_HZ, 1000));
}
