//! The library's one error.

/// A value that was refused. Its text names the value and what is allowed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    #[cfg(any(feature = "cli", feature = "plugin"))]
    pub(crate) fn cancelled() -> Self {
        Self::new("it was cancelled".to_owned())
    }

    pub(crate) fn new(message: String) -> Self {
        Self(message)
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
