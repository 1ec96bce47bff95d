//! Periods and curves, which are designed beside the audio thread.

use std::time::Duration;

use serde_json::json;

use crate::host::*;
use crate::measure::*;
use crate::state::{pack, unpack};

const CURVE: &str = "curve=100:0,1000:-20 tones=50:-12";

pub fn load_curve(host: &mut Host) {
    let mut state = unpack(&host.save());
    let curve = json!({"points": [[100, 0], [1000, -20]], "tones": [[50, -12]]});
    state["fields"]["curve"] = json!(curve.to_string());
    assert!(host.load(&pack(&state.to_string())));
}

#[test]
fn activation_and_bounces_wait_so_they_are_exact() {
    let offline = Setup { is_offline: true, ..STEREO };
    for plugin in [INSTRUMENT, EFFECT] {
        let mut host = Host::playing(plugin, "", offline);
        load_curve(&mut host);
        host.start(offline);
        assert!(host.run(9000, &[]) == render(CURVE, RATE_HZ, 2, 0, 9000));
        let out = host.left(9000, &[(77, set("period=2048"))]);
        let expected = mono(&format!("{CURVE} period=2048"), RATE_HZ, 18_000);
        assert_nulls(&out[600..], &expected[9600..], plugin);
    }
}

#[test]
fn live_the_old_sound_plays_until_the_new_one_is_ready() {
    let mut host = Host::playing(INSTRUMENT, "type=white", STEREO);
    host.run(128, &[]);
    let mut out = host.left(128, &[(0, set("period=1024"))]);
    assert!(out == mono("type=white", RATE_HZ, 256)[128..]);
    let periodic = mono("type=white period=1024", RATE_HZ, 1024);
    let has_arrived = (2..30_000).any(|block| {
        std::thread::sleep(Duration::from_millis(1));
        out = host.left(128, &[]);
        assert_near(rms_db(&out), LEVEL_DB, 2.0, "meanwhile");
        out == periodic[block % 8 * 128..][..128]
    });
    assert!(has_arrived);
}

#[test]
fn a_retriggered_curve_is_exact_live() {
    let mut host =
        Host::playing(INSTRUMENT, "trigger=note retrigger=on attack=0 release=0", STEREO);
    load_curve(&mut host);
    host.start(STEREO);
    let notes = [(5, Event::On(60, 1.0)), (3005, Event::Off(None)), (3100, Event::On(60, 1.0))];
    let (out, expected) = (host.left(6100, &notes), mono(CURVE, RATE_HZ, 3000));
    assert_nulls(&out[5..3005], &expected, "the first note");
    assert_nulls(&out[3100..], &expected, "the second note");
}

#[test]
fn a_curve_reaches_a_playing_plugin() {
    let mut host = Host::playing(INSTRUMENT, "", STEREO);
    host.run(1280, &[]);
    load_curve(&mut host);
    let has_arrived = (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        let expected = render(CURVE, RATE_HZ, 1, host.position.unwrap(), 4800).remove(0);
        let out = host.left(4800, &[]);
        assert_near(rms_db(&out), LEVEL_DB, 6.0, "meanwhile");
        null_db(&out, &expected) < NULL_DB
    });
    assert!(has_arrived);
}
