//! Saved state comes back whole, and damaged state cannot hurt.

use serde_json::{Value, json};

use crate::host::*;
use crate::measure::*;

/// The framework stores a length of eight bytes, then JSON.
pub fn unpack(bytes: &[u8]) -> Value {
    serde_json::from_slice(&bytes[8..]).unwrap()
}

pub fn pack(json: &str) -> Vec<u8> {
    [&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat()
}

pub fn texts(host: &mut Host) -> Vec<String> {
    let keys: Vec<_> = host.parameters.iter().map(|parameter| parameter.key.clone()).collect();
    keys.iter().map(|key| format!("{key} = {}", host.text(key))).collect()
}

#[test]
fn every_parameter_survives_and_saves_again_to_the_same_bytes() {
    for plugin in [INSTRUMENT, EFFECT] {
        let mut host = Host::playing(plugin, "", STEREO);
        let far_from_default = |(index, parameter): (usize, &Parameter)| {
            (
                0,
                Event::Raw(
                    index,
                    parameter.max
                        * if parameter.default > parameter.max / 2.0 { 0.13 } else { 0.87 },
                ),
            )
        };
        let events: Vec<_> = host.parameters.iter().enumerate().map(far_from_default).collect();
        host.run(1, &events);
        let (saved, mut other) = (host.save(), Host::new(plugin));
        assert!(
            texts(&mut other).iter().zip(texts(&mut host)).all(|(default, set)| *default != set)
        );
        assert!(other.load(&saved));
        assert_eq!(texts(&mut other), texts(&mut host));
        assert_eq!(other.save(), saved);
        assert_eq!(unpack(&saved)["fields"]["format"], "1");
    }
}

#[test]
fn the_auto_seed_is_saved_whenever_it_may_sound() {
    let auto_seed =
        |host: &mut Host| unpack(&host.save())["fields"]["auto_seed"].as_str().map(String::from);
    assert_eq!(auto_seed(&mut Host::playing(INSTRUMENT, "seed=5", STEREO)), None);

    let mut host = Host::playing(INSTRUMENT, "seed=auto", STEREO);
    let seed = auto_seed(&mut host).unwrap();
    let out = host.left(1000, &[(900, set("seed=5"))]);
    assert!(out[..900] == mono(&format!("seed={seed}"), RATE_HZ, 900));
    assert_eq!(auto_seed(&mut host), Some(seed));
}

#[test]
fn values_out_of_range_or_of_the_wrong_kind_become_defaults() {
    let damage = [
        ("level", r#"{"f32": 1e6}"#),
        ("level", r#"{"f32": 1e39}"#),
        ("level", r#"{"f32": -0.1}"#),
        ("level", r#"{"i32": 1}"#),
        ("type", r#"{"i32": 19}"#),
        ("type", r#"{"i32": -1}"#),
        ("type", r#"{"string": "purple"}"#),
        ("trigger", r#"{"i32": 3}"#),
        ("octaves", r#"{"i32": 0}"#),
        ("sync", r#"{"f32": 0.0}"#),
        ("unheard_of", r#"{"bool": true}"#),
    ];
    let clean = Host::playing(INSTRUMENT, "", STEREO).save();
    for (key, value) in damage {
        let mut state = unpack(&clean);
        state["params"][key] = json!("damage");
        let mut host = Host::playing(INSTRUMENT, "type=white level=0 sync=off", STEREO);
        assert!(
            host.load(&pack(&state.to_string().replace(r#""damage""#, value))),
            "{key}: {value}"
        );
        assert_eq!(host.save(), clean, "{key}: {value}");
        assert!(host.left(1000, &[]) == mono("", RATE_HZ, 1000), "{key}: {value}");
    }
}

#[test]
fn what_the_state_omits_is_at_its_default() {
    let mut host = Host::playing(EFFECT, "type=dust level=-3 mode=add", STEREO);
    assert!(host.load(&pack(r#"{"version": "", "params": {}, "fields": {"auto_seed": "0"}}"#)));
    assert_eq!(texts(&mut host), texts(&mut Host::new(EFFECT)));
    assert_near(rms_db(&host.left(480_000, &[])), LEVEL_DB, 0.5, "pink");
}

#[test]
fn state_that_cannot_be_read_is_refused_and_changes_nothing() {
    let mut host = Host::playing(INSTRUMENT, "type=dust", STEREO);
    let saved = host.save();
    for bytes in [&[][..], &saved[..5], &saved[..saved.len() / 2], &[0xFF; 64], &pack("[]")] {
        assert!(!host.load(bytes));
        assert_eq!(host.save(), saved);
    }
}

#[test]
fn state_loaded_during_playback_fades_in_on_the_timeline() {
    let saved = Host::playing(INSTRUMENT, "type=perlin rate=13 level=-26", STEREO).save();
    let mut host = Host::playing(INSTRUMENT, "type=perlin rate=5", STEREO);
    let mut out = host.left(48_000, &[]);
    assert!(host.load(&saved));
    out.extend(host.left(4800, &[]));
    assert!(out.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.002));
    assert!(out[49_000..] == mono("type=perlin rate=13 level=-26", RATE_HZ, 52_800)[49_000..]);
}

#[test]
fn the_editors_size_is_kept() {
    let mut host = Host::new(INSTRUMENT);
    let mut state = unpack(&host.save());
    state["fields"]["editor_size"] = json!("1000x640");
    assert!(host.load(&pack(&state.to_string())));
    assert_eq!(unpack(&host.save()), state);
}
