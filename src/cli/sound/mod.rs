//! The sound that a command's flags describe, for all commands that make one.

mod crossfade;
mod curve;
pub(super) mod fades;
mod flags;
mod looping;
mod origin;
mod renderer;
pub(super) mod speakers;
mod spec;
mod stream;
mod warnings;

use std::path::PathBuf;

use clap::ArgMatches;

use self::fades::Fades;
use self::flags::Flags;
pub(super) use self::flags::args;
pub(super) use self::origin::find_preset;
pub(super) use self::renderer::Renderer;
use self::speakers::Speakers;
pub use self::spec::SoundSpec;
use super::args::{flag_of, parameters, value};
use super::failure::Failure;
use super::quantity::{parse_format, parse_frames, parse_sample_rate};
use crate::files::preset::Preset;
use crate::settings::{Curve, Param, Settings, draw_seed};

impl SoundSpec {
    /// From the flags of [`args`].
    pub fn read(matches: &ArgMatches) -> Result<Self, Failure> {
        Self::from_flags(matches).map_err(Failure::Usage)
    }

    fn from_flags(matches: &ArgMatches) -> Result<Self, String> {
        let found = matches.get_one::<PathBuf>("preset").map(|argument| find_preset(argument));
        let found = found.transpose().map_err(|why| format!("--preset: {why}"))?;
        let flags = Flags::new(matches, found.as_ref());
        let sample_rate_hz = flags.required("sample-rate", parse_sample_rate)?;
        let frames_from = |fewest: i64, expected: &'static str| {
            move |text: &str| match parse_frames(text, sample_rate_hz)? {
                frames if frames >= fewest => Ok(frames as u64),
                _ => Err(format!("expected {expected}")),
            }
        };
        let fade = |flag| flags.optional(flag, frames_from(0, "a time of 0 or more"));
        let speakers = flags.required("channels", Speakers::parse)?;
        let mut sound = Self {
            settings: Settings::default(),
            has_seed: false,
            curve: Curve::default(),
            sample_rate_hz,
            channels: speakers.count,
            speakers,
            format: value(matches, "format", parse_format)?,
            start_frame: flags.required("start", |text| parse_frames(text, sample_rate_hz))?,
            frames: flags.optional("duration", frames_from(1, "at least one frame"))?,
            is_loop: flags.is_loop(),
            fades: Fades { in_frames: fade("fade-in")?, out_frames: fade("fade-out")? },
            comment: String::new(),
            warnings: Vec::new(),
        };
        if sound.is_loop && sound.fades.total_frames() > 0 {
            return Err("a loop cannot fade in or out; leave out --loop or the fade".to_owned());
        }
        if let Some(found) = &found {
            sound.take_preset(&found.preset);
        }
        sound.take_parameters(matches)?;
        if let Some(argument) = matches.get_one::<PathBuf>("curve") {
            sound.take_curve(argument).map_err(|why| format!("--curve: {why}"))?;
        }
        sound.has_seed = sound.settings.seed.is_some();
        sound.settings.seed.get_or_insert_with(draw_seed);
        sound.comment = origin::comment(&sound, &flags, found.as_ref());
        sound.fit_to_loop(flags.typed("duration").is_some());
        sound.warnings.extend(warnings::of(&sound, matches));
        Ok(sound)
    }

    fn take_preset(&mut self, preset: &Preset) {
        let left_out;
        (self.settings, left_out) = preset.apply_offline(&self.settings);
        self.curve = preset.curve.clone();
        if !left_out.is_empty() {
            let ids = left_out.join(", ");
            self.warnings.push(format!("the preset sets what only a plugin can use: {ids}"));
        }
        if preset.is_empty() {
            let advice = "give it a line such as type = \"brown\"";
            self.warnings.push(format!("the preset is empty, so it changes nothing; {advice}"));
        }
    }

    fn take_parameters(&mut self, matches: &ArgMatches) -> Result<(), String> {
        for param in parameters() {
            let number = value(matches, &flag_of(param), |text| match param {
                Param::Channel => self.speakers.parse_channel(text),
                _ => param.range().parse(text).map_err(|why| why + warnings::hint(param, text)),
            })?;
            if let Some(number) = number {
                param.set(&mut self.settings, number);
            }
        }
        let is_typed = matches.contains_id(&flag_of(Param::Channel));
        let origin = if is_typed { "--channel" } else { "the preset's channel" };
        match self.settings.channel.filter(|&number| number > u32::from(self.channels)) {
            Some(channel) => Err(format!(
                "{origin} \"{channel}\": expected all or 1 to {}; --channels adds more",
                self.channels
            )),
            None => Ok(()),
        }
    }
}
