//! The line-up tone, and the crossover to mono.

use std::f64::consts::TAU;

use crate::host::*;
use crate::measure::*;

fn sine(hz: f64, rms_db: f64, positions: std::ops::Range<i64>, rate_hz: f64) -> Vec<f32> {
    let peak = 2_f64.sqrt() * 10_f64.powf(rms_db / 20.0);
    positions.map(|at| (peak * (TAU * hz * at as f64 / rate_hz).sin()) as f32).collect()
}

#[test]
fn at_0_db_it_is_a_sine_from_position_0_with_all_else_100_db_under_it() {
    for (plugin, rate_hz) in PLUGINS.into_iter().zip(COMMON_RATES_HZ) {
        for sound in ["", "type=dust grains=90", "type=perlin high_cut=200", "type=kellet width=30"]
        {
            let mut host = Host::playing(
                plugin,
                &format!("{sound} tone=997"),
                Setup { rate_hz, block_frames: 333, ..STEREO },
            );
            host.position = Some(1_000_003);
            let expected = sine(997.0, LEVEL_DB, 1_000_003..1_010_003, rate_hz);
            for channel in host.run(10_000, &[]) {
                assert!(null_db(&channel, &expected) < LEVEL_DB - 100.0, "{plugin} {sound}");
            }
        }
    }
}

#[test]
fn the_noise_has_the_power_that_it_leaves() {
    for plugin in INSTRUMENTS {
        let out = Host::playing(plugin, "tone=440 tone_level=-6", STEREO).left(20_000, &[]);
        let (noise, gain) = (mono("", RATE_HZ, 20_000), (1.0 - 10_f32.powf(-0.6)).sqrt());
        let tone = sine(440.0, LEVEL_DB - 6.0, 0..20_000, RATE_HZ);
        let expected: Vec<_> =
            noise.iter().zip(tone).map(|(noise, tone)| gain * noise + tone).collect();
        assert_nulls(&out, &expected, plugin);
    }
}

#[test]
fn a_weighted_meter_reads_it_at_the_level_and_one_beyond_the_rate_is_left_out() {
    // IEC 61672 gives -19.1 dB at 100 Hz.
    let out = Host::playing(INSTRUMENT, "tone=100 weighting=a level=-40", STEREO).left(4800, &[]);
    assert_near(rms_db(&out), -40.0 + 19.1, 0.1, "dB(A)");
    let slow = Setup { rate_hz: 16_000.0, ..STEREO };
    assert_eq!(peak(&Host::playing(INSTRUMENT, "tone=9k", slow).left(999, &[])), 0.0);
}

#[test]
fn a_key_moves_it_and_neither_a_glide_nor_a_loop_clicks_or_swells() {
    for plugin in INSTRUMENTS {
        let mut host = Host::playing(plugin, "tone=440 key_track=on trigger=note attack=0", STEREO);
        let out = host.left(9600, &[(0, Event::On(81, 1.0))]);
        assert_nulls(&out, &sine(880.0, LEVEL_DB, 0..9600, RATE_HZ), plugin);
        let glide = host.left(9600, &[(100, Event::On(69, 1.0))]);
        let steepest = 2_f64.sqrt() * 0.1 * TAU * 880.0 / RATE_HZ;
        assert!(glide.windows(2).all(|it| f64::from((it[1] - it[0]).abs()) < 1.001 * steepest));

        let mut host = Host::playing(plugin, "tone=1k", STEREO);
        host.run(9600, &[]);
        host.position = Some(0);
        assert_nulls(&host.left(999, &[]), &sine(1000.0, LEVEL_DB, 0..999, RATE_HZ), "a loop");
    }
}

#[test]
fn mono_below_is_a_first_order_crossover_that_keeps_each_spectrum() {
    for (plugin, width) in [(INSTRUMENT, 100.0), (VST3_INSTRUMENT, 50.0)] {
        let text = format!("type=white mono_below=1k width={width}");
        let out = Host::playing(plugin, &text, STEREO).run(4_800_000, &[]);
        let side: Vec<_> =
            out[0].iter().zip(&out[1]).map(|(a, b)| (a - b) / 2_f32.sqrt()).collect();
        let white = mono("type=white", RATE_HZ, side.len());
        let [left, side, white] =
            [&out[0], &side, &white].map(|it| Spectrum::of(it, RATE_HZ, 16_384));
        for hz in [250.0_f64, 1000.0, 4000.0, 12_000.0] {
            let band_db = |spectrum: &Spectrum| spectrum.band_db(hz / 1.15, hz * 1.15);
            assert_near(band_db(&left), band_db(&white), 0.2, format!("{text} at {hz}"));
            let ratio = (TAU * hz / RATE_HZ / 2.0).tan() / (TAU * 500.0 / RATE_HZ).tan();
            let unrelated = (TAU * width / 400.0_f64).sin().powi(2) / (1.0 + ratio.powi(-2));
            assert_near(
                band_db(&side) - band_db(&white),
                power_db(unrelated),
                0.3,
                format!("{text} at {hz}"),
            );
        }
    }
}
