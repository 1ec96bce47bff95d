//! Changes land on their sample, take their time in milliseconds, and never click.

use noisewright::NoiseType;

use crate::host::*;
use crate::measure::*;

#[test]
fn a_change_starts_on_its_sample() {
    for (text, change) in [
        ("", "level=-6"),
        ("type=slope", "slope=3"),
        ("high_cut=500", "high_cut=15k"),
        ("type=perlin rate=8k", "rate=20k"),
        ("type=perlin", "rate=9k"),
        ("width=0", "width=99"),
        ("", "bypass=on"),
        ("", "channel=2"),
    ] {
        for frame in [1, 127, 333, 1001] {
            let steady = Host::playing(INSTRUMENT, text, STEREO).left(2000, &[]);
            let changed =
                Host::playing(INSTRUMENT, text, STEREO).left(2000, &[(frame, set(change))]);
            let first = steady.iter().zip(&changed).position(|(a, b)| a != b).unwrap();
            // A new speed shows in the position one frame later.
            let wanted = frame + usize::from(change.starts_with("rate"));
            // A slow path counts from its cell's edge, so its rounding may change on the sample itself.
            let is_rounding =
                text == "type=perlin" && (steady[frame] - changed[frame]).abs() < 1e-6;
            assert!(first == wanted || first == frame && is_rounding, "{change}: {first}");
        }
    }
}

#[test]
fn level_takes_20_ms_at_any_sample_rate_and_block_size() {
    for (rate_hz, block_frames) in [(44_100.0, 4096), (192_000.0, 31)] {
        let setup = Setup { rate_hz, block_frames, is_offline: true, ..STEREO };
        let out = Host::playing(INSTRUMENT, "", setup).left(8000, &[(101, set("level=-30"))]);
        let target = mono("level=-30", rate_hz, 8000);
        let last = out.iter().zip(&target).rposition(|(a, b)| a != b).unwrap();
        assert_near((last - 101) as f64 / rate_hz, 0.02, 0.0001, rate_hz);
    }
}

#[test]
fn a_changed_colour_ends_up_as_if_it_had_always_been_set() {
    for (text, change) in
        [("type=slope", "slope=2.5"), ("", "type=brown"), ("low_cut=50", "low_cut=900")]
    {
        let out = Host::playing(INSTRUMENT, text, STEREO).left(9600, &[(333, set(change))]);
        assert_nulls(
            &out[4800..],
            &mono(&format!("{text} {change}"), RATE_HZ, 9600)[4800..],
            change,
        );
    }
}

#[test]
fn a_change_on_every_sample_keeps_the_level() {
    let sweep = |frame: usize| {
        let phase = (frame as f64 / 3000.0).sin();
        (
            frame,
            set(&format!("slope={:.3} high_cut={:.0}", 3.0 + 3.0 * phase, 9000.0 - 6000.0 * phase)),
        )
    };
    let events: Vec<_> = (0..48_000).map(sweep).collect();
    let out =
        Host::playing(INSTRUMENT, "type=slope slope=3 high_cut=9k", STEREO).left(48_000, &events);
    out.chunks(4800).for_each(|part| assert_near(rms_db(part), LEVEL_DB, 1.0, "during the sweep"));
}

/// A cut between two such signals would be a step of about 0.1, and a short fade would be a corner.
fn assert_no_click(plugin: &str, text: &str, changes: &[String]) {
    let input: Vec<_> =
        (0..2000 * changes.len() + 2000).map(|n| 0.2 * (n as f32 / 300.0).cos()).collect();
    let events: Vec<_> =
        (1..).zip(changes).map(|(n, change)| (n * 2000 - 7, set(change))).collect();
    for out in Host::playing(plugin, text, STEREO).run_on(&input, &events) {
        assert!(peak(&out) > 0.01, "{text}");
        for (frame, x) in out.windows(3).enumerate() {
            let change = &changes[((frame + 9) / 2000).saturating_sub(1).min(changes.len() - 1)];
            let (step, corner) = (x[1] - x[0], x[0] - 2.0 * x[1] + x[2]);
            assert!(
                step.abs() < 0.006 && corner.abs() < 0.001,
                "{text}, {change}: {x:?} at {frame}"
            );
        }
    }
}

fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(String::from).collect()
}

#[test]
fn no_change_of_type_clicks() {
    let types = NoiseType::ALL.iter().chain(NoiseType::ALL.iter().step_by(3));
    let changes: Vec<_> = types.map(|noise| format!("type={noise}")).collect();
    assert_no_click(INSTRUMENT, "high_cut=60 steepness=48", &changes);
}

#[test]
fn no_switch_clicks() {
    let shared = "seed=8 seed=auto seed=9 channel=1 channel=2 channel=all bypass=on bypass=off level=-60 \
        level=-20 width=0 width=100 steepness=24 steepness=48 low_cut=20 low_cut=off resonance=30 \
        resonance=0 full_band=on sync=off sync=on key_track=on trigger=note trigger=transport trigger=always";
    for plugin in [INSTRUMENT, EFFECT] {
        assert_no_click(plugin, "type=brown high_cut=60 steepness=48", &words(shared));
    }
    let rate_types = "base=perlin base=worley base=simplex octaves=1 octaves=3 lacunarity=3 persistence=90 \
        high_cut=500 high_cut=off motion=fm motion_depth=1 motion=pm motion_rate=2 motion=shape motion=off rate=3";
    assert_no_click(INSTRUMENT, "type=fractal rate=8 octaves=2 motion_rate=1", &words(rate_types));
    let effect = "mode=add mode=listen mode=replace mode=listen bypass=on mode=add bypass=off trigger=input \
        trigger=always motion_source=input motion_source=sine";
    assert_no_click(
        EFFECT,
        "type=perlin rate=8 motion=pm motion_rate=1 motion_depth=1",
        &words(effect),
    );
}

#[test]
fn switches_in_quick_succession_do_not_click_and_the_last_one_wins() {
    let text = "type=perlin rate=10";
    let events: Vec<_> = (1..=40).map(|n| (n * 53, set(&format!("seed={n}")))).collect();
    let out = Host::playing(INSTRUMENT, text, STEREO).left(6000, &events);
    assert!(out.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.003));
    assert!(out[3200..] == mono(&format!("{text} seed=40"), RATE_HZ, 6000)[3200..]);
}

#[test]
fn no_change_of_trigger_clicks_even_with_no_attack_or_release() {
    let triggers = ["always", "transport", "note", "input"];
    for (from, to) in triggers.into_iter().flat_map(|from| triggers.map(|to| (from, to))) {
        for has_note in [true, false] {
            let text = format!("type=sample-hold rate=0.01 attack=0 release=0 trigger={from}");
            let note = has_note.then_some((0, Event::On(60, 1.0)));
            let events =
                Vec::from_iter(note.into_iter().chain([(1001, set(&format!("trigger={to}")))]));
            let out = Host::playing(EFFECT, &text, STEREO).run_on(&[0.3; 3000], &events).remove(0);
            let steps: Vec<_> = out.windows(2).map(|pair| pair[1] - pair[0]).collect();
            assert!(peak(&steps) < 0.001, "{from} to {to}: a step of {}", peak(&steps));
        }
    }
}

#[test]
fn no_switch_dips_or_swells_in_its_crossfade() {
    for (text, there, back) in [
        ("type=white", "width=0", "width=100"),
        ("type=white", "width=60", "width=100"),
        ("type=white", "type=violet", "type=white"),
        ("type=blue", "type=pink low_cut=off", "type=blue"),
        ("type=white", "high_cut=3k", "high_cut=off"),
        ("type=pink", "low_cut=5k", "low_cut=off"),
        ("low_cut=2k high_cut=4k", "steepness=48", "steepness=12"),
        ("type=fractal rate=2k persistence=100 lacunarity=1.5", "octaves=1", "octaves=5"),
        ("type=simplex rate=5k", "type=fractal", "type=simplex"),
    ] {
        let changes = [there, back].into_iter().cycle();
        let events: Vec<_> = (0..800).zip(changes).map(|(n, it)| (n * 1024, set(it))).collect();
        let out = Host::playing(INSTRUMENT, text, Setup { block_frames: 1024, ..STEREO })
            .left(800 * 1024, &events);
        let middles: Vec<_> = out.chunks(1024).flat_map(|fade| &fade[200..280]).copied().collect();
        assert_near(rms_db(&middles), LEVEL_DB, 0.5, format!("{text}: {there}"));
    }
}

#[test]
fn a_value_that_is_set_or_loaded_under_modulation_is_kept() {
    let quiet = Host::playing(INSTRUMENT, "level=-60 type=white", STEREO).save();
    for is_loaded in [false, true] {
        let mut host = Host::playing(INSTRUMENT, "", STEREO);
        let [level, noise] = ["level", "type"].map(|key| host.index(key));
        let out = host
            .left(2000, &[(0, Event::Modulate(level, -1.0)), (0, Event::Modulate(noise, -18.0))]);
        assert!(out == mono("level=-144 type=white", RATE_HZ, 2000));
        if is_loaded {
            assert!(host.load(&quiet));
        } else {
            host.call([&[], &[2]], &[], &[(0, set("level=-60 type=white"))]);
        }
        assert_eq!(host.save(), quiet);
        let out =
            host.left(2000, &[(0, Event::Modulate(level, 0.0)), (0, Event::Modulate(noise, 0.0))]);
        assert!(out[1000..] == mono("level=-60 type=white", RATE_HZ, 4000)[3000..]);
    }
}

#[test]
fn vst3_follows_the_line_between_points_at_any_block_size() {
    const FRAMES: usize = 12 * 4096;
    let level_db = |frame: usize| -10.0 - 36.0 * (frame + 1) as f64 / FRAMES as f64;
    let steady = mono("type=white level=-10", RATE_HZ, FRAMES);
    for block_frames in [64, 1024, 4096] {
        let ends = (block_frames - 1..FRAMES).step_by(block_frames);
        let points: Vec<_> = ends.map(|at| (at, set(&format!("level={}", level_db(at))))).collect();
        let setup = Setup { block_frames, ..STEREO };
        let out =
            Host::playing(VST3_INSTRUMENT, "type=white level=-10", setup).left(FRAMES, &points);
        for frame in (4096..FRAMES).step_by(101) {
            let heard_db = -10.0 + 20.0 * f64::from(out[frame] / steady[frame]).log10();
            // Like any change, it arrives 20 ms late.
            assert_near(heard_db, level_db(frame - 960), 0.15, format!("blocks of {block_frames}"));
        }
    }
}

#[test]
fn vst3_draws_no_line_through_a_list_of_options() {
    let change = [(1001, set("type=leaky"))];
    let [clap, vst3] =
        INSTRUMENTS.map(|plugin| Host::playing(plugin, "", STEREO).left(3000, &change));
    assert!(clap == vst3);
}
