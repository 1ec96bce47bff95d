//! What the effect does with its input, and bypass.

use crate::host::*;
use crate::measure::*;

fn sine(amplitude: f32, frames: usize) -> Vec<f32> {
    (0..frames)
        .map(|frame| amplitude * (frame as f32 * std::f32::consts::TAU / 240.0).sin())
        .collect()
}

fn through(text: &str, input: &[f32]) -> Vec<f32> {
    Host::playing(EFFECT, text, STEREO).run_on(input, &[]).remove(0)
}

#[test]
fn replace_add_and_listen() {
    let (input, noise) = (sine(1.5, 4800), mono("", RATE_HZ, 4800));
    assert!(through("mode=replace", &input) == noise);
    assert!(
        through("mode=add", &input).into_iter().eq(input.iter().zip(&noise).map(|(a, b)| a + b))
    );
    assert!(through("mode=listen", &input) == input);
}

#[test]
fn bypass_leaves_the_input_untouched_and_silences_the_instrument() {
    let input = sine(0.5, 4800);
    assert!(through("bypass=on", &input) == input);
    let out = Host::playing(EFFECT, "", STEREO).run_on(&input, &[(333, set("bypass=on"))]);
    assert!(out.iter().all(|channel| channel[333 + 960..] == input[333 + 960..]));
    assert_eq!(peak(&Host::playing(INSTRUMENT, "bypass=on", STEREO).left(4800, &[])), 0.0);
}

#[test]
fn the_noise_is_still_on_the_timeline_after_bypass() {
    let events = [(0, set("bypass=on")), (3001, set("bypass=off"))];
    let out = Host::playing(EFFECT, "", STEREO).left(9600, &events);
    assert_nulls(&out[4000..], &mono("", RATE_HZ, 9600)[4000..], "after bypass");
}

#[test]
fn the_noise_can_follow_the_inputs_envelope() {
    let input = [vec![0.0; 1000], vec![0.5; 9600], vec![-0.125; 9600], vec![0.0; 9600]].concat();
    let (out, noise) =
        (through("trigger=input attack=5 release=50", &input), mono("", RATE_HZ, input.len()));
    let gain = |frame: usize| f64::from(out[frame] / noise[frame]);
    assert_eq!(peak(&out[..1000]), 0.0);
    assert_near(gain(1240), 0.5, 0.03, "after the attack");
    assert_near(gain(9000), 0.5, 0.001, "loud input");
    assert_near(gain(19_000), 0.125, 0.001, "quiet input");
    assert_eq!(peak(&out[20_200 + 2400..]), 0.0);
}

#[test]
fn silence_through_shape_stays_silent_and_a_sine_becomes_a_tone() {
    for noise in ["sample-hold", "perlin", "simplex", "worley", "fractal"] {
        let text = format!("type={noise} motion=shape motion_source=input motion_depth=7");
        let out = through(&text, &[vec![0.0; 2400], sine(1.0, 2400), vec![0.0; 2400]].concat());
        assert!(peak(&out[..2400]) == 0.0 && peak(&out[4800..]) == 0.0, "{noise}");
        assert_near(rms_db(&out[2400..4800]), LEVEL_DB, 1.0, noise);
    }
}

#[test]
fn the_input_can_drive_fm_and_pm() {
    let steady =
        |text: &str| through(&format!("type=perlin motion_source=input {text}"), &[0.5; 4800]);
    let plain = |rate: u32| mono(&format!("type=perlin rate={rate}"), RATE_HZ, 4896);
    assert_nulls(&steady("motion=fm motion_depth=2"), &plain(2000)[..4800], "twice the speed");
    assert_nulls(&steady("motion=pm motion_depth=4"), &plain(1000)[96..], "two cells ahead");
}

#[test]
fn input_that_is_not_finite_never_reaches_the_noise() {
    let input = [[f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e38].repeat(100), sine(0.5, 24_000)]
        .concat();
    for text in
        ["mode=replace", "trigger=input", "type=perlin motion=fm motion_source=input high_cut=2k"]
    {
        let out = through(text, &input);
        assert!(peak(&out) <= 1.0 && rms_db(&out[12_000..]) > -35.0, "{text}");
    }
    assert!(peak(&through("mode=add", &input)).is_finite());
}

#[test]
fn no_output_is_denormal() {
    let fading: Vec<_> = (0..48_000).map(|frame| 0.997_f32.powi(frame)).collect();
    for text in [
        "bypass=on",
        "mode=listen",
        "mode=add trigger=note",
        "trigger=input release=0 level=-144",
        "type=perlin motion=shape motion_source=input high_cut=300",
        "type=velvet density=2 low_cut=5k",
    ] {
        let out = through(text, &fading);
        assert!(peak(&out) > 0.0 && !out.iter().any(|sample| sample.is_subnormal()), "{text}");
    }
}

#[test]
fn add_passes_no_nan_while_it_is_muted_ducked_or_asleep() {
    let input = [0.5, f32::NAN, f32::INFINITY].repeat(20_000);
    for text in ["mute=on", "duck=-40 attack=0", "trigger=note"] {
        let out = Host::playing(EFFECT, &format!("mode=add {text}"), STEREO).run_on(&input, &[]);
        assert!(out[0][3000..] == [0.5, 0.0, 0.0].repeat(19_000), "{text}");
    }
}
