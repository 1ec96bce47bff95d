//! From a preset's bytes to its keys and values, however a text editor saved them.

use std::borrow::Cow;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use toml::Value;

/// Word processors put these in place of straight quotes.
const CURLY_QUOTES: [char; 5] = ['“', '”', '„', '‘', '’'];
const EXCERPT_CHARS: usize = 40;

/// A key and the text of its value, or what is wrong with the line.
type Line<'a> = Result<(&'a str, String), String>;

/// Bytes that cannot be decoded do no harm in a comment, and make any key or value a bad one.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    // A preset starts with ASCII, so a zero byte gives away UTF-16 that has no byte-order mark.
    let encoding = match bytes {
        [0, _, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ => UTF_8,
    };
    encoding.decode(bytes).0
}

/// The lines that are neither blank nor comments, each with its number.
///
/// The file is read by the line, not as one document, so that `level = -18 dB` and `sync = TRUE`,
/// which TOML forbids, mean what they say, and so that every error can name its key.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, Line<'_>)> {
    (1..)
        .zip(text.lines().flat_map(|line| line.split('\r')))
        .map(|(number, line)| (number, line.trim_start_matches('\u{feff}').trim()))
        .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
        .map(|(number, line)| (number, split(line)))
}

fn split(line: &str) -> Line<'_> {
    let (key, value) = line
        .split_once('=')
        .ok_or_else(|| format!("expected key = value, found {:?}", excerpt(line)))?;
    // No value contains `#`, so it always starts a comment.
    let value = value.split_once('#').map_or(value, |(value, _)| value).trim();
    let text = match value.parse() {
        Ok(Value::String(text)) => text,
        Ok(Value::Integer(number)) => number.to_string(),
        Ok(Value::Float(number)) => number.to_string(),
        _ => value.trim_matches(CURLY_QUOTES).to_owned(),
    };
    Ok((key.trim().trim_matches(['"', '\'']), text))
}

/// Keeps an error to one short line when the file is no preset at all.
pub(super) fn excerpt(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(EXCERPT_CHARS) {
        Some((end, _)) => format!("{}...", &text[..end]).into(),
        None => text.into(),
    }
}
