//! Flags and values, as people type them.

use crate::shell::Shell;

#[test]
fn every_spelling_gives_what_the_plain_one_gives() {
    let shell = Shell::new();
    let render = |flags| shell.succeed(&format!("render - --seed 1 -d 0.1 {flags}")).stdout;
    for (typed, plain) in [
        (
            "--type Red --level −18dB --low-cut 1,5k --width 50% -r 96k --full-band",
            "--type brown --level=-18 --low-cut 1500 --width 50 --sample-rate 96000 --full-band on",
        ),
        ("-t blue -l -30 -c 3 -d 0.2", "--type blue --level -30 --channels 3 --duration 0.2"),
        ("-p rain", "--preset rain"),
        ("--colour blue", "--type blue"),
        ("--color blue", "--type blue"),
        ("--highpass 100 --lowpass 2k", "--low-cut 100 --high-cut 2k"),
        ("--band pass --band-center 500", "--band pass --band-centre 500"),
        ("--bit-depth 24", "--format s24"),
        ("--bit-depth 16bit", "--format s16"),
        ("--start 1h30m", "--start 5400"),
        ("--duration 6000frames --start -480samples", "--duration 125ms --start -10ms"),
        ("--channels 6 --mono", "--channels 1"),
        ("--mono --channels Quad", "--channels 4"),
        ("--channels mono", "--channels 1"),
        ("--channel right", "--channel 2"),
        ("--channels 5.1 --channel LFE", "--channels 6 --channel 4"),
        ("--channels 6 --channel sl", "--channels 6 --channel 5"),
        ("--channels 7.1 --channel sl", "--channels 8 --channel 7"),
        ("--channels 7.1.4 --channel tbr", "--channels 7.1.4 --channel 12"),
    ] {
        assert!(render(typed) == render(plain), "{typed}");
        assert!(render(plain) != render(""), "{plain}");
    }
}

#[test]
fn a_switch_may_come_before_the_name_of_the_file() {
    let shell = Shell::new();
    let flags = "--seed 1 -r 96k -d 0.1";
    for (index, switch) in
        ["--full-band", "--full-band on", "--full-band off", ""].iter().enumerate()
    {
        shell.succeed(&format!("render {switch} {index}.raw {flags}"));
    }
    let [bare, on, off, none] = [0, 1, 2, 3].map(|index| shell.bytes(&format!("{index}.raw")));
    assert!(bare == on && off == none && on != off);
    assert!(shell.succeed(&format!("render --full-band - {flags}")).stdout.ends_with(&on));
}

#[test]
fn quiet_keeps_only_the_warnings() {
    let shell = Shell::new();
    assert_eq!(shell.succeed("render a.wav -q -d 1").stderr, "");
    let report = shell.succeed("render a.wav -qf -d 1 --level 0").stderr;
    assert!(report.starts_with("warning: peaks were limited") && report.lines().count() == 1);
}
