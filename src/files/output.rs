//! Where the bytes go: a file that appears whole or not at all, or a pipe or device.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::stop::Stop;

pub struct Output {
    file: File,
    draft: Option<Draft>,
}

/// Deleted when dropped, unless it has been given its final name.
struct Draft {
    path: TempPath,
    final_path: PathBuf,
    replaces: bool,
    stop: Stop,
}

impl Output {
    /// A `path` of `None` is standard output.
    pub fn open(path: Option<&Path>, replaces: bool) -> io::Result<Self> {
        let Some(path) = path else { return Ok(Self { file: raw_stdout()?, draft: None }) };
        // Renaming over a pipe or a device would destroy it.
        if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            return Ok(Self { file: File::options().write(true).open(path)?, draft: None });
        }
        check_free(path, replaces)?;
        // A link stays a link, and what it points to is replaced.
        let final_path = fs::canonicalize(path).or_else(|_| {
            let link = fs::read_link(path).ok().zip(path.parent());
            std::path::absolute(link.map_or(path.to_owned(), |(to, folder)| folder.join(to)))
        })?;
        let stop = Stop::catch()?;
        let (file, path) = tempfile::Builder::new()
            .prefix("noisewright-")
            .suffix(".part")
            // Made by hand, the file gets ordinary permissions, not private ones.
            .make_in(final_path.parent().unwrap_or(path), |path| File::create_new(path))?
            .into_parts();
        if let Ok(old) = fs::metadata(&final_path) {
            // Some file systems have no permissions to keep.
            let _ = file.set_permissions(old.permissions());
        }
        Ok(Self { file, draft: Some(Draft { path, final_path, replaces, stop }) })
    }

    pub fn write(&self, bytes: &[u8]) -> io::Result<()> {
        (&self.file).write_all(bytes)
    }

    /// False for a pipe or a device.
    pub fn is_file(&self) -> bool {
        self.draft.is_some()
    }

    /// Replaces the first bytes of a file, once all the others are written.
    pub fn rewrite_start(&self, bytes: &[u8]) -> io::Result<()> {
        (&self.file).rewind()?;
        self.write(bytes)
    }

    /// The signal that has asked the program to stop, which it should do once this is dropped.
    pub fn signal(&self) -> Option<i32> {
        self.draft.as_ref()?.stop.signal()
    }

    /// Does not wait for the disk: the seed makes the file again faster than that would take.
    pub fn finish(self) -> io::Result<()> {
        drop(self.file);
        let Some(draft) = self.draft else { return Ok(()) };
        check_free(&draft.final_path, draft.replaces)?;
        Ok(draft.path.persist(draft.final_path)?)
    }
}

fn check_free(path: &Path, replaces: bool) -> io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(_) if !replaces => Err(io::Error::other("it exists; --force replaces it")),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => Ok(()),
    }
}

/// Standard output without its line buffer, which would search the samples for newlines.
fn raw_stdout() -> io::Result<File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    handle.map(File::from)
}
