//! From the flags of `render` to a checked description of what to write.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::source::fit_motion_to_loop;
use crate::cli::command::{flag_of, parameters};
use crate::cli::quantity::{CHANNELS, parse_sample_rate, parse_time};
use crate::files::audio::wav::{Format, Layout};
use crate::files::preset::{Preset, Store};
use crate::settings::{Face, Param, Range, Settings};

pub(super) struct Request {
    /// `None` is standard output.
    pub path: Option<PathBuf>,
    pub replaces: bool,
    pub layout: Layout,
    pub start_frame: i64,
    pub is_loop: bool,
    pub settings: Settings,
    pub warnings: Vec<String>,
}

impl Request {
    /// The error names the flag, its value and what is allowed.
    pub fn read(flags: &ArgMatches) -> Result<Self, String> {
        let sample_rate_hz = value(flags, "sample-rate", parse_sample_rate)?;
        let to_frames = |text: &str| Ok((parse_time(text)? * f64::from(sample_rate_hz)).round());
        let frames = value(flags, "duration", |text| match to_frames(text)? {
            frames @ 1.0.. => Ok(frames as u64),
            _ => Err("expected at least one frame".to_owned()),
        })?;
        let format = value(flags, "format", |text| Range::choice(Format::IDS).parse(text))?;
        let channels = value(flags, "channels", |text| CHANNELS.parse(text))? as u16;
        let path = flags.get_one::<PathBuf>("OUT").filter(|path| path.as_os_str() != "-");
        let mut request = Self {
            path: path.cloned(),
            replaces: flags.get_flag("force"),
            layout: Layout {
                format: Format::ALL[format as usize],
                channels,
                sample_rate_hz,
                frames,
            },
            start_frame: value(flags, "start", to_frames)? as i64,
            is_loop: flags.get_flag("loop"),
            settings: Settings::default(),
            warnings: Vec::new(),
        };
        if let Some(preset) = flags.get_one::<PathBuf>("preset") {
            request.take_preset(&find_preset(preset).map_err(|why| format!("--preset: {why}"))?);
        }
        request.take_parameters(flags)?;
        request.check_output()?;
        if request.is_loop
            && let Some(rate_hz) = fit_motion_to_loop(&request.settings, &request.layout)
        {
            request.settings.motion_rate_hz = rate_hz;
            request.warnings.push(format!(
                "the motion rate is {rate_hz:.4} Hz, so that the loop holds whole cycles"
            ));
        }
        Ok(request)
    }

    fn take_preset(&mut self, preset: &Preset) {
        self.settings = preset.apply(&self.settings);
        let mut left_out = Vec::new();
        for param in Param::ALL.iter().filter(|param| !param.is_on(Face::Offline)) {
            if param.get(&self.settings) != param.default() {
                param.set(&mut self.settings, param.default());
                left_out.push(param.id());
            }
        }
        if !left_out.is_empty() {
            let ids = left_out.join(", ");
            self.warnings.push(format!("the preset sets what only a plugin can use: {ids}"));
        }
    }

    fn take_parameters(&mut self, flags: &ArgMatches) -> Result<(), String> {
        let given = || parameters().filter(|&param| flags.contains_id(&flag_of(param)));
        let hint = |param| match flags.get_one::<String>(&flag_of(param)) {
            Some(text) if param == Param::Rate && parse_sample_rate(text).is_ok() => {
                "; for the file's sample rate use --sample-rate"
            }
            _ => "",
        };
        for param in given() {
            let number = value(flags, &flag_of(param), |text| param.range().parse(text));
            param.set(&mut self.settings, number.map_err(|why| why + hint(param))?);
        }
        for param in given() {
            if let Some(need) = param.unmet_need(&self.settings, self.layout.sample_rate_hz.into())
            {
                let (flag, noise, hint) = (flag_of(param), self.settings.noise, hint(param));
                self.warnings.push(format!(
                    "--{flag} has no effect on {noise} as it is set: it needs {need}{hint}"
                ));
            }
        }
        Ok(())
    }

    fn check_output(&mut self) -> Result<(), String> {
        let Layout { format, channels, .. } = self.layout;
        if let Some(channel) = self.settings.channel.filter(|&number| number > u32::from(channels))
        {
            return Err(format!(
                "--channel \"{channel}\": expected all or 1 to {channels}; --channels adds more"
            ));
        }
        if self.path.is_none() && io::stdout().is_terminal() {
            return Err("standard output is a terminal; name a file, or add a pipe".to_owned());
        }
        if let Some(extension) = self.path.as_deref().and_then(Path::extension)
            && !["wav", "rf64"].iter().any(|known| extension.eq_ignore_ascii_case(known))
        {
            self.warnings.push(format!("the file is WAV, though named .{}", extension.display()));
        }
        if self.settings.level_db < format.lowest_true_level_db() {
            self.warnings.push(format!("{format} is too coarse for this level; f32 is not"));
        }
        Ok(())
    }
}

fn value<T>(
    flags: &ArgMatches,
    flag: &str,
    parse: impl Fn(&str) -> Result<T, String>,
) -> Result<T, String> {
    let text = flags.get_one::<String>(flag).expect("the flag was given or has a default");
    parse(text).map_err(|why| format!("--{flag} {text:?}: {why}"))
}

/// A name wins over a file, so that `--preset rain` means the same in every folder.
fn find_preset(argument: &Path) -> Result<Preset, String> {
    let found = match argument.to_str().and_then(|name| Store::user().find(name)) {
        Some(found) => found,
        None if argument.exists() || argument.extension().is_some() => Preset::read(argument),
        None => {
            return Err(format!("no preset or file is named {argument:?}; see noisewright list"));
        }
    };
    found.map_err(|error| error.to_string())
}
