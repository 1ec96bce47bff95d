//! `--curve`, and curves in presets.

use std::fs;

use noisewright::{Curve, Generator, Settings};

use crate::shell::{Shell, rms_db};

fn generated(curve: &Curve) -> Vec<Vec<f32>> {
    let mut settings = Settings::default();
    settings.seed = Some(1);
    let mut generator = Generator::new(48_000.0, 2, &settings).unwrap();
    generator.set_curve(curve);
    let mut channels = vec![vec![0.0; 4800]; 2];
    generator.render(&mut channels);
    channels
}

#[test]
fn a_name_a_file_and_a_preset_give_the_librarys_samples() {
    let shell = Shell::new();
    fs::write(shell.path("a.csv"), "Hz;dB\r\n100;0\r\n10000;-12,5\r\n").unwrap();
    fs::write(shell.path("a.toml"), "curve = [[100, 0], [10000, -12.5]]\ntones = [[50, -9]]")
        .unwrap();
    let tilt = Curve::new([(100.0, 0.0), (10_000.0, -12.5)]).unwrap();
    let speech = Curve::built_in("speech").unwrap();
    let with_hum = |curve: &Curve| curve.clone().with_tones([(50.0, -9.0)]).unwrap();
    for (flags, curve) in [
        ("--curve speech", speech.clone()),
        ("--curve a.csv", tilt.clone()),
        ("--curve a.toml", with_hum(&tilt)),
        ("--preset a.toml", with_hum(&tilt)),
        ("--preset a.toml --curve Speech", with_hum(&speech)),
        ("--preset a.toml --curve off", Curve::default()),
    ] {
        assert!(shell.render(&format!("-d 0.1 {flags}")).channels == generated(&curve), "{flags}");
    }
    assert!(generated(&tilt) != generated(&speech));

    // The rendered file holds the points themselves.
    shell.succeed("render a.flac --seed 1 -d 0.1 --curve a.csv");
    fs::remove_file(shell.path("a.csv")).unwrap();
    assert!(shell.render("--preset a.flac").channels == generated(&tilt));
}

#[test]
fn a_bad_curve_is_refused_by_file_and_line_and_nothing_is_written() {
    let shell = Shell::new();
    fs::write(shell.path("a.frd"), "* Room\n20 0\n30 O\n").unwrap();
    for (argument, message) in [
        ("a.frd", "a.frd, line 3: expected a level in dB, found \"O\""),
        ("b.frd", "cannot read b.frd"),
        ("speach", "no curve or file is named \"speach\"; built in are speech, iec-60268, cta-426"),
    ] {
        let outcome = shell.run(&format!("render a.wav --curve {argument}"));
        assert_eq!((outcome.code, outcome.stderr.lines().count()), (Some(2), 1));
        assert!(
            outcome.stderr.starts_with(&format!("error: --curve: {message}")),
            "{}",
            outcome.stderr
        );
        assert_eq!(shell.file_names(), ["a.frd"]);
    }
}

#[test]
fn list_shows_the_built_in_curves() {
    let list = Shell::new().text("list");
    assert!(Curve::BUILT_IN.iter().all(|name| list.contains(&format!("\n  {name} "))));
}

#[test]
fn a_hum_meets_itself_in_phase_in_a_loop() {
    let shell = Shell::new();
    // Left at 50.25 Hz, the two sides of the fade would cancel.
    fs::write(shell.path("hum.toml"), "tones = [[50.25, 0]]").unwrap();
    let sound = shell.render("--preset hum.toml --duration 2 --loop");
    for window in sound.channels[0].chunks(4800) {
        assert!((rms_db(window.iter().copied()) + 20.0).abs() < 0.1);
    }
}
