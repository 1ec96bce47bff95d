//! `--curve`.

use std::path::Path;

use super::spec::SoundSpec;
use crate::files::curve::{self, CurveFile};
use crate::settings::{Curve, NoiseType};

impl SoundSpec {
    /// A name wins over a file. A preset's tones stay, unless the curve brings its own or is off.
    pub(super) fn take_curve(&mut self, argument: &Path) -> Result<(), String> {
        let name = argument.to_string_lossy();
        if ["off", "none"].iter().any(|word| name.eq_ignore_ascii_case(word)) {
            self.curve = Curve::default();
            return Ok(());
        }
        let noise = self.settings.noise;
        let (curve, warning) = match Curve::built_in(&name) {
            Some(curve) => {
                let is_tilted = self.settings.is_colour() && noise != NoiseType::Pink;
                let why =
                    format!("{name} is a curve for pink, so {noise} tilts it; type --type pink");
                (curve, is_tilted.then_some(why))
            }
            None if argument.exists() || argument.extension().is_some() => {
                let CurveFile { curve, is_density, warning } =
                    curve::read(argument).map_err(|error| error.to_string())?;
                self.warnings.extend(warning);
                let why = format!(
                    "{name} holds an FFT's levels, which pink tilts by 3 dB an octave; \
                     for that spectrum, type --type white"
                );
                (curve, (noise == NoiseType::Pink && is_density).then_some(why))
            }
            None => {
                let names = Curve::BUILT_IN.join(", ");
                return Err(format!("no curve or file is named {name:?}; built in are {names}"));
            }
        };
        self.warnings.extend(warning);
        let tones =
            if curve.tones().is_empty() { self.curve.tones() } else { curve.tones() }.to_vec();
        self.curve = curve.with_tones(tones).map_err(|error| error.to_string())?;
        Ok(())
    }
}
