//! `measure` gets back what was done to the noise.

use std::f64::consts::TAU;
use std::fs;

use serde_json::Value;

use crate::chain::*;
use crate::folder::{Folder, number};
use crate::measure::{RATE_HZ, assert_near, mono, render, rms_db};

pub fn paths(report: &Value) -> &[Value] {
    report["paths"].as_array().unwrap()
}

/// Played and recorded channels, and the polarity.
pub fn routes(report: &Value) -> Vec<[i64; 3]> {
    let route =
        |path: &Value| ["played", "recorded", "polarity"].map(|key| path[key].as_i64().unwrap());
    paths(report).iter().map(route).collect()
}

pub fn delay_frames(path: &Value) -> f64 {
    number(&path["delay_ms"]) * RATE_HZ / 1000.0
}

#[test]
fn a_digital_chain_is_measured_exactly_with_its_crosstalk() {
    let noise = render("", RATE_HZ, 2, 0, frames(4.0));
    let filter = [0.5, 0.25, -0.125];
    let left = added(&delayed(&convolved(&noise[0], &filter), 100), &scaled(&noise[1], 0.01));
    let right = added(&delayed(&scaled(&noise[1], -2.0), 9), &vec![0.0; left.len()]);
    let folder = Folder::with(&[left, right], RATE_HZ);
    folder.write("played.wav", &noise, RATE_HZ);
    for origin in ["--seed 7", "--played played.wav"] {
        let report =
            folder.succeed(&format!("measure - {origin} --json < in.wav")).without_warning().json();
        assert_eq!(routes(&report), [[1, 1, 1], [2, 1, 1], [2, 2, -1]]);
        assert_near(number(&report["drift_ppm"]), 0.0, 0.1, "drift");
        let truths = [(&filter[..], 100.0), (&[0.01], 0.0), (&[-2.0], 9.0)];
        for (path, (impulse, delay)) in paths(&report).iter().zip(truths) {
            let (low_hz, within_db) = if impulse == [0.01] { (50.0, 0.25) } else { (20.0, 0.05) };
            assert_bands(path, &mean_squares_db(impulse, RATE_HZ), low_hz..=20_000.0, within_db);
            assert_near(delay_frames(path), delay, 0.3, "delay");
        }
        assert_near(number(&paths(&report)[2]["gain_db"]), 6.02, 0.01, "gain");
    }
}

#[test]
fn one_speaker_in_a_room_with_either_clock_fast() {
    let (noise, room) = (mono("", RATE_HZ, frames(30.0)), room(1));
    let heard = noisy(&delayed(&convolved(&noise, &room), 12_345), 20.0);
    for (to, ppm) in [(1_600_480, 300.0), (1_599_520, -300.0)] {
        let folder = Folder::with(&[resampled(&heard, 1_600_000, to)], RATE_HZ);
        let report =
            folder.succeed("measure in.wav --seed 7 --mono --json").without_warning().json();
        assert_eq!(routes(&report), [[1, 1, 1]]);
        assert_near(number(&report["drift_ppm"]), ppm, 0.1, "drift");
        let path = &paths(&report)[0];
        assert_near(delay_frames(path), 12_345.0 * (1.0 + ppm / 1e6), 1.0, "delay");
        assert_bands(path, &mean_squares_db(&room, RATE_HZ), 50.0..=16_000.0, 0.25);
        assert!(number(&path["bands"][17]["coherence"]) > 0.95, "{}", path["bands"][17]);
    }
}

#[test]
fn six_speakers_at_once_with_one_dead_and_one_inverted() {
    let noise = render("", RATE_HZ, 6, 0, frames(30.0));
    let speakers = [(0, 1.0, 400), (1, 0.8, 431), (2, -1.0, 350), (4, 0.5, 700), (5, 0.4, 1500)];
    let impulse = |channel: usize, gain| scaled(&room(channel as u32 + 1), gain);
    let heard = speakers.iter().fold(Vec::new(), |heard, &(channel, gain, delay)| {
        added(&heard, &delayed(&convolved(&noise[channel], &impulse(channel, gain)), delay))
    });
    let folder = Folder::with(&[resampled(&noisy(&heard, 20.0), 1_600_000, 1_600_064)], RATE_HZ);
    let outcome = folder.succeed("measure in.wav --seed 7 --channels 5.1 --json --plot p.svg");
    assert_eq!(outcome.stderr.lines().count(), 1, "{}", outcome.stderr);
    let report = outcome.warns("4 (LFE) is not in the recording").json();
    assert_eq!(routes(&report), [[1, 1, 1], [2, 1, 1], [3, 1, -1], [5, 1, 1], [6, 1, 1]]);
    assert_near(number(&report["drift_ppm"]), 40.0, 0.1, "drift");
    for (path, (channel, gain, delay)) in paths(&report).iter().zip(speakers) {
        assert_near(delay_frames(path), delay as f64, 1.0, channel);
        assert_bands(
            path,
            &mean_squares_db(&impulse(channel, gain), RATE_HZ),
            50.0..=16_000.0,
            0.5,
        );
    }
    assert_eq!(folder.text("p.svg").matches("inverted").count(), 1);
}

#[test]
fn the_recording_may_begin_a_minute_early_or_late_at_another_rate() {
    let (noise, room) = (mono("", RATE_HZ, frames(66.0)), room(2));
    let early = delayed(&convolved(&noise[..frames(6.0)], &room), frames(60.0));
    let late = convolved(&noise[frames(59.0)..], &room)[frames(1.0)..frames(7.0)].to_vec();
    let cases = [
        (resampled(&noisy(&early, 20.0), 3_200_000, 2_940_000), 44_100.0, 60.0),
        (resampled(&late, 320_000, 640_000), 96_000.0, -60.0),
    ];
    for (samples, rate_hz, delay_s) in cases {
        let folder = Folder::with(&[samples], rate_hz);
        let report =
            folder.succeed("measure in.wav --seed 7 --mono --json").without_warning().json();
        assert_near(number(&report["drift_ppm"]), 0.0, 0.1, "drift");
        assert_near(delay_frames(&paths(&report)[0]), delay_s * RATE_HZ, 1.0, "delay");
        assert_bands(&paths(&report)[0], &mean_squares_db(&room, RATE_HZ), 50.0..=16_000.0, 0.25);
    }
}

#[test]
fn a_subwoofer_is_found_in_noise_and_claims_no_treble() {
    let ring =
        |frame: f64| (TAU * 50.0 * frame / RATE_HZ).sin() * (-frame / 400.0_f64).exp() / 300.0;
    let sub: Vec<_> = (0..4000).map(|frame| ring(f64::from(frame)) as f32).collect();
    let heard = noisy(&convolved(&mono("", RATE_HZ, frames(15.0)), &sub), 20.0);
    let report =
        Folder::with(&[heard], RATE_HZ).succeed("measure in.wav --seed 7 --mono --json").json();
    let path = &paths(&report)[0];
    assert_eq!(routes(&report), [[1, 1, 1]]);
    assert_bands(path, &mean_squares_db(&sub, RATE_HZ), 25.0..=100.0, 0.25);
    assert!(number(&path["bands"][27]["coherence"]) < 0.05, "{}", path["bands"][27]);
}

#[test]
fn other_sounds_measure_where_they_have_power() {
    let room = room(3);
    for (text, span_hz) in [
        ("type=brown", 50.0..=16_000.0),
        ("type=violet", 200.0..=16_000.0),
        ("type=velvet", 50.0..=16_000.0),
        ("low_cut=500 high_cut=2k steepness=48", 500.0..=2000.0),
        ("pulse=700ms", 50.0..=16_000.0),
    ] {
        let heard =
            noisy(&delayed(&convolved(&mono(text, RATE_HZ, frames(6.0)), &room), 500), 80.0);
        let flags = text.replace('_', "-").replace(' ', " --");
        let folder = Folder::with(&[heard], RATE_HZ);
        let report =
            folder.succeed(&format!("measure in.wav --seed 7 --mono -d 6 --{flags} --json")).json();
        let path = &paths(&report)[0];
        assert_near(delay_frames(path), 500.0, 1.0, text);
        assert_eq!(
            path["bands"][0]["db"].is_null(),
            text.contains("cut") || text.contains("violet"),
            "{text}"
        );
        assert_bands(path, &mean_squares_db(&room, RATE_HZ), span_hz, 0.25);
    }
}

#[test]
fn periodic_noise_has_a_delay_within_its_period() {
    for (text, period) in [("period=8192", 8192.0), ("period=4096 distribution=mls", 4095.0)] {
        let heard = delayed(&convolved(&mono(text, RATE_HZ, frames(4.0)), &[0.5, 0.1]), 20_000);
        let folder = Folder::with(&[noisy(&heard, 40.0)], RATE_HZ);
        let line = format!("measure in.wav --seed 7 --mono --{} --json", text.replace(' ', " --"));
        let report = folder.succeed(&line).warns("only within its period").json();
        assert_near(delay_frames(&paths(&report)[0]), 20_000.0 % period, 0.3, text);
        assert_bands(
            &paths(&report)[0],
            &mean_squares_db(&[0.5, 0.1], RATE_HZ),
            50.0..=16_000.0,
            0.25,
        );
    }
}

#[test]
fn mic_ir_and_frd() {
    let noise = render("", RATE_HZ, 2, 0, frames(3.0));
    let heard =
        added(&delayed(&scaled(&noise[0], 0.5), 48), &delayed(&scaled(&noise[1], -0.25), 96));
    let folder = Folder::with(&[heard], RATE_HZ);
    folder.succeed("measure in.wav --seed 7 --ir ir.wav --frd out.frd");
    for (impulse, (frame, height)) in folder.read("ir.wav").iter().zip([(48, 0.5), (96, -0.25)]) {
        let error = added(impulse, &delayed(&[-height], frame));
        assert!(rms_db(&error) < rms_db(impulse) - 30.0, "{:?}", &impulse[frame - 2..frame + 3]);
    }
    for (name, db, degrees) in [("out.frd", -6.02, 0.0), ("out-2-1.frd", -12.04, 180.0)] {
        let text = folder.text(name);
        let rows: Vec<_> = text.lines().filter(|line| !line.starts_with('*')).collect();
        assert!(rows.len() > 450);
        for row in rows {
            let values: Vec<f64> = row.split(' ').map(|value| value.parse().unwrap()).collect();
            assert_near(values[1], db, 0.05, row);
            assert_near(values[2].abs(), degrees, 2.0, row);
        }
    }

    fs::write(folder.path("mic.txt"), "\"Sens Factor =-1dB\"\n100\t0\n10000\t4\n").unwrap();
    let report = folder.succeed("measure in.wav --seed 7 --mic mic.txt --json").json();
    let expected = thirds().map(|[hz, ..]| -6.02 - 2.0 * (hz / 100.0).log10().clamp(0.0, 2.0));
    assert_bands(&paths(&report)[0], &expected.collect::<Vec<_>>(), 20.0..=20_000.0, 0.05);
}
