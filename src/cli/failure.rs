//! Why a command could not do its work.

/// Why the command stopped short.
#[derive(Debug)]
pub enum Failure {
    /// A bad flag, value or preset.
    Usage(String),
    /// A file or device that cannot be read or written, or does not hold what is needed.
    File(String),
    /// A check that was asked for has failed.
    Check(String),
    /// A signal asked the command to stop.
    Signal(i32),
}
