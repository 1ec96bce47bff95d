//! A delay that moves is followed, and is not called a dropout.

use std::f64::consts::TAU;

use crate::chain::*;
use crate::folder::{Folder, number};
use crate::measure::{RATE_HZ, assert_near, mono, render};
use crate::paths::paths;

const SECONDS: f64 = 15.0;
const MEASURE: &str = "measure in.wav --seed 7 -d 15 --json";

#[test]
fn a_clock_that_wanders_or_repeats_frames_costs_no_treble_and_draws_no_warning() {
    let room = room(1);
    let heard = convolved(&mono("", RATE_HZ, frames(SECONDS)), &room);
    // That is up to 3 ppm fast and slow, over 15 s; and 20 ppm in whole frames.
    let wander = |seconds: f64| 3e-6 * RATE_HZ * SECONDS / TAU * (TAU * seconds / SECONDS).cos();
    let repeats = |seconds: f64| (20e-6 * RATE_HZ * seconds).floor();
    for moved in [warped(&heard, wander), warped(&heard, repeats)] {
        let folder = Folder::with(&[noisy(&moved, 50.0)], RATE_HZ);
        let report = folder.succeed(&format!("{MEASURE} --mono")).without_warning().json();
        assert_bands(&paths(&report)[0], &mean_squares_db(&room, RATE_HZ), 50.0..=16_000.0, 0.5);
    }
}

#[test]
fn a_microphone_in_the_hand_is_named() {
    let (noise, room) = (mono("", RATE_HZ, frames(SECONDS)), room(2));
    // By 2 cm and 1 cm.
    let sway =
        |seconds: f64| 2.8 * (TAU * 0.3 * seconds).sin() + 1.4 * (TAU * 0.83 * seconds).sin();
    let (direct, tail) = (&room[..96], delayed(&room[96..], 96));
    let together = warped(&convolved(&noise, &room), sway);
    // Reflections come from all sides, so they do not move as the direct sound does.
    let apart = added(
        &warped(&convolved(&noise, direct), sway),
        &warped(&convolved(&noise, &tail), |it| sway(it + 3.0)),
    );
    // Then the treble cannot be regained, as the warning says.
    for (moved, top_hz) in [(together, 16_000.0), (apart, 500.0)] {
        let outcome =
            Folder::with(&[noisy(&moved, 40.0)], RATE_HZ).succeed(&format!("{MEASURE} --mono"));
        assert_eq!(outcome.stderr.lines().count(), 1, "{}", outcome.stderr);
        let report = outcome.warns("the microphone moves").json();
        assert_bands(&paths(&report)[0], &mean_squares_db(&room, RATE_HZ), 50.0..=top_hz, 0.5);
    }
}

#[test]
fn a_speaker_on_a_clock_of_its_own_keeps_its_treble_and_gets_no_delay() {
    let (noise, rooms) = (render("", RATE_HZ, 2, 0, frames(SECONDS)), [room(3), room(4)]);
    for ppm in [20.0, -90.0] {
        let second =
            warped(&convolved(&noise[1], &rooms[1]), |seconds| ppm * 1e-6 * RATE_HZ * seconds);
        let heard = noisy(&added(&convolved(&noise[0], &rooms[0]), &second), 30.0);
        let outcome = Folder::with(&[heard], RATE_HZ).succeed(MEASURE);
        assert_eq!(outcome.stderr.lines().count(), 1, "{}", outcome.stderr);
        let report = outcome.warns("channel 2 (R) runs on a clock of its own").json();
        for (path, (room, ppm)) in paths(&report).iter().zip(rooms.iter().zip([0.0, ppm])) {
            assert_near(number(&path["drift_ppm"]), ppm, 1.0, "drift");
            assert_near(number(&path["arrival_ms"]), 0.0, 0.2, "arrival");
            assert_bands(path, &mean_squares_db(room, RATE_HZ), 50.0..=16_000.0, 0.5);
        }
        assert!(report["setup"][1]["add_delay_ms"].is_null());
    }
}
