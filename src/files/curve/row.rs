//! One line of a curve file, and what may be wrong with it.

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

    pub fn of_file(why: impl Into<String>) -> Self {
        Self(None, why.into())
    }
}
