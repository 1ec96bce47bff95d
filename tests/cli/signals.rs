//! Loops and summaries of the test signals.

use crate::shell::{Shell, peak_db, rms_db};

#[test]
fn a_loop_is_whole_periods_bursts_or_walks_with_no_crossfade() {
    let shell = Shell::new();
    for (flags, frames) in [
        ("--period 65536", 7 * 65_536),
        ("--period 65536 -d 0.1", 65_536),
        ("--period 1024 -t brown -d 1", 47 * 1024),
        ("--period 1024 -t white --distribution mls -d 1", 47 * 1023),
        ("--pulse 300ms -d 1", 3 * 14_400),
        ("--pulse 300ms -d 1 --start 0.2 --period 1024", 3 * 14_400),
        ("--pulse 300ms -d 2 --walk -c 3", 6 * 14_400),
    ] {
        let looped = shell.render(&format!("{flags} --loop"));
        assert!(
            looped.channels == shell.render(&format!("{flags} -d {frames}frames")).channels,
            "{flags}"
        );
        let says_so = looped.report.contains(&format!("--duration {frames}frames asks for that"));
        assert_eq!(says_so, flags.contains("-d "), "{flags}");
    }
}

#[test]
fn a_loop_that_starts_within_a_burst_keeps_its_gaps_and_joins_smoothly() {
    let shell = Shell::new();
    let flags = "--type brown --pulse 300ms --walk --start 0.1 --duration 1.2";
    let looped = shell.render(&format!("{flags} --loop"));
    let plain = shell.render(flags);
    for (looped, plain) in looped.channels.iter().zip(&plain.channels) {
        assert!(looped.iter().map(|&it| it == 0.0).eq(plain.iter().map(|&it| it == 0.0)));
    }
    let before = shell.render(&format!("{flags} --start 4799frames")).channels[0][0];
    assert!((looped.channels[0][57_599] - before).abs() < 1e-4);
}

#[test]
fn a_loop_keeps_the_crest_that_is_set() {
    let sound = Shell::new().render("--crest 6 --duration 20 --loop");
    assert!((peak_db(sound.samples()) + 14.0).abs() < 0.05);
}

#[test]
fn the_summary_tells_the_files_level_from_that_of_a_burst() {
    let sound = Shell::new().render("-t white --pulse 2s --walk -c 4 -d 8 --weighting a -l -30");
    assert!((sound.reported("RMS") - rms_db(sound.samples())).abs() < 0.0051);
    assert!(
        sound.report.contains("gaps included\nbursts of 1 s every 2 s, on each channel in turn")
    );
    let burst_db = rms_db(sound.channels[1][96_240..143_760].iter().copied());
    assert!((sound.reported("set to -30 dB(A) a channel, RMS") - burst_db).abs() < 0.1);
}
