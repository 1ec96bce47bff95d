//! `match` with a sound file as its output.

use std::fs;

use crate::chain::{added, frames, sine, steady_levels_db, thirds};
use crate::folder::{Folder, number};
use crate::matching::{room_tone, setting};
use crate::measure::{RATE_HZ, assert_near, mono, render};

#[track_caller]
pub fn assert_same_thirds(fill: &[f32], source: &[f32]) {
    let [got, wanted] = [fill, source].map(|samples| steady_levels_db(samples, RATE_HZ));
    for (([hz, ..], got), wanted) in thirds().zip(got).zip(wanted) {
        if (120.0..13_000.0).contains(&hz) {
            assert_near(got, wanted, 1.0, hz);
        }
    }
}

fn four_tracks() -> Vec<Vec<f32>> {
    let track = |text| mono(text, RATE_HZ, frames(20.0));
    let hum = sine(200.0, -85.0, RATE_HZ, frames(20.0));
    vec![
        track("seed=2 type=brown level=-65"),
        room_tone(RATE_HZ, 20.0),
        vec![0.0; frames(20.0)],
        added(&track("seed=3 type=white level=-75"), &hum),
    ]
}

#[test]
fn each_track_follows_its_own_spectrum_and_a_silent_one_stays_silent() {
    let tracks = four_tracks();
    let folder = Folder::with(&tracks, RATE_HZ);
    folder.succeed("match in.wav fill.wav").without_warning();
    let fill = folder.read("fill.wav");
    assert!(fill.len() == 4 && fill[2] == tracks[2]);
    for track in [0, 1, 3] {
        assert_same_thirds(&fill[track], &tracks[track]);
    }

    folder.succeed("match in.wav one.wav --channel 4 --duration 25s");
    let [one] = &folder.read("one.wav")[..] else { panic!("it is not mono") };
    assert_eq!(one.len(), frames(25.0));
    assert_same_thirds(one, &tracks[3]);
}

#[test]
fn tracks_that_are_out_of_phase_draw_a_warning() {
    let left = mono("", RATE_HZ, frames(3.0));
    let right = left.iter().map(|sample| -sample).collect();
    let folder = Folder::with(&[left, right], RATE_HZ);
    for out in ["fill.wav", "out.toml"] {
        folder.succeed(&format!("match in.wav {out}")).warns("the stereo image is not matched");
    }
}

#[test]
fn a_preset_of_unlike_tracks_names_the_way_to_choose_one() {
    let folder = Folder::with(&four_tracks(), RATE_HZ);
    folder.succeed("match in.wav -").warns("--channel");
    let preset = folder.succeed("match in.wav - --channel 1").without_warning().stdout;
    assert_near(setting(&preset, "level"), -65.0, 0.5, "level");
    folder.refuse(
        "match in.wav fill.wav --channel 3",
        1,
        "track 3 of in.wav: it holds only silence",
    );
    folder.refuse("match in.wav fill.wav --channel 5", 2, "1 to 4");
    folder.refuse("match in.wav fill.wav --to 0.1", 1, "less than 0.25 s");
    folder.refuse("match in.wav fill.wav -d 0", 2, "--duration");
    folder.refuse("match in.wav fill.mp3", 2, ".wav or .flac");
    folder.refuse("match in.wav out.toml -d 5", 2, "is for a fill");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_stereo_pair_keeps_its_image_among_other_tracks() {
    let mut tracks = vec![mono("seed=2 type=white", RATE_HZ, frames(5.0))];
    tracks.extend(render("type=white width=40", RATE_HZ, 2, 0, frames(5.0)));
    tracks[2].iter_mut().for_each(|sample| *sample *= 0.3);
    let folder = Folder::with(&tracks, RATE_HZ);
    folder.succeed("match in.wav fill.wav");
    let [source, fill] =
        ["in", "fill"].map(|it| folder.succeed(&format!("analyse {it}.wav --json")).json());
    for (a, b) in [(0, 1), (1, 2)] {
        let [wanted, got] = [&source, &fill].map(|it| number(&it["correlation"][a][b]));
        assert_near(got, wanted, 0.03, format!("{a} with {b}"));
    }
}

#[test]
fn a_fill_has_the_format_of_the_recording_and_no_more_rounding_noise() {
    let folder = Folder::new();
    for (name, format, rate_hz) in
        [("wav", "s16", 44_100), ("wav", "s24", 96_000), ("flac", "s16", 48_000)]
    {
        // At 16 bits, its treble is rounding noise.
        folder.succeed(&format!(
            "render in.{name} -f --seed 4 -t brown --level -70 --format {format} -r {rate_hz}"
        ));
        folder.succeed(&format!("match in.{name} fill.{name} -f"));
        let [source, fill] =
            ["in", "fill"].map(|it| fs::read(folder.path(&format!("{it}.{name}"))).unwrap());
        // The WAV's format chunk, and FLAC's rate, channels, bits and length.
        let header = if name == "wav" { 8..36 } else { 18..26 };
        assert_eq!(source[header.clone()], fill[header], "{format}");
        let [wanted, got] =
            ["in", "fill"].map(|it| folder.succeed(&format!("analyse {it}.{name} --json")).json());
        for band in 8..=28 {
            let [wanted, got] =
                [&wanted, &got].map(|it| number(&it["channels"][0]["bands"][band]["db"]));
            assert_near(got, wanted, 1.0, format!("band {band} in {format}"));
        }
    }
}

#[test]
fn every_name_that_render_writes_sound_to_gets_a_fill() {
    let folder = Folder::new();
    folder.succeed("render in.wav --seed 4 --duration 2s");
    let [wav, rf64, raw] = ["fill.wav", "fill.RF64", "fill.raw"].map(|name| {
        folder.succeed(&format!("match in.wav {name}"));
        fs::read(folder.path(name)).unwrap()
    });
    assert!(rf64 == wav);
    assert_eq!(raw.len(), 2 * 48_000 * 2 * size_of::<f32>());
    assert!(wav.windows(64).any(|bytes| bytes == &raw[..64]));
}
