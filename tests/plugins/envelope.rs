//! Drums and leads: decay, short notes, retrigger, bend, sweep and duck.

use noisewright::NoiseType;

use crate::host::Event::{Controller, Midi, Off, On};
use crate::host::*;
use crate::measure::*;
use crate::state::{pack, unpack};

const BLOCKS: [usize; 3] = [1, 97, 1024];
/// Each sample is at the level, so the output's magnitude is the envelope.
const STEADY: &str = "type=white distribution=binary level=0 trigger=note";

/// The left channel, which must be the same at every block size.
fn played(text: &str, frames: usize, events: &[(usize, Event)]) -> Vec<f32> {
    let [first, rest @ ..] = BLOCKS.map(|block_frames| {
        Host::playing(INSTRUMENT, text, Setup { block_frames, ..STEREO }).left(frames, events)
    });
    assert!(rest.iter().all(|out| *out == first), "{text}");
    first
}

fn envelope(text: &str, events: &[(usize, Event)]) -> Vec<f64> {
    let out = played(&format!("{STEADY} {text}"), 12_000, events);
    out.iter().map(|sample| sample.abs().into()).collect()
}

/// The middle of the spectrum, on a log scale.
fn centre_hz(samples: &[f32]) -> f64 {
    let spectrum = Spectrum::of(samples, RATE_HZ, 2048);
    let sum = |weight: fn(f64) -> f64| -> f64 {
        spectrum.band(50.0, 20e3).map(|(hz, power)| weight(hz) * power).sum()
    };
    (sum(f64::ln) / sum(|_| 1.0)).exp()
}

#[test]
fn the_decay_runs_from_the_top_of_the_attack_to_the_sustain() {
    for sustain in [0.0, 0.4] {
        let text = format!("attack=10 decay=100 release=50 sustain={}", sustain * 100.0);
        let gains = envelope(&text, &[(37, On(60, 0.5)), (9001, Off(None))]);
        assert_near(gains[37 + 479], 0.5, 1e-4, "the top");
        assert_near(gains[517 + 2399], 0.5 * (sustain + (1.0 - sustain) / 8.0), 1e-4, "half way");
        assert!(gains[517..517 + 4700].windows(2).all(|pair| pair[1] < pair[0]));
        assert!(
            gains[517 + 4800..9001]
                .iter()
                .all(|gain| (gain - 0.5 * sustain).abs() <= sustain * 1e-5)
        );
        assert_near(gains[9001 + 1199], 0.5 * sustain / 8.0, 1e-4, "half the release");
    }
}

#[test]
fn a_release_starts_where_the_decay_has_got_to_and_a_new_sustain_glides() {
    let released = [(0, On(60, 1.0)), (1001, Off(None))];
    let raised = [(0, On(60, 1.0)), (6001, set("sustain=90"))];
    for events in [released, raised] {
        let gains = envelope("attack=0 decay=100 sustain=20", &events);
        assert!(gains.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.003), "{events:?}");
    }
}

#[test]
fn a_second_note_attacks_again_only_under_a_decay_or_retrigger() {
    let notes = [(3, On(60, 1.0)), (5003, On(64, 1.0))];
    assert!(envelope("attack=20", &notes)[1000..].iter().all(|&gain| gain > 0.9999));
    let again = envelope("attack=20 decay=50 sustain=25", &notes);
    assert_near(again[5002], 0.25, 1e-4, "the sustain");
    assert_near(again[5003 + 479], 0.625, 1e-3, "half way up from there");
    assert_near(again[5003 + 959], 1.0, 1e-4, "the top");
    assert_near(envelope("attack=20 retrigger=on", &notes)[5003 + 719], 0.75, 1e-3, "from silence");
}

#[test]
fn the_shortest_notes_peak_as_high_as_a_long_one() {
    for attack_ms in [0, 1, 5, 10] {
        for text in [format!("attack={attack_ms}"), format!("attack={attack_ms} sustain=0")] {
            let peak_db = |frames: usize| {
                let events = [(41, On(60, 1.0)), (41 + frames, Off(Some(60)))];
                Stats::of(&played(&format!("{STEADY} {text}"), 6000, &events)).peak_db()
            };
            [0, 1, 25]
                .into_iter()
                .for_each(|frames| assert_near(peak_db(frames), peak_db(5000), 0.1, &text));
        }
    }
    let chord = [(9, On(60, 1.0)), (9, On(64, 0.8)), (9, Off(Some(60))), (9, Off(Some(64)))];
    let gains = envelope("attack=5", &chord);
    assert_near(gains.iter().copied().fold(0.0, f64::max), 0.8, 0.01, "a chord");
    assert_eq!(gains[11_999], 0.0);
}

#[test]
fn retriggered_notes_play_the_noise_from_its_start_however_soon_they_follow() {
    let slow = [
        "type=brown low_cut=15 high_cut=90 steepness=48 resonance=70 width=50",
        "band=pass band_centre=100 band_width=1/3",
        "sway=12 sway_rate=9 high_cut=2k grains=2k grain_ring=300 pulse=25",
        "grains=2k grain_mix=60 grain_pitch=900 grain_spread=80",
    ];
    let types = NoiseType::ALL.iter().map(|noise| format!("type={noise}"));
    for text in types.chain(slow.map(String::from)) {
        let notes = [(7, On(60, 1.0)), (1007, Off(None)), (1008, On(61, 1.0)), (2008, On(62, 1.0))];
        let gated = format!("{text} trigger=note retrigger=on attack=0 release=0");
        let (out, expected) = (played(&gated, 3008, &notes), mono(&text, RATE_HZ, 1000));
        assert!(out[7..1007] == out[1008..2008], "{text}");
        assert_nulls(&out[7..1007], &expected, &text);
        assert!(out[2008 + 480..] == out[7 + 480..1007], "{text}: after the crossfade");
    }
}

#[test]
fn equal_notes_are_equal_under_key_tracking_and_a_sweep_and_after_a_change() {
    let text = "low_cut=30 high_cut=900 resonance=50 trigger=note retrigger=on key_track=on \
        sweep=3 attack=1 decay=20 sustain=0 release=20";
    let mut host = Host::playing(INSTRUMENT, text, STEREO);
    host.run(96_000, &[(5, set("low_cut=40"))]);
    let notes: Vec<_> =
        (0..).zip([50, 80, 50]).map(|(at, key)| (at * 1501, On(key, 1.0))).collect();
    let out = host.left(3 * 1501, &notes);
    assert!(
        peak(&out[..1501]) > 0.01 && out[..1501] == out[3002..] && out[..1501] != out[1501..3002]
    );
}

#[test]
fn pitch_bend_reaches_as_far_as_it_is_set_to() {
    let (down, centre, up) = (Midi([0xE0, 0, 0]), Midi([0xE0, 0, 64]), Midi([0xE0, 127, 127]));
    for plugin in INSTRUMENTS {
        let steps = |text: &str, events: &[Event]| {
            let text = format!("type=sample-hold rate=1k trigger=note {text}");
            let events = [On(69, 1.0)].into_iter().chain(events.iter().cloned());
            let events: Vec<_> = (3..).step_by(131).zip(events).collect();
            let out = Host::playing(plugin, &text, STEREO).left(50_000, &events);
            out[2000..].windows(2).filter(|pair| pair[0] != pair[1]).count() as f64
        };
        for (text, events, semitones) in [
            ("key_track=on", vec![up.clone()], 2.0),
            ("key_track=on bend=24", vec![down.clone()], -24.0),
            ("key_track=on bend=48", vec![up.clone(), centre.clone()], 0.0),
            ("key_track=on bend=12", vec![up.clone(), Controller(121, 0)], 0.0),
            ("bend=12", vec![up.clone()], 0.0),
        ] {
            assert_near(steps(text, &events), 1000.0 * (semitones / 12.0_f64).exp2(), 1.0, text);
        }
    }
}

#[test]
fn state_of_format_1_has_no_bend() {
    let mut host = Host::new(INSTRUMENT);
    let mut state = unpack(&host.save());
    assert!(host.load(&pack(include_str!("../fixtures/format-1/instrument.json"))));
    assert_eq!(host.text("bend"), "0 st");
    state["params"].as_object_mut().unwrap().remove("bend");
    assert!(host.load(&pack(&state.to_string())));
    assert_eq!(host.text("bend"), "2 st");
}

#[test]
fn the_envelope_sweeps_the_filters_and_the_level_holds() {
    for filter in
        ["band=pass band_centre=2k band_width=1", "low_cut=1414 high_cut=2828 steepness=48"]
    {
        for (octaves, sustain) in [(2.0, 1.0), (-3.0, 1.0), (2.0, 0.5)] {
            let text = format!(
                "{filter} trigger=note sweep={octaves} decay=10 sustain={}",
                sustain * 100.0
            );
            let out = Host::playing(INSTRUMENT, &text, STEREO).left(200_000, &[(33, On(60, 0.5))]);
            let expected_hz = 2000.0 * f64::exp2(octaves * sustain);
            assert_near((centre_hz(&out[8000..]) / expected_hz).log2(), 0.0, 0.05, &text);
            assert_near(
                rms_db(&out[8000..]),
                LEVEL_DB + power_db(0.25 * sustain * sustain),
                0.3,
                &text,
            );
        }
    }
    // It has fallen back with the decay, within a few milliseconds.
    let text = "type=white high_cut=200 trigger=note attack=0 decay=100 sustain=1 sweep=6";
    let out = played(text, 9000, &[(5, On(60, 1.0))]);
    let crossings = |part: &[f32]| part.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count();
    assert!(crossings(&out[50..290]) > 40 && crossings(&out[4000..4240]) < 5);
}

#[test]
fn the_noise_ducks_in_the_attack_time_and_returns_in_the_release_time() {
    let burst = |peak: f32| (0..9600).map(move |frame| peak * (frame as f32 / 200.0).cos());
    let input: Vec<_> = burst(0.09).take(1001).chain(burst(0.11)).chain([0.0; 9600]).collect();
    for block_frames in BLOCKS {
        let text = format!("{STEADY} trigger=always duck=-20 attack=10 release=50");
        let mut host = Host::playing(EFFECT, &text, Setup { block_frames, ..STEREO });
        let out = host.run_on(&input, &[]).remove(0);
        let gain = |frame: usize| f64::from(out[frame].abs());
        assert_near(gain(1000), 1.0, 1e-5, "under the threshold");
        assert_near(gain(1001 + 239), 0.5, 1e-3, "half way down");
        assert_eq!(peak(&out[1001 + 481..10_601]), 0.0);
        let back = 10_601 + out[10_601..].iter().position(|&sample| sample != 0.0).unwrap();
        assert!(back <= 10_601 + 1200);
        assert_near(gain(back + 1199), 0.5, 1e-3, "half way up");
        assert_near(gain(back + 2400), 1.0, 1e-5, "back");
    }
}
