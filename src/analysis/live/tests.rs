//! Known signals go through the tap, and the readings are held against theory.

use std::f64::consts::TAU;

use super::*;
use crate::analysis::spectrum::Band;
use crate::dsp::power_to_db;
use crate::engine::{Generator, Response};
use crate::settings::{NoiseType, Settings};

/// What arrives between two frames of the editor.
const FRAME_S: f64 = 1.0 / 30.0;

struct Bench {
    tap: Tap,
    analyser: Analyser,
    frames: u64,
}

impl Bench {
    fn new(sample_rate_hz: f64) -> Self {
        let (tap, outlet) = tap();
        tap.set_sample_rate(sample_rate_hz);
        let mut analyser = Analyser::new(outlet.listen());
        analyser.averaging = Averaging::Endless;
        Self { tap, analyser, frames: 0 }
    }

    fn run(&mut self, duration_s: f64, mut fill: impl FnMut(u64, &mut [Vec<f32>; 2])) {
        let frames = (FRAME_S * self.analyser.sample_rate_hz()) as usize;
        let mut channels = [vec![0.0; frames], vec![0.0; frames]];
        for _ in 0..(duration_s / FRAME_S).round() as usize {
            fill(self.frames, &mut channels);
            self.frames += frames as u64;
            self.tap.push(&channels, BlockInfo::default);
            self.analyser.update();
        }
    }

    fn play_sine(&mut self, duration_s: f64, hz: f64, amplitude: f64) {
        let step = TAU * hz / self.analyser.sample_rate_hz();
        self.run(duration_s, |start, [left, right]| {
            for (frame, sample) in (start..).zip(left.iter_mut()) {
                *sample = (amplitude * (step * frame as f64).sin()) as f32;
            }
            right.copy_from_slice(left);
        });
    }

    fn play_noise(&mut self, duration_s: f64, settings: Settings) {
        let settings = Settings { seed: Some(7), ..settings };
        let mut generator = Generator::new(self.analyser.sample_rate_hz(), 2, &settings).unwrap();
        self.run(duration_s, |_, channels| generator.render(channels));
    }

    fn rms_db(&self) -> f64 {
        self.analyser.meter.rms_db().unwrap()
    }
}

/// From 20 Hz to 20 kHz.
fn log_sweep(steps: i32) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |step| 20.0 * 1000_f64.powf(f64::from(step) / f64::from(steps)))
}

#[track_caller]
fn assert_near(got: f64, wanted: f64, tolerance: f64, what: impl std::fmt::Debug) {
    assert!((got - wanted).abs() <= tolerance, "{what:?}: {got}, not {wanted} ± {tolerance}");
}

#[test]
fn a_sine_shows_at_its_frequency_and_level_in_every_band() {
    for rate_hz in [44_100.0, 192_000.0] {
        for band in Band::all() {
            let (mut bench, hz) = (Bench::new(rate_hz), band.centre_hz);
            bench.play_sine(1.5, hz, 0.25);
            let spectrum = bench.analyser.spectrum();
            let density = |hz: &f64| spectrum.density_db(*hz).unwrap();
            let top_hz = log_sweep(1200).max_by(|a, b| density(a).total_cmp(&density(b))).unwrap();
            assert_near(top_hz, hz, 0.01 * hz + 0.3, (rate_hz, "frequency"));

            // The lowest bands are narrower than the window's main lobe, so neighbours share it.
            let reach = if hz < 60.0 { 1.3 } else { 1.1 };
            let powers = |is_near: bool| {
                let bands = Band::all()
                    .filter(|it| (it.centre_hz / hz).max(hz / it.centre_hz).lt(&reach) == is_near);
                power_to_db(bands.map(|it| 10_f64.powf(spectrum.band_db(it).unwrap() / 10.0)).sum())
            };
            let level_db = power_to_db(0.25 * 0.25 / 2.0);
            if hz > 21.0 {
                assert_near(powers(true), level_db, 0.1, (rate_hz, hz));
            }
            assert_near(spectrum.band_db(band).unwrap(), level_db, 0.7, (rate_hz, hz));
            assert!(powers(false) < level_db - 30.0, "{hz} Hz leaks at {rate_hz} Hz");
        }
    }
}

#[test]
fn a_tone_above_a_stages_band_leaves_no_alias_in_the_bass() {
    // At a quarter of the sample rate these would fold to 100 Hz and 3.7 kHz.
    for hz in [11_900.0, 8300.0] {
        let mut bench = Bench::new(48_000.0);
        bench.play_sine(2.0, hz, 1.0);
        let spectrum = bench.analyser.spectrum();
        for band in Band::all().filter(|band| band.high_hz < 5000.0) {
            assert!(spectrum.band_db(band).unwrap() < -100.0, "{hz} Hz shows in {band:?}");
        }
    }
}

#[test]
fn settled_pink_lies_within_1_db_of_its_target() {
    for rate_hz in [44_100.0, 192_000.0] {
        let (mut bench, mut response) = (Bench::new(rate_hz), Response::new(rate_hz));
        bench.play_noise(60.0, Settings::default());
        response.set(&Settings::default());
        let measured = bench.analyser.spectrum();
        let drawn = bench.analyser.expect(|hz| response.density_at(hz)).unwrap();
        for hz in log_sweep(300) {
            let exact_db = power_to_db(response.density_at(hz).unwrap());
            assert_near(measured.density_db(hz).unwrap(), exact_db, 1.0, (rate_hz, hz));
            assert_near(drawn.density_db(hz).unwrap(), exact_db, 0.1, (rate_hz, hz));
        }
        let middle_db = measured.band_db(Band::all().nth(17).unwrap()).unwrap();
        for band in Band::all().filter(|band| band.high_hz < 20_000.0) {
            assert_near(measured.band_db(band).unwrap(), middle_db, 1.0, (rate_hz, band));
        }
    }
}

#[test]
fn slopes_are_measured_within_a_tenth_of_a_db_per_octave() {
    use NoiseType::*;
    let octave_db = power_to_db(2.0);
    let slopes = [(White, 0.0), (Pink, -1.0), (Brown, -2.0), (Blue, 1.0), (Violet, 2.0)];
    let slopes = slopes.map(|(noise, halvings)| (noise, halvings * octave_db));
    for rate_hz in [44_100.0, 192_000.0] {
        for (noise, slope) in slopes.into_iter().chain([(Slope, -4.5)]) {
            let mut bench = Bench::new(rate_hz);
            bench.analyser.averaging = Averaging::Slow;
            bench.play_noise(6.0, Settings { noise, ..Settings::default() });
            let measured = bench.analyser.spectrum().slope_db_per_octave(20.0..=20_000.0);
            assert_near(measured.unwrap(), slope, 0.1, (rate_hz, noise));
        }
    }
}

#[test]
fn no_slope_is_claimed_for_silence_or_less_than_an_octave() {
    let mut bench = Bench::new(48_000.0);
    bench.play_sine(1.0, 1000.0, 0.0);
    assert_eq!(bench.analyser.spectrum().slope_db_per_octave(20.0..=20_000.0), None);
    bench.play_noise(1.0, Settings::default());
    assert_eq!(bench.analyser.spectrum().slope_db_per_octave(1000.0..=1900.0), None);
}

#[test]
fn the_meter_reads_a_sine_within_a_tenth_of_a_db_at_every_averaging() {
    for averaging in [Averaging::Fast, Averaging::Slow, Averaging::Endless] {
        let mut bench = Bench::new(48_000.0);
        bench.analyser.averaging = averaging;
        bench.play_sine(1.0, 997.0, 0.0);
        assert_eq!(bench.analyser.meter.rms_db(), None);
        bench.play_sine(1.0, 997.0, 0.1);
        let meter = &bench.analyser.meter;
        let readings = [meter.rms_db(), meter.aes17_db(), meter.peak_db(), meter.crest_db()];
        for (reading, wanted) in readings.into_iter().zip([-23.01, -20.0, -20.0, 3.01]) {
            assert_near(reading.unwrap(), wanted, 0.1, averaging);
        }
    }
}

#[test]
fn the_meter_reads_unrelated_channels_of_noise_at_their_level() {
    let mut bench = Bench::new(44_100.0);
    bench.play_noise(30.0, Settings { level_db: -33.0, ..Settings::default() });
    assert_near(bench.rms_db(), -33.0, 0.1, "pink");
}

#[test]
fn a_restart_leaves_nothing_of_the_louder_sound_before_it() {
    let mut bench = Bench::new(48_000.0);
    bench.play_sine(5.0, 100.0, 1.0);
    bench.analyser.restart();
    bench.play_sine(3.0, 100.0, 0.001);
    assert_near(bench.rms_db(), -63.01, 0.1, "RMS");
    assert_near(bench.analyser.meter.peak_db().unwrap(), -60.0, 0.1, "peak");
    let band = Band::all().nth(7).unwrap();
    assert_near(bench.analyser.spectrum().band_db(band).unwrap(), -63.01, 0.1, band);
}

#[test]
fn freezing_holds_the_readings_but_not_the_clip_light_which_latches() {
    let mut bench = Bench::new(48_000.0);
    bench.play_sine(1.0, 1000.0, 0.1);
    let held = (bench.rms_db(), bench.analyser.spectrum().density_db(1000.0));
    assert!(!bench.analyser.has_clipped);
    bench.analyser.is_frozen = true;
    bench.play_sine(0.5, 1000.0, 1.01);
    bench.play_sine(0.5, 1000.0, 0.1);
    assert_eq!((bench.rms_db(), bench.analyser.spectrum().density_db(1000.0)), held);
    assert!(bench.analyser.has_clipped);
}

#[test]
fn a_soloed_channel_is_analysed_alone_and_the_peak_covers_all() {
    let mut bench = Bench::new(48_000.0);
    let channels = [0.0, 0.0, 0.1, 0.5].map(|sample| vec![sample; 100]);
    bench.tap.push(&channels, || BlockInfo { solo: Some(3), ..BlockInfo::default() });
    bench.analyser.update();
    assert_near(bench.rms_db(), -20.0, 0.001, "RMS");
    assert_near(bench.analyser.meter.peak_db().unwrap(), -6.02, 0.001, "peak");
}

#[test]
fn samples_that_are_not_finite_spoil_no_reading() {
    let mut bench = Bench::new(48_000.0);
    bench.run(1.0, |_, [left, _]| left[..4].copy_from_slice(&[f32::NAN, f32::INFINITY, 1e38, 0.1]));
    let spectrum = bench.analyser.spectrum();
    assert!(log_sweep(30).all(|hz| spectrum.density_db(hz).unwrap().is_finite()));
    assert!(bench.rms_db().is_finite() && bench.analyser.meter.crest_db().unwrap().is_finite());
}

#[test]
fn samples_lost_to_a_full_queue_do_not_show_as_a_click() {
    let mut bench = Bench::new(48_000.0);
    let tone = |frame: u64| (TAU * 1000.0 * frame as f64 / 48_000.0).sin() as f32;
    for start in [0, 50_011, 100_022] {
        bench
            .tap
            .push(&[(start..start + 50_011).map(tone).collect::<Vec<_>>()], BlockInfo::default);
        bench.analyser.update();
    }
    let spectrum = bench.analyser.spectrum();
    assert!(spectrum.density_db(1000.0).unwrap() - spectrum.density_db(8000.0).unwrap() > 120.0);
}

#[test]
fn the_tap_does_nothing_unless_it_has_a_listener() {
    let (mut tap, outlet) = tap();
    let loud = [[2.0; 64]];
    tap.push(&loud, || unreachable!("nobody has listened yet"));
    let listener = outlet.listen();
    tap.push(&loud, BlockInfo::default);
    drop(listener);
    tap.push(&loud, || unreachable!("the listener has gone"));
    let mut reopened = Analyser::new(outlet.listen());
    assert!(!reopened.update() && !reopened.has_clipped);
}

#[test]
fn a_listener_that_goes_late_does_not_deafen_the_next() {
    let (mut tap, outlet) = tap();
    let closing = outlet.listen();
    let mut opened = Analyser::new(outlet.listen());
    drop(closing);
    tap.push(&[[0.5; 64]], BlockInfo::default);
    assert!(opened.update());
}

#[test]
fn a_new_sample_rate_is_taken_up_and_nothing_is_shown_above_half_of_it() {
    let mut bench = Bench::new(48_000.0);
    bench.tap.set_sample_rate(8000.0);
    bench.analyser.update();
    bench.play_sine(3.0, 1000.0, 0.1);
    let spectrum = bench.analyser.spectrum();
    assert_near(spectrum.band_db(Band::all().nth(17).unwrap()).unwrap(), -23.01, 0.1, "1 kHz");
    assert_eq!(spectrum.density_db(4001.0), None);
}

#[test]
fn the_scope_keeps_a_one_sample_impulse_in_its_place_in_a_long_span() {
    let mut bench = Bench::new(48_000.0);
    bench.analyser.scope.set_span(2.0);
    bench.run(3.0, |start, [left, _]| left[0] = if start == 96_000 { -0.5 } else { 0.0 });
    let scope = &bench.analyser.scope;
    assert_eq!(scope.columns().len(), scope.width());
    let found: Vec<_> = scope.columns().iter().enumerate().filter(|(_, it)| it[0] != 0.0).collect();
    assert_eq!(found, [(scope.width() / 2, &[-0.5, 0.0])]);
}
