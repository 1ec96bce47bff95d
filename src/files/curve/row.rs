//! One line of a curve file, and what may be wrong with it.

/// Room for the bins of an FFT of 2^20 frames. With more, a file would take over 300 MB to read.
pub const MOST_ROWS: usize = 530_000;

/// What was read from a file.
pub struct Table {
    /// In rising order of frequency.
    pub points: Vec<(f64, f64)>,
    /// Such as "2 rows that have no value".
    pub passed_over: Vec<String>,
}

impl Table {
    pub fn of(points: Vec<(f64, f64)>) -> Self {
        Self { points, passed_over: Vec::new() }
    }

    pub fn without(mut self, count: usize, noun: &str, which: &str) -> Self {
        let plural = if count == 1 { "" } else { "s" };
        self.passed_over.extend((count > 0).then(|| format!("{count} {noun}{plural} {which}")));
        self
    }
}

/// One point as the file spells it.
pub struct Row<'a> {
    pub line: usize,
    pub frequency: &'a str,
    pub level: &'a str,
}

/// What is wrong, and on which line if one is to blame.
pub struct Fault(pub Option<usize>, pub String);

impl Fault {
    pub fn at(line: usize, why: impl Into<String>) -> Self {
        Self(Some(line), why.into())
    }

    pub fn too_large() -> Self {
        Self::of_file("it has too many rows or columns; export it with smoothing, or fewer points")
    }

    pub fn of_file(why: impl Into<String>) -> Self {
        Self(None, why.into())
    }
}
