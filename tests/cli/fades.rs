//! `--fade-in`, `--fade-out` and `--fade`.

use std::f64::consts::PI;

use crate::shell::{Shell, Sound, rms_db};

#[test]
fn fades_are_raised_cosines_from_exact_zero_and_leave_the_rest_alone() {
    let shell = Shell::new();
    let plain = shell.render("--duration 3 --start 5");
    for (flags, in_frames, out_frames) in [
        ("--fade-in 1", 48_000, 0),
        ("--fade-out 250ms", 0, 12_000),
        ("--fade 1frames", 1, 1),
        ("--fade-out 2 --fade 0.5", 24_000, 96_000),
        ("--fade 4", 192_000, 192_000),
        ("--fade 0", 0, 0),
    ] {
        let gain = |frame: usize, frames: usize| match frame < frames {
            true => (PI / 2.0 * frame as f64 / frames as f64).sin().powi(2),
            false => 1.0,
        };
        let faded = shell.render(&format!("--duration 3 --start 5 {flags}"));
        for (faded, plain) in faded.channels.iter().zip(&plain.channels) {
            assert_eq!(faded.len(), plain.len());
            for (frame, (&faded, &plain)) in faded.iter().zip(plain).enumerate() {
                match gain(frame, in_frames) * gain(143_999 - frame, out_frames) {
                    0.0 => assert_eq!(faded.to_bits(), 0, "{flags}"),
                    1.0 => assert_eq!(faded, plain, "{flags}"),
                    gain => assert!((f64::from(faded) - gain * f64::from(plain)).abs() < 1e-7),
                }
            }
        }
    }
}

#[test]
fn normalise_gives_the_whole_file_its_level_and_is_recalled() {
    let shell = Shell::new();
    for flags in ["-d 20ms --fade 5ms", "-d 2 --sway 12 --loop", "-d 1 --pulse 300 --type brown"] {
        shell.succeed(&format!("render a.wav -f --seed 3 --level -30 --normalise {flags}"));
        shell.succeed("render b.wav -f --preset a.wav");
        let level_db = rms_db(Sound::read(&shell.bytes("a.wav"), String::new()).samples());
        assert!((level_db + 30.0).abs() < 1e-3, "{flags}: {level_db}");
        assert!(shell.bytes("a.wav") == shell.bytes("b.wav"), "{flags}");
    }
    assert_eq!(shell.run("render c.wav --normalise --weighting a").code, Some(2));
}
