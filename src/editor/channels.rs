//! What the editor calls a layout's channels.

use crate::settings::layout::speaker_names;
use crate::tap::BusFormat;

/// A channel that is no speaker goes by its number.
pub fn names(format: BusFormat) -> Vec<String> {
    let name = |(number, name): (u32, Option<&str>)| name.map_or(number.to_string(), str::to_owned);
    (1..).zip(speaker_names(format.speakers)).map(name).collect()
}
