//! The spectra of three standard signals, as curves for pink noise.
//!
//! The figures are second-hand: no standard was read in the original.

use super::Curve;

/// Byrne et al. 1994, JASA 96(4), table II, both sexes, as openMHA gives it: dB SPL in each third
/// from 63 Hz to 16 kHz. The four bands below and the two above only carry its slopes on.
const SPEECH_DB: [f64; 31] = [
    18.6, 23.6, 28.6, 33.6, 38.6, 43.5, 54.4, 57.7, 56.8, 60.2, 60.3, 59.0, 62.1, 62.1, 60.5, 56.8,
    53.7, 53.0, 52.0, 48.7, 48.1, 46.8, 45.6, 44.5, 44.3, 43.7, 43.4, 41.3, 40.7, 38.7, 36.7,
];
const SPEECH_TOP_DB: f64 = 62.1;

/// IEC 60268-1 programme noise, as the phonometry library gives it: thirds from 20 Hz to 20 kHz.
/// The two bands below and the one above only carry its slopes on.
const PROGRAMME_DB: [f64; 34] = [
    -20.9, -17.1, -13.5, -10.2, -7.4, -5.2, -3.5, -2.3, -1.4, -0.9, -0.5, -0.2, -0.1, 0.0, 0.0,
    0.0, 0.0, 0.0, 0.0, -0.1, -0.3, -0.6, -1.0, -1.6, -2.5, -3.7, -5.1, -7.0, -9.4, -11.9, -14.8,
    -18.2, -21.6, -25.2,
];

impl Curve {
    /// What [`built_in`](Self::built_in) knows.
    pub const BUILT_IN: &'static [&'static str] = &["speech", "iec-60268", "cta-426"];

    /// A standard spectrum, for pink noise. Letter case makes no difference to the name.
    pub fn built_in(name: &str) -> Option<Self> {
        let curve = match name.trim().to_lowercase().as_str() {
            "speech" => {
                Self::from_third_octaves(thirds(-16).zip(SPEECH_DB.map(|db| db - SPEECH_TOP_DB)))
            }
            "iec-60268" => Self::from_third_octaves(thirds(-19).zip(PROGRAMME_DB)),
            "cta-426" => Self::new((-36..=28).map(|sixth| cta_426(f64::from(sixth) / 20.0))),
            _ => return None,
        };
        curve.ok()
    }
}

/// The centres of the bands, from this many above 1 kHz.
fn thirds(first: i32) -> impl Iterator<Item = f64> {
    (first..).map(|band| 1000.0 * 10_f64.powf(f64::from(band) / 10.0))
}

/// After Keele (AES 111th Convention): pink to 1 kHz and 3 dB an octave less above, between
/// Butterworth edges of order 6 at 40 Hz and of order 4 at 10 kHz.
fn cta_426(decades_above_1_khz: f64) -> (f64, f64) {
    let hz = 1000.0 * 10_f64.powf(decades_above_1_khz);
    let loss = (hz / 1000.0).max(1.0) * (1.0 + (40.0 / hz).powi(12)) * (1.0 + (hz / 1e4).powi(8));
    [hz, -10.0 * loss.log10()].map(|value| (value * 100.0).round() / 100.0 + 0.0).into()
}
