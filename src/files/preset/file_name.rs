//! A preset's name as a file name that is safe on every platform, and back.

use std::path::Path;

const EXTENSION: &str = "toml";
#[cfg(feature = "plugin")]
const RESERVED_CHARS: &str = r#"<>:"/\|?*%"#;

/// Writes what a file system would act on as `%2F` and the like, so a name is never a path.
#[cfg(feature = "plugin")]
pub(super) fn encode(name: &str) -> String {
    let escapes_first = name.starts_with('.') || is_windows_device(name);
    let mut file_name = String::new();
    for (index, c) in name.chars().enumerate() {
        if c.is_ascii_control() || RESERVED_CHARS.contains(c) || (index == 0 && escapes_first) {
            file_name += &format!("%{:02X}", u32::from(c));
        } else {
            file_name.push(c);
        }
    }
    format!("{file_name}.{EXTENSION}")
}

/// The name of the preset at `path`, or `None` for a hidden file or one of another kind.
pub(super) fn decode(path: &Path) -> Option<String> {
    let stem = path.file_stem()?.to_string_lossy();
    if stem.starts_with('.') || !path.extension()?.eq_ignore_ascii_case(EXTENSION) {
        return None;
    }
    let mut parts = stem.split('%');
    let mut name = parts.next()?.to_owned();
    for part in parts {
        let code = part.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok());
        match code.filter(u8::is_ascii) {
            Some(code) => name += &format!("{}{}", char::from(code), &part[2..]),
            None => name += &format!("%{part}"),
        }
    }
    Some(name)
}

/// Windows opens a device for these names, whatever extension follows.
#[cfg(feature = "plugin")]
fn is_windows_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_ascii_lowercase();
    match stem.as_bytes() {
        b"con" | b"prn" | b"aux" | b"nul" => true,
        [port @ .., b'0'..=b'9'] => matches!(port, b"com" | b"lpt"),
        _ => false,
    }
}
