//! The files that a command writes once it has its result.

use std::fs;
use std::path::{Path, PathBuf};

use clap::ArgMatches;

use crate::cli::failure::Failure;
use crate::files::output::Output;
use crate::files::plot::{Figure, ImageFormat};

/// The arguments that name a file to read.
const INPUTS: [&str; 6] = ["RECORDING", "played", "mic", "preset", "curve", "against"];

pub struct Target {
    pub path: PathBuf,
    replaces: bool,
}

pub struct Plot {
    target: Target,
    format: ImageFormat,
}

impl Target {
    /// The file that an argument names, if it was given.
    pub fn of(flags: &ArgMatches, argument: &str) -> Result<Option<Self>, Failure> {
        flags.get_one::<PathBuf>(argument).map(|path| Self::new(path.clone(), flags)).transpose()
    }

    /// Refuses now, before a long recording is read, what would be refused afterwards.
    pub fn new(path: PathBuf, flags: &ArgMatches) -> Result<Self, Failure> {
        let target = Self { path, replaces: flags.get_flag("force") };
        let inputs = INPUTS.iter().filter_map(|id| flags.try_get_one::<PathBuf>(id).ok()?);
        let is_input = |real| inputs.flat_map(fs::canonicalize).any(|input| input == real);
        let folder = target.path.parent().filter(|&folder| folder != Path::new(""));
        if fs::canonicalize(&target.path).is_ok_and(is_input) {
            Err(target.refusal("it is also an input"))
        } else if target.path.is_file() && !target.replaces {
            Err(target.refusal("it exists; --force replaces it"))
        } else if folder.is_some_and(|folder| !folder.is_dir()) {
            Err(target.refusal("its folder does not exist"))
        } else {
            Ok(target)
        }
    }

    /// `-` is standard output.
    pub fn write(&self, bytes: &[u8]) -> Result<(), Failure> {
        let path = Some(self.path.as_path()).filter(|path| path.as_os_str() != "-");
        let output = Output::open(path, self.replaces).map_err(|error| self.refusal(error))?;
        let written = output.write(bytes);
        if let Some(signal) = output.signal() {
            return Err(Failure::Signal(signal));
        }
        written.and_then(|()| output.finish()).map_err(|error| self.refusal(error))
    }

    fn refusal(&self, why: impl std::fmt::Display) -> Failure {
        Failure::File(format!("cannot write {}: {why}", self.path.display()))
    }
}

impl Plot {
    pub fn of(flags: &ArgMatches) -> Result<Option<Self>, Failure> {
        let Some(path) = flags.get_one::<PathBuf>("plot") else { return Ok(None) };
        let format = ImageFormat::of(path).ok_or_else(|| {
            Failure::Usage(format!("--plot {path:?}: expected a name that ends in .svg or .png"))
        })?;
        Ok(Some(Self { target: Target::new(path.clone(), flags)?, format }))
    }

    pub fn write(&self, figure: &Figure) -> Result<(), Failure> {
        self.target.write(&figure.encode(self.format).map_err(|why| self.target.refusal(why))?)
    }
}
