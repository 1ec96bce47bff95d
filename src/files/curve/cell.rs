//! One cell of a table as a number, whichever marks group its digits and start its fraction.

const HERTZ: [(&str, f64); 4] = [("", 1.0), ("hz", 1.0), ("k", 1e3), ("khz", 1e3)];
const DECIBELS: [&str; 7] = ["", "db", "dbfs", "dbspl", "db spl", "dbr", "dbv"];
const DEGREES: [&str; 3] = ["°", "deg", "degrees"];
pub(super) const MARKS: [char; 2] = ['.', ','];

pub(super) struct Number {
    /// With any doubtful mark taken as a decimal one.
    pub value: f64,
    /// The file's decimal mark, if this cell gives it away.
    pub decimal_mark: Option<char>,
    /// The mark in a number such as `1,000`, which could also group thousands.
    pub doubtful_mark: Option<char>,
    /// In lower case.
    unit: String,
}

impl Number {
    pub fn read(cell: &str) -> Option<Self> {
        let cell = cell.trim_start_matches(['\'', '+']);
        let digits = cell.trim_end_matches(|c: char| c.is_alphabetic() || is_gap(c) || c == '°');
        let unit = cell[digits.len()..].trim().to_lowercase();
        let digits = digits.replace(['−', '–'], "-");
        let unsigned = digits.strip_prefix('-').unwrap_or(&digits);
        if !(unit.is_empty() || is_unit(&unit)) || unsigned.starts_with(',') {
            return None;
        }
        let last_mark = unsigned.chars().rfind(|c| MARKS.contains(c));
        let only_mark = last_mark.filter(|&mark| unsigned.matches(mark).count() == 1);
        let (whole, fraction) =
            only_mark.and_then(|mark| unsigned.split_once(mark)).unwrap_or((unsigned, ""));
        let groups: Vec<_> = whole.split(|c| MARKS.contains(&c) || is_gap(c)).collect();
        let value: f64 = match only_mark {
            _ if groups.len() > 1 && !are_thousands(&groups) => return None,
            Some(_) => format!("{}.{fraction}", groups.concat()).parse().ok()?,
            None => groups.concat().parse().ok()?,
        };
        let is_doubtful = are_thousands(&[whole, fraction]);
        value.is_finite().then(|| Self {
            value: if digits.starts_with('-') { -value } else { value },
            decimal_mark: only_mark.filter(|_| !is_doubtful),
            doubtful_mark: only_mark.filter(|_| is_doubtful),
            unit,
        })
    }

    /// Hertz for each unit of the number, if it can be a frequency. A bare one is in `column_hz`.
    pub fn unit_hz(&self, column_hz: f64) -> Option<f64> {
        let (unit, hz) = HERTZ.iter().find(|(unit, _)| *unit == self.unit)?;
        Some(if unit.is_empty() { column_hz } else { *hz })
    }

    pub fn has_unit(&self) -> bool {
        !self.unit.is_empty()
    }

    pub fn is_level(&self) -> bool {
        DECIBELS.contains(&self.unit.as_str())
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit()) && Number::read(cell).is_some()
}

pub(super) fn is_unit(word: &str) -> bool {
    let mut units = HERTZ.iter().map(|(unit, _)| unit).chain(&DECIBELS).chain(&DEGREES);
    units.any(|unit| unit.eq_ignore_ascii_case(word))
}

/// What a program leaves where it has no number to give.
pub(super) fn is_placeholder(cell: &str) -> bool {
    let word = cell.trim_start_matches(['-', '+']).to_lowercase();
    let is_spreadsheet_error = word.strip_prefix('#').is_some_and(|name| {
        ["n/a", "nv"].contains(&name)
            || (name.ends_with(['!', '?']) && !name.contains(' '))
            || (name.len() > 1 && name.bytes().all(|byte| byte == b'#'))
    });
    is_spreadsheet_error
        || ["", "nan", "inf", "infinity", "∞", "n/a", "na", "null", "none", "?"].contains(&&*word)
}

fn is_gap(c: char) -> bool {
    c.is_whitespace() || c == '\'' || c == '’'
}

fn are_thousands(groups: &[&str]) -> bool {
    groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        && (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3)
}
