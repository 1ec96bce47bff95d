//! `--fade-in`, `--fade-out` and `--fade`.

use std::f64::consts::PI;

use crate::shell::Shell;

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
