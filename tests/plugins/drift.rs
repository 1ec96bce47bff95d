//! A transport that runs at another speed, jumps by any amount, or starts a bounce.

use crate::host::*;
use crate::measure::*;

const FADE_FRAMES: usize = 480;
const HALF_SECOND: usize = 24_000;
const DRIFT_FRAMES: usize = 20 * 48_000;
/// Live, there is never time to catch up with this.
const SLOW_TO_SETTLE: &str = "type=brown low_cut=15 resonance=70";

fn expected(text: &str, start: i64, frames: usize) -> Vec<f32> {
    render(text, RATE_HZ, 1, start, frames).remove(0)
}

/// Against the same length of steady pink, so that only chance in the shared bass remains.
fn assert_is_pink(samples: &[f32], what: &str) {
    assert_near(rms_db(samples), LEVEL_DB, 0.3, what);
    let [heard, steady] =
        [samples, &expected("", 0, samples.len())].map(|it| Spectrum::of(it, RATE_HZ, 1 << 14));
    for low_hz in (0..9).map(|octave| 22.0 * f64::from(1 << octave)) {
        let [heard_db, steady_db] = [&heard, &steady].map(|it| it.band_db(low_hz, 2.0 * low_hz));
        assert_near(heard_db, steady_db, 1.0, format!("{what}, from {low_hz} Hz"));
    }
}

#[test]
fn varispeed_keeps_level_and_colour_and_locks_again() {
    let speeds =
        [(0.5, 128), (0.97, 32), (1.001, 128), (1.035, 128), (1.26, 4096), (2.0, 512), (-1.0, 64)];
    for (plugin, (speed, block_frames)) in INSTRUMENTS.into_iter().cycle().zip(speeds) {
        let mut host = Host::playing(plugin, "", Setup { block_frames, ..STEREO });
        host.run(4096, &[]);
        let mut out = Vec::new();
        while out.len() < DRIFT_FRAMES {
            host.position = Some(4096 + (speed * out.len() as f64).round() as i64);
            out.extend(host.left(block_frames, &[]));
        }
        assert_is_pink(&out, &format!("speed {speed}"));
        host.run(HALF_SECOND, &[]);
        let locked = expected("", host.position.unwrap(), 2000);
        // Small blocks leave the deepest bass a little longer to catch up.
        assert!(null_db(&host.left(2000, &[]), &locked) < LEVEL_DB - 60.0, "speed {speed}");
    }
}

#[test]
fn a_speed_that_wobbles_is_drift_too() {
    let mut host = Host::playing(INSTRUMENT, "", STEREO);
    let (mut out, mut position) = (Vec::new(), 0.0);
    for block in 0..DRIFT_FRAMES / 128 {
        host.position = Some(position as i64);
        position += 128.0 * (1.25 + 0.75 * (block as f64 * 1.7).sin());
        out.extend(host.left(128, &[]));
    }
    assert_is_pink(&out, "wobble");
}

#[test]
fn a_tempo_ramp_in_a_host_that_gives_only_beats_keeps_the_colour_and_locks_again() {
    for blocks_a_step in [1, 5] {
        let mut host = Host::playing(INSTRUMENT, "", STEREO);
        let (mut out, mut beats, ramp_blocks) = (Vec::new(), 400.0, DRIFT_FRAMES / 128);
        for block in 0..ramp_blocks + 200 {
            let step = block.min(ramp_blocks) / blocks_a_step * blocks_a_step;
            let tempo_bpm = 100.0 + 60.0 * step as f64 / ramp_blocks as f64;
            host.beats = Some((beats, tempo_bpm));
            beats += 128.0 / RATE_HZ * tempo_bpm / 60.0;
            out.extend(host.left(128, &[]));
        }
        assert_is_pink(&out[..DRIFT_FRAMES], "a ramp");
        let end = (beats / 160.0 * 60.0 * RATE_HZ).round() as i64;
        assert_nulls(&out[out.len() - 1600..], &expected("", end - 1600, 1600), "after the ramp");
    }
}

#[test]
fn a_jump_of_any_size_is_followed() {
    for (plugin, block_frames) in INSTRUMENTS.into_iter().zip([128, 512]) {
        let mut host = Host::playing(plugin, "type=white", Setup { block_frames: 4096, ..STEREO });
        host.setup.block_frames = block_frames;
        host.run(2048, &[]);
        let whole_blocks = (-4..=4).map(|count| count * block_frames as i64);
        for by in whole_blocks.chain([5, -5, 77, -1000, 1 << 33]) {
            let start = host.position.unwrap() + by;
            host.position = Some(start);
            let out = host.left(1024, &[]);
            assert!(
                out[FADE_FRAMES..] == expected("type=white", start, 1024)[FADE_FRAMES..],
                "{plugin}: {by}"
            );
        }
    }
}

#[test]
fn a_loop_point_within_a_block_lands_on_its_frame() {
    let mut host = Host::playing(INSTRUMENT, "", Setup { block_frames: 4096, ..STEREO });
    let out = host.left(8192, &[(1001, Event::Locate(50_000)), (3000, set("chaos=1.7"))]);
    assert!(out[..1001] == expected("", 0, 1001));
    assert_nulls(
        &out[1001 + FADE_FRAMES..],
        &expected("", 50_000, 7191)[FADE_FRAMES..],
        "the loop",
    );
}

#[test]
fn a_loop_during_varispeed_is_followed() {
    let mut host = Host::playing(INSTRUMENT, "type=white", Setup { block_frames: 1024, ..STEREO });
    for block in 0..10 {
        host.position = Some(1_000_000 + block * 1500);
        host.run(1024, &[]);
    }
    host.position = Some(77);
    assert!(host.left(1024, &[])[FADE_FRAMES..] == expected("type=white", 77, 1024)[FADE_FRAMES..]);
}

#[test]
fn automation_in_a_host_whose_position_never_moves_is_no_jump() {
    for plugin in INSTRUMENTS {
        let mut host = Host::playing(plugin, "", STEREO);
        let mut out = Vec::new();
        for chaos in 0..20 {
            host.position = Some(0);
            out.extend(host.left(128, &[(100, set(&format!("chaos=1.{chaos}")))]));
        }
        assert!(out == expected("", 0, 2560), "{plugin}");
    }
}

#[test]
fn a_bounce_is_exact_however_it_is_announced_and_live_playback_is_bounded_afterwards() {
    let live = Setup { block_frames: 32, ..STEREO };
    type Announce = fn(&mut Host, Setup);
    let restart: Announce = |host, setup| host.start(setup);
    let no_restart: Announce = |host, setup| host.format.set_offline(setup.is_offline);
    let set_up_alone: Announce = |host, setup| assert!(host.vst3().set_up(setup));
    let ways = [restart, no_restart].into_iter().flat_map(|way| INSTRUMENTS.map(|it| (it, way)));
    let exact = expected(SLOW_TO_SETTLE, 500_000, 4800);
    for (index, (plugin, announce)) in ways.chain([(VST3_INSTRUMENT, set_up_alone)]).enumerate() {
        let mut host = Host::playing(plugin, SLOW_TO_SETTLE, live);
        // The bounce begins just where live playback has got to, so there is no jump to go by.
        host.position = Some(500_000 - 640);
        host.run(640, &[]);
        announce(&mut host, Setup { is_offline: true, ..live });
        assert!(host.left(4800, &[]) == exact, "way {index}");

        announce(&mut host, live);
        host.position = Some(500_000);
        let after = host.left(4800, &[]);
        assert!(null_db(&after[FADE_FRAMES..], &exact[FADE_FRAMES..]) > NULL_DB, "way {index}");
    }
}
