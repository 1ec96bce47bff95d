//! Refusals, warnings and help.

use std::fs;

use noisewright::NoiseType;

use crate::shell::Shell;

#[test]
fn a_bad_flag_exits_with_2_and_one_line_and_leaves_the_file_alone() {
    let shell = Shell::new();
    fs::write(shell.path("a.wav"), "precious").unwrap();
    for (flags, message) in [
        ("--level 6", "--level \"6\": expected -144 dB to 0 dB"),
        ("--level nan", "--level \"nan\": expected"),
        ("--level", "a value is required for '--level"),
        ("--type green", "--type \"green\": expected one of white, pink"),
        ("--rate 48000", "0.01 Hz to 20 kHz; for the file's sample rate use --sample-rate"),
        ("--low-cut 1,000", "--low-cut \"1,000\": the comma could mean two things"),
        ("--duration 0", "--duration \"0\": expected at least one frame"),
        ("--duration -5", "--duration \"-5\": expected at least one frame"),
        ("--duration 169h", "--duration \"169h\": expected a time of up to 7 days"),
        ("--start soon", "--start \"soon\": expected a time"),
        ("--sample-rate 7999", "--sample-rate \"7999\": expected a whole number from 8000"),
        ("--channels 0", "--channels \"0\": expected 1 to 64"),
        ("--channels 65", "--channels \"65\": expected 1 to 64"),
        ("--channel 3", "--channel \"3\": expected all or 1 to 2"),
        ("--format mp3", "--format \"mp3\": expected one of f32, s24, s16"),
        ("--seed 1000000", "--seed \"1000000\": expected auto or 1 to 999999"),
        ("--preset snow", "no preset or file is named \"snow\""),
        ("--levle -20", "a similar argument exists: '--level'"),
        ("--trigger note", "unexpected argument '--trigger'"),
        ("b.wav", "unexpected argument 'b.wav'"),
    ] {
        let outcome = shell.run(&format!("render a.wav --force {flags}"));
        assert_eq!((outcome.code, outcome.stderr.lines().count()), (Some(2), 1), "{flags}");
        assert!(outcome.stderr.contains(message), "{flags}: {}", outcome.stderr);
        assert!(outcome.stdout.is_empty());
        assert_eq!(shell.file_names(), ["a.wav"]);
        assert_eq!(fs::read(shell.path("a.wav")).unwrap(), b"precious");
    }
}

#[test]
fn values_are_read_as_people_type_them() {
    let shell = Shell::new();
    let render = |flags| shell.render(&format!("--duration 0.1 {flags}")).channels;
    let plain = render("--type brown --level=-18 --low-cut 1500 --width 50 --full-band on");
    assert!(plain == render("--type Red --level −18dB --low-cut 1,5k --width 50% --full-band"));
    assert!(plain != render("--type brown --level -18 --low-cut 1500"));
}

#[test]
fn what_is_probably_a_mistake_draws_a_warning() {
    let shell = Shell::new();
    for (flags, warning) in [
        ("--density 5", "--density has no effect on pink"),
        ("--type perlin --motion-depth 5", "--motion-depth has no effect on perlin"),
        ("--rate 16000", "use --sample-rate"),
        ("--format s16 --level -90", "s16 is too coarse"),
        ("--format s16 --level -144", "every sample is zero"),
        ("--preset riser", "only a plugin can use: trigger"),
    ] {
        let report = shell.render(&format!("--duration 0.1 {flags}")).report;
        let is_it = |line: &str| line.starts_with("warning: ") && line.contains(warning);
        assert!(report.lines().any(is_it), "{flags}: {report}");
    }
    assert!(shell.succeed("render a.mp3 --duration 0.1").stderr.contains("the file is WAV"));
    assert!(!shell.render("--type dust --density 50 --duration 1").report.contains("warning"));
}

#[test]
fn the_examples_in_the_help_work() {
    let shell = Shell::new();
    let help = shell.text("--help");
    let examples = help.lines().filter_map(|line| line.strip_prefix("  noisewright "));
    let examples: Vec<_> = examples.map(|line| line.split('|').next().unwrap()).collect();
    assert!(examples.len() >= 3);
    for example in examples {
        let report = shell.succeed(&format!("{example} --duration 1")).stderr;
        assert!(report.contains("RMS") && !report.contains("warning"), "{example}: {report}");
    }
}

#[test]
fn list_help_and_completions_know_the_types_and_flags() {
    let shell = Shell::new();
    let completions = ["bash", "zsh", "fish"].map(|name| format!("completions {name}"));
    for arguments in completions.iter().map(String::as_str).chain(["list", "render --help"]) {
        let text = shell.text(arguments);
        assert!(text.contains("motion-depth") && !text.contains("key-track"), "{arguments}");
        for noise in NoiseType::ALL {
            assert!(text.contains(&noise.to_string()), "{arguments}: {noise}");
        }
    }
}
