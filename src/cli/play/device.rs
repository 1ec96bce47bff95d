//! Picks a sound device by its name.

use std::env;

use clap::{Arg, ArgMatches};

use crate::cli::args::option;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Output,
    Input,
}

impl Direction {
    /// Also the name of its flag.
    pub fn word(self) -> &'static str {
        if self == Self::Output { "output" } else { "input" }
    }

    pub fn arg(self) -> Arg {
        let word = self.word();
        option(word, "DEVICE").help(format!("The {word}, or a part of its name; see list devices"))
    }
}

/// The handle is what a backend opens it by.
pub struct Device<Handle> {
    pub name: String,
    /// What the system's settings call it, where that is not its name.
    pub description: Option<String>,
    pub is_default: bool,
    pub channels: u16,
    pub sample_rate_hz: u32,
    pub(super) handle: Handle,
}

impl<Handle> Device<Handle> {
    /// The one that the flag names, or else the one that PulseAudio's variable does, or the default.
    pub fn choose(
        devices: Vec<Self>,
        direction: Direction,
        flags: &ArgMatches,
    ) -> Result<Self, String> {
        let word = direction.word();
        let variable = if direction == Direction::Output { "PULSE_SINK" } else { "PULSE_SOURCE" };
        let typed = flags.get_one::<String>(word).map(|name| (format!("--{word}"), name.clone()));
        let inherited =
            env::var(variable).ok().filter(|it| cfg!(target_os = "linux") && !it.is_empty());
        match typed.or(inherited.map(|name| (variable.to_owned(), name))) {
            Some((origin, name)) if !name.starts_with("@DEFAULT_") => {
                pick(devices, &name, word).map_err(|why| format!("{origin} {name:?}: {why}"))
            }
            _ => devices
                .into_iter()
                .find(|device| device.is_default)
                .ok_or_else(|| format!("no sound device: the system has no default {word}")),
        }
    }

    /// What a person knows it by.
    pub fn label(&self) -> &str {
        self.description.as_ref().unwrap_or(&self.name)
    }

    fn names(&self) -> impl Iterator<Item = String> {
        [&self.name, self.label()].into_iter().map(str::to_lowercase)
    }
}

/// A whole name wins over the names that it is a part of.
fn pick<Handle>(
    mut devices: Vec<Device<Handle>>,
    name: &str,
    word: &str,
) -> Result<Device<Handle>, String> {
    let wanted = name.to_lowercase();
    let is_whole = devices.iter().any(|device| device.names().any(|it| it == wanted));
    devices.retain(|device| {
        device.names().any(|it| if is_whole { it == wanted } else { it.contains(&wanted) })
    });
    match devices.len() {
        0 => Err(format!("no {word} has that name; see noisewright list devices")),
        1 => Ok(devices.remove(0)),
        _ => {
            let names: Vec<_> = devices.iter().map(|device| format!("{:?}", device.name)).collect();
            Err(format!("that could be {}; type more of the name", names.join(" or ")))
        }
    }
}
