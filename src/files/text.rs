//! From the bytes of a preset or a curve to lines, however a text editor saved them.

use std::borrow::Cow;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const EXCERPT_CHARS: usize = 40;

/// Stops one byte past the limit, so that the caller can tell a file that is too large.
#[cfg(any(feature = "cli", feature = "plugin"))]
pub fn read(path: &std::path::Path, most_bytes: usize) -> Result<Vec<u8>, crate::Error> {
    use std::io::Read;
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(most_bytes as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| crate::Error::new(format!("cannot read {}: {error}", path.display())))?;
    Ok(bytes)
}

/// Bytes that are decoded wrongly do no harm in a comment, and make any key or value a bad one.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    // These files start with ASCII, so a zero byte gives away UTF-16 that has no byte-order mark.
    let encoding = match bytes {
        [0, _, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    encoding.decode(bytes).0
}

/// Each with its number, but for blank ones and the fences that come along from a web page.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r')))
        .map(|(number, line)| (number, line.trim_start_matches('\u{feff}')))
        .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with("```"))
}

/// Keeps an error to one short line when the file is of another kind altogether.
pub fn excerpt(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(EXCERPT_CHARS) {
        Some((end, _)) => format!("{}...", &text[..end]).into(),
        None => text.into(),
    }
}
