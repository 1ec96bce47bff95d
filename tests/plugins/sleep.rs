//! An instance stops rendering after a second of silence, and nothing that is heard shows it.

use crate::host::*;
use crate::measure::*;

/// Well past the time that it takes to fall asleep, and within a block of any size.
const WAKE: usize = 100_003;
const END: usize = WAKE + 9600;
/// After the fade-in.
const OPEN: usize = WAKE + 1000;

#[test]
fn the_noise_wakes_on_the_timeline_with_its_filters_settled() {
    // The last two would take too long to wake, and so must stay awake.
    let sounds = [
        "",
        "type=brown high_cut=900 width=50",
        "type=perlin motion=shape",
        "type=crackle",
        "low_cut=10 steepness=48 resonance=100",
        "band=pass band_centre=60 band_width=0.1",
    ];
    for sound in sounds {
        let expected = Host::playing(EFFECT, sound, STEREO).left(END, &[]);
        for (silent, wake) in [
            ("bypass=on", set("bypass=off")),
            ("mute=on", set("mute=off")),
            ("trigger=note attack=0", Event::On(69, 1.0)),
        ] {
            let mut host = Host::playing(EFFECT, &format!("{sound} {silent}"), STEREO);
            let out = host.left(END, &[(WAKE, wake)]);
            assert_eq!(peak(&out[..WAKE]), 0.0);
            assert_nulls(&out[OPEN..], &expected[OPEN..], format!("{sound} {silent}"));
        }
    }
}

#[test]
fn changes_and_jumps_during_sleep_have_the_effect_that_they_have_awake() {
    for (sound, change) in [
        ("type=perlin", set("rate=3k")),
        ("", set("type=brown level=-26")),
        ("high_cut=5k", set("high_cut=300")),
        ("", Event::Locate(5_000_000)),
    ] {
        // One comes long before the noise is heard again, and one with it.
        for frame in [WAKE - 40_000, WAKE] {
            let events = [(frame, change.clone()), (WAKE, set("mute=off"))];
            let [asleep, awake] = ["mute=on", "mute=off"].map(|mute| {
                Host::playing(EFFECT, &format!("{sound} {mute}"), STEREO).left(END, &events)
            });
            assert_nulls(&asleep[OPEN..], &awake[OPEN..], format!("{change:?} at {frame}"));
        }
    }
}

#[test]
fn block_sizes_make_no_difference_around_the_time_of_falling_asleep() {
    for (trigger, gap_frames) in
        [("note", 47_999), ("note", 48_100), ("input", 48_100), ("input", 70_001)]
    {
        let mut input = vec![0.0; gap_frames + 4800];
        input[gap_frames..].fill(0.5);
        let [first, others @ ..] = [128, 37, 4096].map(|block_frames| {
            let setup = Setup { block_frames, ..STEREO };
            let mut host = Host::playing(EFFECT, &format!("trigger={trigger}"), setup);
            host.run_on(&input, &[(gap_frames, Event::On(69, 1.0))])
        });
        assert!(rms_db(&first[0][gap_frames..]) > -35.0);
        assert!(others.iter().all(|other| *other == first), "{trigger} after {gap_frames}");
    }
}

#[test]
fn the_input_passes_a_sleeping_effect_untouched() {
    let input = mono("type=white seed=3", RATE_HZ, END);
    for text in ["bypass=on", "mode=listen low_cut=10", "mode=add trigger=note"] {
        assert!(Host::playing(EFFECT, text, STEREO).run_on(&input, &[])[1] == input, "{text}");
    }
}
