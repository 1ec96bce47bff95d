//! The worst block after each kind of event, through the CLAP wrapper: stereo, 128 frames, 48 kHz.
//!
//! Each figure is the median of several tries, as a share of the block's length.

#[allow(dead_code, unused_imports)]
#[path = "../tests/plugins/host/mod.rs"]
mod host;
#[path = "../tests/measure/mod.rs"]
mod measure;
mod sounds;

use std::time::{Duration, Instant};

use host::{Call, EFFECT, Host, Message, STEREO, Transport};
use noisewright::Curve;
use serde_json::{Value, json};
use sounds::{BLOCK_FRAMES, HEAVIEST, RATE_HZ, is_wanted, median};

const TRIES: u32 = 9;
/// Longer than a curve's filter takes to come round to its heaviest block.
const BLOCKS: usize = 128;
/// For a period's table, which is designed on another thread.
const DESIGN_TIME: Duration = Duration::from_millis(1200);

type Messages = Vec<(u32, Message)>;

fn block_percent(host: &mut Host, messages: Messages) -> f64 {
    let [mut inputs, mut outputs] = [[[0.0; BLOCK_FRAMES]; 2]; 2];
    let position = host.position.unwrap_or(0);
    let call = Call {
        inputs: vec![inputs.iter_mut().map(|it| &mut it[..]).collect()],
        outputs: vec![outputs.iter_mut().map(|it| &mut it[..]).collect()],
        frames: BLOCK_FRAMES,
        messages,
        transport: Some(Transport {
            is_playing: true,
            position,
            has_tempo: true,
            beats: None,
            music: None,
        }),
    };
    host.position = Some(position + BLOCK_FRAMES as i64);
    let start = Instant::now();
    host.format.process(call);
    100.0 * start.elapsed().as_secs_f64() * RATE_HZ / BLOCK_FRAMES as f64
}

/// `event` gets the number of the try.
fn worst_percent(
    host: &mut Host,
    wait: Duration,
    event: impl Fn(&mut Host, u32) -> Messages,
) -> f64 {
    let tries = (0..TRIES).map(|number| {
        let messages = event(host, number);
        let first = block_percent(host, messages);
        // Asleep, the thread would come back to cold caches and a slow clock.
        let until = Instant::now() + wait;
        while Instant::now() < until {}
        let rest = (1..BLOCKS).map(|_| block_percent(host, Vec::new()));
        [first].into_iter().chain(rest).collect::<Vec<_>>()
    });
    let tries: Vec<_> = tries.collect();
    median(tries.iter().map(|blocks| blocks.iter().copied().fold(0.0, f64::max)).collect())
}

fn value(host: &mut Host, frame: u32, key: &str, text: &str) -> (u32, Message) {
    (frame, Message::Value(host.parameter(key).id, host.parse(key, text).expect(text)))
}

fn report(name: &str, mut host: Host) {
    host.start(STEREO);
    let note = || vec![(0, Message::On { channel: 0, key: 69, velocity: 1.0 })];
    let (now, is_periodic) = (Duration::ZERO, host.text("period").to_lowercase() != "off");
    let start = worst_percent(&mut host, now, |host, _| {
        host.reset();
        note()
    });
    let notes = worst_percent(&mut host, now, |_, _| note());
    let jump = worst_percent(&mut host, now, |host, _| {
        host.position = host.position.map(|position| position + 1_000_003);
        note()
    });
    let wait = if is_periodic { DESIGN_TIME } else { now };
    let switch = worst_percent(&mut host, wait, |host, number| {
        [vec![value(host, 0, "seed", &(number + 1).to_string())], note()].concat()
    });
    let [glide, every_frame] = [1, BLOCK_FRAMES as u32].map(|frames| {
        worst_percent(&mut host, now, |host, number| {
            let depth = |frame| (3 + number % 2 * 4) as f64 + f64::from(frame) / 1000.0;
            (0..frames).map(|it| value(host, it, "motion_depth", &depth(it).to_string())).collect()
        })
    });
    let steady = median((0..1001).map(|_| block_percent(&mut host, Vec::new())).collect());
    let figures = [steady, start, notes, jump, switch, glide, every_frame];
    println!("{name:<26}{}", figures.map(|percent| format!("{percent:>9.3}")).concat());
}

fn with_preset(preset: toml::Table) -> Host {
    let (mut host, mut curve) = (Host::new(EFFECT), json!({}));
    for (key, value) in preset {
        match (key.as_str(), value.as_str()) {
            ("format", _) => {}
            ("curve", Some(name)) => {
                curve["points"] = json!(Curve::built_in(name).unwrap().points())
            }
            ("curve", None) => curve["points"] = json!(value),
            ("tones", _) => curve["tones"] = json!(value),
            (key, text) => {
                let text = text.map_or_else(|| value.to_string(), str::to_owned);
                let (id, value) = (host.parameter(key).id, host.parse(key, &text).expect(&text));
                host.format.set(id, value);
            }
        }
    }
    let mut state: Value = serde_json::from_slice(&host.save()[8..]).unwrap();
    state["fields"]["curve"] = json!(curve.to_string());
    let state = state.to_string();
    assert!(host.load(&[&(state.len() as u64).to_le_bytes(), state.as_bytes()].concat()));
    host
}

fn main() {
    let columns = ["steady", "start", "note", "jump", "seed", "depth", "depth×128"];
    println!("{:<26}{}", "% of the block", columns.map(|name| format!("{name:>9}")).concat());
    let plain = [
        ("pink", ""),
        ("bypassed", "bypass=on"),
        ("lfo on a cut", "high_cut=500 resonance=50 lfo_filter=4"),
        ("lfo on a band", "band=pass lfo_filter=3"),
    ];
    for (name, text) in plain.into_iter().chain(HEAVIEST).filter(|(name, _)| is_wanted(name)) {
        let mut host = Host::new(EFFECT);
        host.set(text);
        report(name, host);
    }
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/presets")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    for path in paths {
        let name = path.file_stem().unwrap().to_string_lossy();
        if is_wanted(&name) {
            report(&name, with_preset(std::fs::read_to_string(&path).unwrap().parse().unwrap()));
        }
    }
}
