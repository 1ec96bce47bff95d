//! The factory presets and a folder of the user's, as one list.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::factory::FACTORY;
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
        let factory = FACTORY.iter().find(|it| self.is_factory && it.name == self.name)?;
        factory.text.lines().next()?.strip_prefix("# ")
    }
}

/// A user's preset hides a factory one of the same name, so a new release never displaces it.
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
    pub fn list(&self) -> Vec<Entry> {
        let files = self.files();
        let factory = FACTORY
            .iter()
            .map(|factory| factory.name)
            .filter(|name| !files.iter().any(|(user, _)| is_same(user, name)))
            .map(|name| Entry { name: name.to_owned(), is_factory: true });
        let user = files.iter().map(|(name, _)| Entry { name: name.clone(), is_factory: false });
        factory.chain(user).collect()
    }

    pub fn load(&self, name: &str) -> Result<Preset, Error> {
        self.find(name).unwrap_or_else(|| Err(Error::new(format!("there is no preset {name:?}"))))
    }

    /// Takes the closest match, so `tape-hiss` finds "Tape Hiss".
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
        let folder = self.folder().ok_or_else(|| refuse("this account has no home folder"))?;
        let file_name = file_name::encode(name);
        if name.is_empty() {
            return Err(refuse("it needs a name"));
        }
        if file_name.len() > MAX_FILE_NAME_BYTES {
            return Err(refuse("the name is too long"));
        }
        let existing = self.files().into_iter().filter(|(user, _)| is_same(user, name));
        let closest = existing.min_by_key(|(user, _)| user != name);
        let path = closest.map_or_else(|| folder.join(file_name), |(_, path)| path);
        write_atomically(folder, &path, &super::print(settings, curve))
            .map_err(|error| refuse(&format!("{}: {error}", folder.display())))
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

fn write_atomically(folder: &Path, path: &Path, text: &str) -> io::Result<()> {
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

fn is_alike(a: &str, b: &str) -> bool {
    let letters = |name: &str| name.replace([' ', '-', '_'], "");
    is_same(&letters(a), &letters(b))
}
