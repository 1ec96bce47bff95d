//! The factory presets and a folder of the user's, as one list.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::factory::{FACTORY, Factory};
use super::{Preset, file_name};
use crate::error::Error;
use crate::settings::{Curve, Settings};

/// Names a folder to use in place of the platform's.
const FOLDER_VARIABLE: &str = "NOISEWRIGHT_PRESETS";
/// Most file systems stop at 255.
const MAX_FILE_NAME_BYTES: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub name: String,
    pub is_factory: bool,
}

impl Entry {
    /// A factory preset's first line, which is a comment.
    pub fn description(&self) -> Option<&'static str> {
        self.factory()?.text.lines().next()?.strip_prefix("# ")
    }

    /// `None` for one of the user's.
    #[cfg(feature = "plugin")]
    pub fn category(&self) -> Option<&'static str> {
        Some(self.factory()?.category)
    }

    fn factory(&self) -> Option<&'static Factory> {
        FACTORY.iter().find(|it| self.is_factory && it.name == self.name)
    }
}

/// By name, a user's preset hides a factory one, so a new release never displaces it. An [`Entry`]
/// reaches either.
#[derive(Clone, Debug)]
pub(crate) struct Store {
    /// `None` for an account with no home.
    folder: Option<PathBuf>,
}

impl Store {
    pub fn user() -> Self {
        match std::env::var_os(FOLDER_VARIABLE).filter(|folder| !folder.is_empty()) {
            Some(folder) => Self::at(folder.into()),
            None => {
                let project = directories::ProjectDirs::from("", "", "Noisewright");
                Self { folder: project.map(|project| project.config_dir().join("presets")) }
            }
        }
    }

    pub fn at(folder: PathBuf) -> Self {
        Self { folder: Some(folder) }
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// The factory presets, then the user's in alphabetical order.
    pub fn entries(&self) -> Vec<Entry> {
        let factory = FACTORY.iter().map(|it| Entry { name: it.name.to_owned(), is_factory: true });
        let user = self.files().into_iter().map(|(name, _)| Entry { name, is_factory: false });
        factory.chain(user).collect()
    }

    /// The entries that a name reaches.
    #[cfg(any(feature = "cli", test))]
    pub fn list(&self) -> Vec<Entry> {
        let all = self.entries();
        let hides =
            |a: &Entry, b: &Entry| !a.is_factory && b.is_factory && is_same(&a.name, &b.name);
        all.iter().filter(|entry| !all.iter().any(|other| hides(other, entry))).cloned().collect()
    }

    #[cfg(test)]
    pub fn load(&self, name: &str) -> Result<Preset, Error> {
        self.find(name).unwrap_or_else(|| Err(Error::new(format!("there is no preset {name:?}"))))
    }

    /// Takes the closest match, so `tape-hiss` finds "Tape Hiss".
    #[cfg(any(feature = "cli", test))]
    pub fn find(&self, name: &str) -> Option<Result<Preset, Error>> {
        let files = self.files();
        let comparisons: [fn(&str, &str) -> bool; 3] = [str::eq, is_same, is_alike];
        for matches in comparisons {
            if let Some((_, path)) = files.iter().find(|(user, _)| matches(user, name)) {
                return Some(Preset::read(path));
            }
            let factory = FACTORY
                .iter()
                .map(|it| (it.name, it.text))
                .find(|(factory, _)| matches(factory, name));
            let is_hidden = |factory| files.iter().any(|(user, _)| is_same(user, factory));
            if let Some((name, text)) = factory.filter(|(factory, _)| !is_hidden(factory)) {
                return Some(Preset::parse(text.as_bytes(), name));
            }
        }
        None
    }

    /// Replaces the user's preset of that name, whole or not at all.
    pub fn save(&self, name: &str, settings: &Settings, curve: &Curve) -> Result<(), Error> {
        let name = name.trim();
        let refuse = |why: &str| Error::new(format!("cannot save the preset {name:?}: {why}"));
        let path = self.path_for(name).map_err(refuse)?;
        write_atomically(&path, &super::print(settings, curve))
            .map_err(|error| refuse(&format!("{}: {error}", path.display())))
    }

    /// The file that has this name, or else the one that would.
    fn path_for(&self, name: &str) -> Result<PathBuf, &'static str> {
        let folder = self.folder().ok_or("this account has no home folder")?;
        let file_name = file_name::encode(name);
        if name.is_empty() {
            return Err("it needs a name");
        }
        if file_name.len() > MAX_FILE_NAME_BYTES {
            return Err("the name is too long");
        }
        let existing = self.files().into_iter().filter(|(user, _)| is_same(user, name));
        let closest = existing.min_by_key(|(user, _)| user != name);
        Ok(closest.map_or_else(|| folder.join(file_name), |(_, path)| path))
    }

    /// A folder that is missing or cannot be read holds no presets.
    fn files(&self) -> Vec<(String, PathBuf)> {
        let entries = self.folder().and_then(|folder| fs::read_dir(folder).ok());
        let paths = entries.into_iter().flatten().flatten().map(|entry| entry.path());
        let mut files: Vec<_> = paths
            .filter(|path| path.is_file())
            .filter_map(|path| Some((file_name::decode(&path)?, path)))
            .collect();
        files.sort_by_cached_key(|(name, path)| (name.to_lowercase(), path.clone()));
        files
    }
}

/// What the editor's browser does.
#[cfg(feature = "plugin")]
impl Store {
    pub fn read(&self, entry: &Entry) -> Result<Preset, Error> {
        match entry.factory() {
            Some(factory) => Preset::parse(factory.text.as_bytes(), factory.name),
            None => Preset::read(&self.path_of(&entry.name)?),
        }
    }

    /// The comment on a preset's first line.
    pub fn describe(&self, entry: &Entry) -> Option<String> {
        use std::io::Read;

        if entry.is_factory {
            return entry.description().map(str::to_owned);
        }
        let (file, mut start) = (File::open(self.path_of(&entry.name).ok()?).ok()?, Vec::new());
        file.take(512).read_to_end(&mut start).ok()?;
        let text = String::from_utf8_lossy(&start);
        Some(text.trim_start_matches('\u{feff}').lines().next()?.strip_prefix('#')?.trim().into())
    }

    /// Never replaces another of the user's presets.
    pub fn rename(&self, name: &str, new_name: &str) -> Result<(), Error> {
        let refuse = |why: &str| Error::new(format!("cannot rename the preset {name:?}: {why}"));
        let (path, wanted) = (self.path_of(name)?, self.path_for(new_name).map_err(refuse)?);
        if wanted != path && wanted.exists() {
            return Err(refuse(&format!("you have one called {new_name:?} already")));
        }
        fs::rename(&path, path.with_file_name(file_name::encode(new_name)))
            .map_err(|error| refuse(&error.to_string()))
    }

    pub fn delete(&self, name: &str) -> Result<(), Error> {
        fs::remove_file(self.path_of(name)?)
            .map_err(|error| Error::new(format!("cannot delete the preset {name:?}: {error}")))
    }

    fn path_of(&self, name: &str) -> Result<PathBuf, Error> {
        let file = self.files().into_iter().find(|(user, _)| user == name);
        file.map(|(_, path)| path).ok_or_else(|| Error::new(format!("there is no preset {name:?}")))
    }
}

fn write_atomically(path: &Path, text: &str) -> io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Made by hand, the file gets ordinary permissions, not a temporary file's private ones.
    let mut draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(path)?;
    Ok(())
}

/// Letter case never tells two presets apart, as it cannot on Windows and macOS.
fn is_same(a: &str, b: &str) -> bool {
    a.to_lowercase() == b.to_lowercase()
}

#[cfg(any(feature = "cli", test))]
fn is_alike(a: &str, b: &str) -> bool {
    let letters = |name: &str| name.replace([' ', '-', '_'], "");
    is_same(&letters(a), &letters(b))
}
