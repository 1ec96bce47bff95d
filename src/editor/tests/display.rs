use egui::accesskit::Toggled;
use egui_kittest::kittest::NodeT;

use super::*;
use crate::analysis::live::BlockInfo;

impl User {
    fn number(&self, name: &str) -> f64 {
        self.value_of(name).replace('−', "-").parse().unwrap()
    }

    /// The words of the cursor's reading, at this share of the spectrum's width.
    fn point_at(&mut self, share: f32) -> Vec<String> {
        let plot = self.harness.get_by_label("Spectrum").rect();
        self.harness.hover_at(plot.lerp_inside(vec2(share, 0.3)));
        self.harness.run_steps(2);
        self.value_of("Spectrum").replace('−', "-").split_whitespace().map(String::from).collect()
    }

    fn is_clip_lit(&self) -> bool {
        self.harness.get_by_label("Clip").accesskit_node().toggled() == Some(Toggled::True)
    }
}

/// The middle of the eighteenth of 31 bands.
const AT_1_KHZ: f32 = 17.5 / 31.0;

#[test]
fn the_readings_follow_the_sound_after_a_change_of_type_and_level() {
    let mut user = User::of(Face::Instrument, &[]);
    user.play(5.0);
    assert!((user.number("Measured slope") + 3.01).abs() < 0.1);
    user.automate(|it| *it = settings(&[("type", "white"), ("level", "-30")]));
    user.play(5.0);
    assert!(user.number("Measured slope").abs() < 0.1);
    assert_eq!([user.number("RMS"), user.number("AES17")], [-30.0, -27.0]);
    assert!((user.number("Peak") + 30.0 - user.number("Crest")).abs() < 0.11);
}

#[test]
fn the_cursor_reads_frequency_note_and_level_in_both_views() {
    let mut user = User::of(Face::Instrument, &[("type", "white")]);
    user.play(8.0);
    let per_hertz_db = -20.0 - 10.0 * 24_000_f64.log10();
    let views = [("Per hertz", 1.0, "dB/Hz"), ("Third-octave", 230.8_f64, "dB")];
    for (view, width_hz, unit) in views {
        user.click(view);
        let words = user.point_at(AT_1_KHZ);
        assert_eq!([&words[0], &words[1], &words[2], &words[4]], ["1.00", "kHz", "B5", unit]);
        let error_db = words[3].parse::<f64>().unwrap() - per_hertz_db - 10.0 * width_hz.log10();
        assert!(error_db.abs() < 0.4, "{words:?}");
    }
}

#[test]
fn what_is_shown_is_what_arrives_and_not_what_is_set() {
    let mut user = User::of(Face::Effect, &[("mode", "listen")]);
    user.click("Endless");
    for sample in [0.5, 0.0, 0.0, 0.0] {
        // Moving the target must not restart the average of the input.
        user.automate(|settings| settings.level_db -= 1.0);
        user.harness.state_mut().tap.push(&[[sample; 4800]], BlockInfo::default);
        user.harness.step();
    }
    assert_eq!([user.number("RMS"), user.number("Peak")], [-12.0, -6.0]);
}

#[test]
fn freeze_holds_the_readings_until_it_is_released() {
    let mut user = User::of(Face::Instrument, &[("type", "white")]);
    user.play(1.0);
    user.click("Freeze");
    user.automate(|settings| settings.level_db = -40.0);
    user.play(2.0);
    assert_eq!(user.number("RMS"), -20.0);
    user.click("Freeze");
    user.play(2.0);
    assert_eq!(user.number("RMS"), -40.0);
}

#[test]
fn the_clip_light_latches_when_the_noise_is_limited_until_it_is_clicked() {
    let mut user = User::of(Face::Instrument, &[]);
    for (level_db, is_lit) in [(-20.0, false), (-3.0, true), (-20.0, true)] {
        user.automate(|settings| settings.level_db = level_db);
        user.play(0.5);
        assert_eq!(user.is_clip_lit(), is_lit);
    }
    user.click("Clip");
    user.play(0.5);
    assert!(!user.is_clip_lit());
}

#[test]
fn a_cut_handle_sets_the_frequency_under_it_and_is_off_at_its_end() {
    let mut user = User::of(Face::Instrument, &[]);
    let plot = user.harness.get_by_label("Spectrum").rect();
    let drags = [
        ("Low Cut handle", Param::LowCut, AT_1_KHZ),
        ("High Cut handle", Param::HighCut, AT_1_KHZ - 1.0),
    ];
    for (handle, param, share) in drags {
        user.drag(handle, vec2(share * plot.width(), 0.0));
        assert_eq!(values_of_one_gesture(&user.calls(), param).last(), Some(&1000.0));
        user.drag(handle, vec2(-1.01 * share * plot.width(), 0.0));
        assert_eq!(values_of_one_gesture(&user.calls(), param).last(), Some(&0.0));
    }
}

#[test]
fn the_scope_span_follows_rate_density_and_the_note() {
    let mut user = User::of(Face::Instrument, &[]);
    for (changes, span) in [
        (&[("type", "sample-hold"), ("rate", "20")][..], "2 s"),
        (&[("type", "dust"), ("density", "4k")], "10 ms"),
        (&[("type", "perlin"), ("rate", "200"), ("key_track", "on")], "200 ms"),
    ] {
        user.automate(|it| *it = settings(changes));
        assert_eq!(user.value_of("Scope"), span);
    }
    let two_octaves_up = BlockInfo { pitch_ratio: 4.0, ..BlockInfo::default() };
    user.harness.state_mut().tap.push(&[[0.0; 16]], || two_octaves_up);
    user.harness.step();
    assert_eq!(user.value_of("Scope"), "50 ms");
}

#[test]
fn an_empty_or_stale_spectrum_says_why() {
    let mut user = User::of(Face::Instrument, &[("trigger", "note")]);
    assert_eq!(user.value_of("Status"), "Play a note");
    user.play(0.5);
    assert!(!user.sees("Status"));
    user.wait(1.5);
    assert_eq!(user.value_of("Status"), "The host is not running the plugin");
}
