//! The sound that a command's flags describe, for all commands that make one.

mod crossfade;
mod curve;
pub(super) mod fades;
mod flags;
mod looping;
mod origin;
mod renderer;
pub(super) mod speakers;
mod warnings;

use std::path::PathBuf;

use clap::ArgMatches;

use self::fades::Fades;
use self::flags::Flags;
pub(super) use self::flags::args;
pub(super) use self::origin::find_preset;
pub(super) use self::renderer::Renderer;
use self::speakers::Speakers;
use super::Failure;
use super::command::{flag_of, parameters, value};
use super::quantity::{parse_format, parse_frames, parse_sample_rate};
use crate::Generator;
use crate::cancel::Cancel;
use crate::engine::Response;
use crate::files::audio::layout::SampleFormat;
use crate::files::preset::Preset;
use crate::settings::{Curve, Param, Settings, draw_seed};

pub(super) struct SoundSpec {
    /// With a seed.
    pub settings: Settings,
    /// Whether the seed was given, not drawn.
    pub has_seed: bool,
    pub curve: Curve,
    pub sample_rate_hz: u32,
    pub channels: u16,
    pub speakers: Speakers,
    pub format: Option<SampleFormat>,
    pub start_frame: i64,
    /// `None` without a duration.
    pub frames: Option<u64>,
    pub is_loop: bool,
    pub fades: Fades,
    /// What was asked for, as a file carries it and `--preset` reads it back.
    pub comment: String,
    pub warnings: Vec<String>,
}

impl SoundSpec {
    /// From the flags of [`args`].
    pub fn read(matches: &ArgMatches) -> Result<Self, Failure> {
        Self::from_flags(matches).map_err(Failure::Usage)
    }

    /// At the first frame.
    pub fn generator(&self) -> Result<Generator, Failure> {
        let (rate_hz, channels) = (self.sample_rate_hz.into(), self.channels.into());
        let mut generator = Generator::with_curve(
            rate_hz,
            channels,
            &self.settings,
            &self.curve,
            Cancel::default(),
        )
        .map_err(|error| Failure::Usage(error.to_string()))?;
        generator.seek(self.start_frame);
        Ok(generator)
    }

    pub fn response(&self) -> Response {
        let mut response = Response::new(self.sample_rate_hz.into());
        response.set(&self.settings);
        response.set_curve(&self.curve);
        response.refine();
        response
    }

    /// To the microsecond.
    pub fn seconds(&self, frames: f64) -> f64 {
        (frames / f64::from(self.sample_rate_hz) * 1e6).round() / 1e6
    }

    /// Of the speaker, counting channels from 0.
    pub fn channel_name(&self, index: usize) -> Option<&'static str> {
        self.speakers.name(index)
    }

    /// As in "pink, seed 7".
    pub fn describe(&self) -> String {
        let is_shaped = self.settings.is_colour() && !self.curve.is_empty();
        let curve = if is_shaped { " with a curve" } else { "" };
        format!("{}{curve}, seed {}", self.settings.noise, Param::Seed.text(&self.settings))
    }

    fn has_effect(&self, param: Param) -> bool {
        param.affects(&self.settings, self.sample_rate_hz.into())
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
