//! `--loop`: no click at either end of the fade, and no dip or swell within it.

use std::ops::Range;

use noisewright::NoiseType;

use crate::shell::{Shell, Sound, difference, peak_db, rms_db};

const FRAMES: usize = 48_000;
const FADE_START: usize = FRAMES / 2;

fn level_db(sound: &Sound, frames: Range<usize>) -> f64 {
    rms_db(sound.channels.iter().flat_map(|channel| channel[frames.clone()].iter().copied()))
}

/// A click is a step that the noise itself would not have made, so the loop is nulled against it.
#[test]
fn every_type_joins_as_the_unbroken_noise_does() {
    let shell = Shell::new();
    for noise in NoiseType::ALL {
        let looped = shell.render(&format!("--type {noise} --duration 1 --loop"));
        let unbroken = shell.render(&format!("--type {noise} --duration 2 --start -1"));
        for (looped, unbroken) in looped.channels.iter().zip(&unbroken.channels) {
            let twice = looped.repeat(2);
            // From just before the join to just inside the next fade.
            let span = FRAMES - 8..FRAMES + FADE_START + 8;
            let error_db = peak_db(difference(&twice[span.clone()], &unbroken[span]));
            assert!(error_db < -65.0, "{noise}: {error_db} dB");
        }
    }
}

#[test]
fn every_type_keeps_its_level_through_the_fade() {
    let shell = Shell::new();
    for noise in NoiseType::ALL {
        // Many channels average out the noise's own swings. A linear fade would dip by 3 dB.
        let sound = shell.render(&format!("--type {noise} --duration 1 --loop --channels 64"));
        let before_db = level_db(&sound, 0..FADE_START);
        for start in (FADE_START..FRAMES).step_by(8000) {
            let change_db = level_db(&sound, start..start + 8000) - before_db;
            assert!(change_db.abs() < 0.75, "{noise} at {start}: {change_db} dB");
        }
    }
}

#[test]
fn a_pitched_sound_meets_itself_in_phase() {
    // Left at 110.5 Hz, the two sides of the fade would cancel.
    let flags = "--type perlin --motion shape --motion-rate 110.5 --duration 1 --loop";
    let sound = Shell::new().render(flags);
    assert!(sound.report.contains("whole cycles"));
    let change_db = level_db(&sound, 33_600..38_400) - level_db(&sound, 0..FADE_START);
    assert!(change_db.abs() < 0.1, "{change_db} dB");
}

#[test]
fn a_slow_sound_stays_smooth_all_the_way_round() {
    let shell = Shell::new();
    let largest_step_db = |flags| {
        let sound = shell.render(&format!("--type perlin --rate 2 --duration 4 {flags}"));
        let twice = sound.channels[0].repeat(2);
        peak_db(difference(&twice[1..], &twice[..twice.len() - 1]))
    };
    assert!(largest_step_db("--loop") < -80.0);
    assert!(largest_step_db("") > -50.0);
}

#[test]
fn the_shortest_loops_have_their_length() {
    for frames in 1..=5 {
        let sound =
            Shell::new().render(&format!("--loop --sample-rate 10k --duration 0.000{frames}"));
        assert_eq!(sound.channels[0].len(), frames);
        assert!(sound.samples().all(|sample| sample.abs() <= 1.0));
    }
}

#[test]
fn what_only_seems_to_repeat_is_crossfaded_too() {
    for flags in [
        "--period 65536 --sway 24 --sway-rate 1",
        "--period 16384 --grains 100 --grain-pitch 60 --grain-ring 400",
        "--pulse 500 --pulse-length 100 --pulse-edge 0 --walk",
    ] {
        let sound =
            Shell::new().render(&format!("-t brown --high-cut 200 --mono --loop -d 2 {flags}"));
        let samples = &sound.channels[0];
        let inside_db = peak_db(difference(&samples[1..], &samples[..samples.len() - 1]));
        let join_db = peak_db([samples[0] - samples[samples.len() - 1]]);
        assert!(join_db <= inside_db, "{flags}: {join_db} dB against {inside_db} dB");
    }
}
