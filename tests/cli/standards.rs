//! The test-signal presets measure as their descriptions say.

use crate::measure::*;
use crate::shell::Shell;

fn preset(name: &str, flags: &str) -> Vec<f32> {
    Shell::new().render(&format!("--preset {name} --mono {flags}")).channels.remove(0)
}

fn crest_db(samples: &[f32]) -> f64 {
    Stats::of(samples).peak_db() - rms_db(samples)
}

#[test]
fn smpte_2095_has_its_level_crest_and_thirds() {
    let period = preset("smpte-2095", "-d 524288frames");
    assert_near(rms_db(&period), -21.5, 0.05, "RMS");
    assert_near(crest_db(&period), 11.75, 0.25, "crest");
    let spectrum = Spectrum::of_period(&period, RATE_HZ);
    (-17..=12).for_each(|band| assert_near(spectrum.third_db(band), -36.75, 0.25, band));
}

#[test]
fn periodic_pink_is_even_in_every_bin() {
    let period = preset("periodic-pink", "-d 65536frames --start 1");
    assert!(crest_db(&period) <= 6.0);
    let spectrum = Spectrum::of_period(&period, RATE_HZ);
    assert!(spread(spectrum.band(20.0, 20e3).map(|(hz, power)| power_db(hz * power))) < 0.1);
}

#[test]
fn the_bands_hold_or_lack_their_power() {
    let spectrum = |name| Spectrum::of_period(&preset(name, "-d 60"), RATE_HZ);
    assert!(spectrum("third-octave-band").third_db(0) - LEVEL_DB > power_db(0.92));
    let notched = spectrum("notched-noise");
    assert!(notched.band_db(3364.0, 4757.0) - notched.band_db(336.4, 475.7) < -35.0);
    assert_near(rms_db(&preset("channel-walk", "-d 3.5 --start 0.05")), LEVEL_DB, 0.2, "a burst");
}

#[test]
fn the_power_tests_have_their_crests() {
    for (name, expected_db) in [("aes2", 12.0), ("cta-426", 6.0)] {
        let samples = preset(name, "-d 120");
        assert_near(rms_db(&samples), LEVEL_DB, 0.1, name);
        assert_near(crest_db(&samples), expected_db, 0.2, name);
    }
}
