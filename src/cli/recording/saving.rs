//! The files that a command writes once it has its result.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use same_file::Handle;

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
        let mut inputs = inputs.filter_map(|path| match path.as_os_str() == "-" {
            true => Handle::stdin().ok(),
            false => handle_of(path),
        });
        let folder = target.path.parent().filter(|&folder| folder != Path::new(""));
        if handle_of(&target.path).is_some_and(|output| inputs.any(|input| input == output)) {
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
        self.stream(|output| output.write(bytes))
    }

    pub fn stream(&self, write: impl FnOnce(&Output) -> io::Result<()>) -> Result<(), Failure> {
        let path = Some(self.path.as_path()).filter(|path| path.as_os_str() != "-");
        let output = Output::open(path, self.replaces).map_err(|error| self.refusal(error))?;
        let written = write(&output);
        if let Some(signal) = output.signal() {
            return Err(Failure::Signal(signal));
        }
        match written.and_then(|()| output.finish()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(self.refusal(error)),
            _ => Ok(()),
        }
    }

    fn refusal(&self, why: impl std::fmt::Display) -> Failure {
        Failure::File(format!("cannot write {}: {why}", self.path.display()))
    }
}

/// `None` unless it is a file, since opening a named pipe would wait for its other end.
fn handle_of(path: &Path) -> Option<Handle> {
    (path.is_file() && path.as_os_str() != "-").then(|| Handle::from_path(path).ok())?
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
