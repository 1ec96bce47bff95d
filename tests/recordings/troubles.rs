//! Recordings that are wrong or damaged get a clear line, and never a response of chance.

use std::fs;

use crate::chain::*;
use crate::folder::{Folder, number};
use crate::measure::{RATE_HZ, assert_near, mono, render};
use crate::paths::{delay_frames, paths, routes};

const MEASURE: &str = "measure in.wav --seed 7 --mono --json";

#[test]
fn a_wrong_seed_gives_no_response() {
    let hum = sine(50.0, -25.0, RATE_HZ, frames(3.0));
    for (seed, text) in (1..).zip([
        "type=pink",
        "type=brown",
        "type=dust density=3k",
        "pulse=300ms",
        "period=1024",
        "high_cut=80",
    ]) {
        let heard = added(&mono(&format!("{text} seed={seed}"), RATE_HZ, frames(3.0)), &hum);
        let folder = Folder::with(&[heard], RATE_HZ);
        let line =
            format!("{MEASURE} --{} --plot p.svg", text.replace('_', "-").replace(' ', " --"));
        folder.refuse(&line, 1, "no trace of");
        assert!(!folder.path("p.svg").exists());
    }
}

#[test]
fn what_is_no_sound_is_refused_by_name_and_nothing_is_written() {
    let folder = Folder::with(&[vec![0.0; frames(1.0)]], RATE_HZ);
    folder.refuse(MEASURE, 1, "in.wav holds only silence");
    folder.refuse("match in.wav out.toml", 1, "in.wav: it holds only silence");
    let random = mono("type=white", RATE_HZ, 20_000).into_iter().map(|it| it.to_bits() as u8);
    let header = fs::read(folder.path("in.wav")).unwrap()[..30].to_vec();
    for bytes in [b"type = \"pink\"\n".repeat(50), Vec::new(), random.collect(), header] {
        fs::write(folder.path("in.wav"), bytes).unwrap();
        for line in [MEASURE, "analyse in.wav", "match in.wav out.toml"] {
            folder.refuse(line, 1, "cannot read in.wav: it");
        }
    }
    folder.refuse("analyse none.wav", 1, "cannot read none.wav");
    assert!(!folder.path("out.toml").exists());
}

#[test]
fn a_cut_off_file_is_used_as_far_as_it_goes() {
    let folder = Folder::new();
    for name in ["cut.wav", "cut.flac"] {
        folder.succeed(&format!("render {name} --seed 7 --mono -d 4"));
        folder.succeed(&format!("analyse {name}")).without_warning();
        let bytes = fs::read(folder.path(name)).unwrap();
        fs::write(folder.path(name), &bytes[..bytes.len() / 2]).unwrap();
        let report = folder.succeed(&format!("analyse {name} --json")).warns("is cut off").json();
        assert_near(report["seconds"].as_f64().unwrap(), 2.0, 0.2, name);
        folder.succeed(&format!("match {name} -")).warns("is cut off");
        let outcome = folder.succeed(&format!("measure {name} --seed 7 --mono --json"));
        assert_eq!(routes(&outcome.warns("is cut off").json()), [[1, 1, 1]]);
    }
}

#[test]
fn dropouts_are_told_and_left_out() {
    let room = room(4);
    let heard = noisy(&convolved(&mono("", RATE_HZ, frames(12.0)), &room), 30.0);
    let (before, after) = heard.split_at(frames(7.0));
    let slam = delayed(&mono("seed=2 level=-10", RATE_HZ, frames(0.1)), frames(7.0));
    for damaged in [
        [before, &after[256..]].concat(),
        [before, &after[frames(0.5)..]].concat(),
        [before, &[0.0; 256], &after[256..]].concat(),
        added(&heard, &slam),
    ] {
        let report = Folder::with(&[damaged], RATE_HZ).succeed(MEASURE).warns("dropout").json();
        assert_near(delay_frames(&paths(&report)[0]), 0.0, 1.0, "delay");
        assert_bands(&paths(&report)[0], &mean_squares_db(&room, RATE_HZ), 50.0..=16_000.0, 0.25);
    }
}

#[test]
fn clipping_and_low_coherence_draw_warnings() {
    let noise = mono("", RATE_HZ, frames(30.0));
    let clipped = noise.iter().map(|sample| sample.clamp(-0.25, 0.25)).collect();
    Folder::with(&[clipped], RATE_HZ).succeed(MEASURE).warns("clipped");
    let outcome = Folder::with(&[noisy(&noise, -6.0)], RATE_HZ).succeed(MEASURE);
    assert!(
        !outcome.stderr.contains("dropout") && !outcome.stderr.contains("clipped"),
        "{}",
        outcome.stderr
    );
    let report = outcome.warns("low coherence").json();
    // Noise adds nothing to the level.
    assert_bands(&paths(&report)[0], &[0.0; 31], 2000.0..=16_000.0, 0.6);
    assert_near(
        paths(&report)[0]["bands"][27]["coherence"].as_f64().unwrap(),
        0.2,
        0.02,
        "coherence",
    );
}

#[test]
fn channels_that_cannot_be_told_apart_are_refused() {
    for text in ["width=50", "period=4096", "distribution=mls"] {
        let noise = render(text, RATE_HZ, 2, 0, frames(2.0));
        let folder = Folder::with(&[added(&noise[0], &noise[1])], RATE_HZ);
        folder.refuse(&format!("measure in.wav --seed 7 --{text}"), 2, "cannot be told apart");
        if !text.contains("mls") {
            folder.write("played.wav", &noise, RATE_HZ);
            folder.refuse("measure in.wav --played played.wav", 2, "cannot be told apart");
        }
    }
    let folder = Folder::with(&render("width=0 channel=2", RATE_HZ, 2, 0, frames(2.0)), RATE_HZ);
    let outcome = folder.succeed("measure in.wav --seed 7 --width 0 --channel 2 --json");
    assert_eq!(routes(&outcome.json()), [[2, 2, 1]]);
    folder.refuse("measure in.wav", 2, "--played FILE, or --seed");
    folder.refuse("measure in.wav --played in.wav --seed 7", 2, "--seed");
}

#[test]
fn a_file_that_was_looped_says_so() {
    let played = mono("", RATE_HZ, frames(3.0));
    let folder = Folder::with(&[played.repeat(4)], RATE_HZ);
    folder.write("played.wav", &[played], RATE_HZ);
    folder.succeed("measure in.wav --played played.wav").warns("only within its length");
}

#[test]
fn noise_that_is_too_long_to_measure_whole_says_so() {
    let (folder, rate_hz) = (Folder::new(), 8e3);
    folder.succeed("render in.wav --seed 7 --mono -r 8k -d 100");
    folder.succeed("measure in.wav --played in.wav --check").warns("all after 90.0 s is left out");
    let mut stopped = folder.read("in.wav");
    stopped[0][20 * rate_hz as usize..].fill(0.0);
    folder.write("in.wav", &stopped, rate_hz);
    folder.succeed("measure in.wav --seed 7 --mono -r 8k").without_warning();
}

#[test]
fn sparse_noise_gets_no_drift_and_no_period_of_chance() {
    for noise in ["dust", "velvet"] {
        let folder = Folder::new();
        folder.succeed(&format!("render in.wav -t {noise} --density 1 --seed 1 --mono -d 4"));
        let outcome = folder.succeed("measure in.wav --played in.wav --json");
        assert!(!outcome.stderr.contains("repeats"), "{}", outcome.stderr);
        assert_near(number(&outcome.json()["drift_ppm"]), 0.0, 0.1, noise);
    }
}

#[test]
fn no_command_writes_over_its_own_files() {
    let folder = Folder::with(&[mono("", RATE_HZ, frames(1.0))], RATE_HZ);
    fs::write(folder.path("room.txt"), "100 0\n1000 1\n").unwrap();
    folder.refuse(&format!("{MEASURE} --curve room.txt --frd room.txt -f"), 1, "also an input");
    folder.refuse(&format!("{MEASURE} --ir same --frd ./same -f"), 2, "a file of their own");
    folder.refuse("match - in.wav -f < in.wav", 1, "also an input");
}
