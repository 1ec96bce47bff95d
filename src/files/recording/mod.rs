//! Reads recordings a block at a time, whatever their format.

mod coded;
mod decoder;
mod samples;
#[cfg(test)]
mod tests;
mod wav;

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read, Seek};
use std::path::Path;

use symphonia::core::io::{MediaSource, ReadOnlySource};

use self::decoder::Decoder;
pub use self::decoder::{Block, RecordingFormat};
use crate::error::Error;

/// +240 dB. Some programs write floats on the scale of 32-bit integers, and none beyond it.
const LARGEST_SAMPLE: f32 = 1e12;
/// Enough to tell the containers apart.
const MAGIC_BYTES: u64 = 12;

pub struct Recording {
    /// What messages call it.
    pub name: String,
    pub format: RecordingFormat,
    decoder: Box<dyn Decoder>,
    block: Block,
    frames_read: u64,
    bad_samples: u64,
    has_ended: bool,
}

impl Recording {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let is_stdin = path.as_os_str() == "-";
        let name = if is_stdin { "standard input".to_owned() } else { path.display().to_string() };
        let source = if is_stdin { open_stdin() } else { open_file(path) };
        match source {
            Ok((magic, source)) => Self::decode(name, &magic, source),
            Err(error) => Err(cannot_read(&name, &error.to_string())),
        }
    }

    fn decode(name: String, magic: &[u8], source: Box<dyn MediaSource>) -> Result<Self, Error> {
        let opened = match magic {
            [] => Err("it is empty".to_owned()),
            _ if wav::is_wav(magic) => wav::open(source),
            _ => coded::open(source),
        };
        let (format, decoder) = opened.map_err(|why| cannot_read(&name, &why))?;
        let block = vec![Vec::new(); format.channels];
        Ok(Self { name, format, decoder, block, frames_read: 0, bad_samples: 0, has_ended: false })
    }

    /// The next frames, one vector to a channel, or `None` after the last. All are finite.
    pub fn next_block(&mut self) -> Result<Option<&[Vec<f32>]>, Error> {
        self.has_ended = self.has_ended
            || !self.decoder.read(&mut self.block).map_err(|why| cannot_read(&self.name, &why))?;
        if self.has_ended {
            return match self.frames_read {
                0 => Err(cannot_read(&self.name, "it holds no samples")),
                _ => Ok(None),
            };
        }
        let is_good = |sample: &f32| sample.abs() <= LARGEST_SAMPLE;
        for samples in &mut self.block {
            // Counting runs in vectors, where a search would not.
            let bad = samples.iter().map(|sample| u32::from(!is_good(sample))).sum::<u32>();
            if bad > 0 {
                self.bad_samples += u64::from(bad);
                samples.iter_mut().filter(|it| !is_good(it)).for_each(|sample| *sample = 0.0);
            }
        }
        self.frames_read += self.block[0].len() as u64;
        Ok(Some(&self.block))
    }

    pub fn frames_read(&self) -> u64 {
        self.frames_read
    }

    /// What was wrong with the part that has been read.
    pub fn warnings(&self) -> Vec<String> {
        let seconds = self.frames_read as f64 / f64::from(self.format.sample_rate_hz);
        let Self { name, bad_samples, .. } = self;
        let damage = (self.decoder.damage()).map(|damage| {
            format!("{name} {damage}; the {seconds:.2} s that could be read are used")
        });
        let bad = (*bad_samples > 0).then(|| {
            format!(
                "{name} has {bad_samples} samples that are infinite or no number; they count as 0"
            )
        });
        damage.into_iter().chain(bad).collect()
    }
}

fn cannot_read(name: &str, why: &str) -> Error {
    Error::new(format!("cannot read {name}: {why}"))
}

/// The first few bytes, and all of them.
type Opened = (Vec<u8>, Box<dyn MediaSource>);

fn open_stdin() -> io::Result<Opened> {
    if io::stdin().is_terminal() {
        return Err(io::Error::other("it is a terminal; name a file, or add a pipe"));
    }
    open_pipe(io::stdin())
}

fn open_file(path: &Path) -> io::Result<Opened> {
    let mut file = File::open(path)?;
    if !file.metadata()?.is_file() {
        return open_pipe(file);
    }
    let magic = read_magic(&mut file)?;
    file.rewind()?;
    Ok((magic, Box::new(file)))
}

fn open_pipe(mut pipe: impl Read + Send + Sync + 'static) -> io::Result<Opened> {
    let magic = read_magic(&mut pipe)?;
    let mut whole = Cursor::new(magic.clone()).chain(pipe);
    if magic.get(4..8) != Some(b"ftyp") {
        return Ok((magic, Box::new(ReadOnlySource::new(whole))));
    }
    // An M4A file's index is usually at its end.
    let mut copy = tempfile::tempfile()?;
    io::copy(&mut whole, &mut copy)?;
    copy.rewind()?;
    Ok((magic, Box::new(copy)))
}

fn read_magic(reader: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut magic = Vec::new();
    reader.take(MAGIC_BYTES).read_to_end(&mut magic)?;
    Ok(magic)
}
