//! Presets: flat TOML files of ids and values.
