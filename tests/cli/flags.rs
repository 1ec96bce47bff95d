//! Refusals and help.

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
        ("--channels 5.2", "or one of mono, stereo, 3.0, 2.1, quad"),
        ("--channel lfe", "--channel \"lfe\": expected all or one of L R; a layout such as"),
        ("--channels 12 --channel left", "expected all or one of 1 to 12"),
        ("--duration 1.5frames", "expected whole frames"),
        ("--fade -1", "--fade \"-1\": expected a time of 0 or more"),
        ("--fade-out 1 --loop", "a loop cannot fade"),
        ("--bit-depth 8", "expected one of f32, s24, s16"),
        ("--full-band maybe", "unexpected argument 'maybe'"),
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

#[cfg(target_os = "linux")]
#[test]
fn play_says_that_there_is_no_sound_device_and_exits_with_1() {
    let outcome = Shell::new().run("play --duration 1");
    assert_eq!((outcome.code, outcome.stderr.lines().count()), (Some(1), 1));
    assert!(
        outcome.stderr.starts_with("error: cannot play: no sound device"),
        "{}",
        outcome.stderr
    );
}

#[test]
fn the_examples_in_the_help_work() {
    let shell = Shell::new();
    let help = shell.text("--help");
    let examples = help.lines().filter_map(|line| line.strip_prefix("  noisewright render "));
    let examples: Vec<_> = examples.map(|line| line.split('|').next().unwrap()).collect();
    assert!(examples.len() >= 3);
    for example in examples {
        let report = shell.succeed(&format!("render {example} --duration 41")).stderr;
        assert!(report.contains("RMS") && !report.contains("warning"), "{example}: {report}");
    }
}

#[test]
fn list_help_and_completions_know_the_types_and_flags() {
    let shell = Shell::new();
    let completions = ["bash", "zsh", "fish"].map(|name| format!("completions {name}"));
    for arguments in completions.iter().map(String::as_str).chain(["list", "render --help"]) {
        let text = shell.text(arguments);
        assert!(text.contains("motion-depth") && !text.contains("detect-low"), "{arguments}");
        assert!(text.contains("7.1.4"), "{arguments}");
        for word in ["fade-out", "lowpass", "bit-depth", "quiet"] {
            assert!(text.contains(word) || arguments == "list", "{arguments}: {word}");
        }
        for noise in NoiseType::ALL {
            assert!(text.contains(&noise.to_string()), "{arguments}: {noise}");
        }
    }
}

#[test]
fn list_takes_a_topic_and_the_short_help_fits_a_screen() {
    let shell = Shell::new();
    let topics = ["types", "parameters", "layouts", "curves", "presets"];
    assert_eq!(topics.map(|it| shell.text(&format!("list {it}"))).join("\n"), shell.text("list"));
    assert_eq!(shell.run("list speakers").code, Some(2));
    for command in ["-h", "render -h", "play -h", "analyse -h", "measure -h", "match -h"] {
        assert!(shell.text(command).lines().count() <= 24, "{command}");
    }
}

#[test]
fn completions_offer_names_that_work_and_files_too() {
    let shell = Shell::new();
    for (name, files) in [("bash", "-o default"), ("zsh", "{_files; compadd"), ("fish", "-r -F -a")]
    {
        let script = shell.text(&format!("completions {name}"));
        assert!(["line-up-ebu", "cta-426", files].iter().all(|it| script.contains(it)), "{name}");
    }
    let script = shell.text("completions zsh");
    let presets = script.split_once("{_files; compadd ").unwrap().1.split_once('}').unwrap().0;
    for preset in presets.split(' ') {
        shell.succeed(&format!("render - --duration 1frames --preset {preset}"));
    }
}
