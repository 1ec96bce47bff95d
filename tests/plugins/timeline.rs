//! The lock to the host's timeline, in hosts that behave and hosts that do not.

use noisewright::NoiseType;

use crate::host::*;
use crate::measure::*;

const FADE_FRAMES: usize = 480;

fn expected(text: &str, start: i64, frames: usize) -> Vec<f32> {
    render(text, RATE_HZ, 1, start, frames).remove(0)
}

#[test]
fn the_start_the_middle_and_the_reopened_project_all_null() {
    for noise in NoiseType::ALL {
        let mut first = Host::new(INSTRUMENT);
        first.set(&format!("type={noise}"));
        first.start(STEREO);
        let through = first.run(100_000, &[]);

        let mut reopened = Host::new(INSTRUMENT);
        assert!(reopened.load(&first.save()));
        reopened.start(STEREO);
        assert!(reopened.run(100_000, &[]) == through, "{noise}, seed {}", first.text("seed"));

        first.start(STEREO);
        first.position = Some(77_777);
        for (middle, through) in first.run(20_000, &[]).iter().zip(&through) {
            assert_nulls(middle, &through[77_777..][..20_000], noise);
        }
    }
}

#[test]
fn two_new_instances_sum_to_plus_3_db() {
    // One pair in a million draws the same seed, so the best of two pairs counts.
    let gain_db = |()| {
        let [a, b] = [(); 2].map(|()| {
            let mut host = Host::new(INSTRUMENT);
            host.start(STEREO);
            host.left(480_000, &[])
        });
        rms_db(&a.iter().zip(&b).map(|(a, b)| a + b).collect::<Vec<_>>()) - LEVEL_DB
    };
    assert_near(gain_db(()).min(gain_db(())), 3.01, 0.3, "the sum");
}

#[test]
fn a_loop_is_exact_after_its_crossfade_for_every_type() {
    for noise in NoiseType::ALL {
        let text = format!("type={noise}");
        let mut host = Host::playing(INSTRUMENT, &text, STEREO);
        host.run(6400, &[]);
        for start in [1_000_003, -9600, 6 * 86_400 * 48_000] {
            host.position = Some(start);
            let out = host.left(6400, &[]);
            assert_nulls(&out[FADE_FRAMES..], &expected(&text, start, 6400)[FADE_FRAMES..], noise);
        }
    }
}

#[test]
fn a_jump_neither_clicks_nor_dips() {
    let mut host = Host::playing(INSTRUMENT, "type=perlin rate=20", STEREO);
    let (mut smooth, mut fades) = (Vec::new(), Stats::default());
    let mut white = Host::playing(INSTRUMENT, "type=white", STEREO);
    for jump in 0..200 {
        (host.position, white.position) = (Some(jump * 100_003), Some(jump * 100_003));
        smooth.extend(host.left(640, &[]));
        fades.add(&white.left(640, &[])[200..280]);
    }
    assert!(smooth.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.003));
    assert_near(fades.rms_db(), LEVEL_DB, 0.2, "the middle of the crossfade");
}

#[test]
fn a_jump_that_costs_too_much_converges_live_and_is_exact_offline() {
    let text = "type=brown low_cut=15 resonance=70";
    let exact = expected(text, 500_000, 400_000);
    let jump = |is_offline| {
        let mut host = Host::playing(INSTRUMENT, text, Setup { is_offline, ..STEREO });
        host.run(1280, &[]);
        host.position = Some(500_000);
        host.left(400_000, &[])
    };
    let live = jump(false);
    assert!(null_db(&live[FADE_FRAMES..4800], &exact[FADE_FRAMES..4800]) > NULL_DB);
    assert_nulls(&live[350_000..], &exact[350_000..], "live");
    assert_nulls(&jump(true)[FADE_FRAMES..], &exact[FADE_FRAMES..], "offline");
}

#[test]
fn a_bounce_is_exact_from_its_first_frame_whatever_ran_before() {
    let mut host = Host::playing(INSTRUMENT, "", Setup { is_offline: true, ..STEREO });
    host.is_playing = false;
    host.run(777, &[]);
    host.is_playing = true;
    assert!(host.left(2000, &[]) == expected("", 0, 2000));
}

#[test]
fn pre_roll_runs_into_the_song() {
    let mut host = Host::playing(INSTRUMENT, "", STEREO);
    host.position = Some(-4000);
    assert_nulls(&host.left(8000, &[])[4000..], &expected("", 0, 4000), "from 0");
}

#[test]
fn positions_that_jitter_are_not_jumps() {
    let mut host = Host::playing(INSTRUMENT, "", STEREO);
    let mut out = Vec::new();
    for (block, error) in (0..50).zip([0, 2, -2, 1, -1].into_iter().cycle()) {
        host.position = Some(block * 128 + error);
        out.extend(host.left(128, &[]));
    }
    assert!(out == expected("", 0, 6400));
}

#[test]
fn the_noise_runs_on_when_the_timeline_does_not() {
    let cases = [
        ("", false, [Some(0), Some(90_000)]),
        ("", true, [Some(0), Some(0)]),
        ("", true, [None, None]),
        ("sync=off", true, [Some(5000), Some(90_000)]),
    ];
    for (text, is_playing, positions) in cases {
        let mut host = Host::playing(INSTRUMENT, text, STEREO);
        host.is_playing = is_playing;
        let mut out = Vec::new();
        for position in positions.into_iter().cycle().take(20) {
            host.position = position;
            out.extend(host.left(128, &[]));
        }
        assert!(out == expected("", 0, 2560), "{text} {is_playing} {positions:?}");
    }
}

#[test]
fn pressing_play_or_turning_sync_on_locks_the_noise() {
    let mut host = Host::playing(INSTRUMENT, "", STEREO);
    host.is_playing = false;
    host.run(3000, &[]);
    host.is_playing = true;
    assert_nulls(&host.left(2000, &[])[FADE_FRAMES..], &expected("", 480, 1520), "play");

    host.position = Some(50_000);
    let out = host.left(4000, &[(0, set("sync=off")), (1000, set("sync=on"))]);
    assert_nulls(&out[1480..], &expected("", 51_480, 2520), "sync");
}

#[test]
fn blocks_that_events_split_stay_on_the_timeline() {
    for has_tempo in [true, false] {
        let mut host = Host::playing(INSTRUMENT, "", Setup { block_frames: 512, ..STEREO });
        host.has_tempo = has_tempo;
        let idle = || set("chaos=1.7");
        let events = [
            (100, idle()),
            (300, idle()),
            (700, Event::Transport),
            (800, idle()),
            (1100, Event::Transport),
            (1300, Event::Transport),
            (1600, idle()),
            (1700, Event::Transport),
        ];
        assert!(host.left(4000, &events) == expected("", 0, 4000), "tempo: {has_tempo}");
    }
}

#[test]
fn a_reset_starts_afresh_at_the_set_values() {
    let mut host = Host::playing(INSTRUMENT, "type=white level=-3 trigger=note", STEREO);
    host.run(1000, &[(0, Event::On(60, 1.0)), (999, set("type=brown level=-30 trigger=always"))]);
    host.reset();
    host.position = Some(0);
    assert!(host.left(1000, &[]) == expected("type=brown level=-30", 0, 1000));
}
