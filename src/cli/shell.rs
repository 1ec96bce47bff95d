//! Writes the commands that messages suggest.

use std::path::Path;

/// As one word of this platform's shell.
pub fn quoted(text: &str) -> String {
    if !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "-_./:+".contains(c)) {
        text.to_owned()
    } else if cfg!(windows) {
        format!("\"{text}\"")
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// As one word for FFmpeg, which would take some names for a flag or a protocol.
pub fn ffmpeg_file(path: &Path) -> String {
    let name = path.to_string_lossy();
    let is_mistakable = path.is_relative() && (name.starts_with('-') || name.contains(':'));
    quoted(&if is_mistakable { format!("./{name}") } else { name.into() })
}
