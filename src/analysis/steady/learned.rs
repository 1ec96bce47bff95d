//! The result of a match.

use crate::settings::{Curve, Settings};

/// Pink noise with these settings and this curve sounds like the recording.
#[derive(Clone, Debug)]
pub struct Learned {
    pub settings: Settings,
    pub curve: Curve,
}
