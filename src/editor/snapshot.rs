//! A whole sound, as the editor keeps it to come back to.
//!
//! The names of these fields are stored in users' projects, and must never change.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::settings::{Curve, Param, Settings};

/// The preset that was last loaded or saved.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Loaded {
    pub name: String,
    pub is_factory: bool,
    /// As it was then. Any other is marked as edited.
    pub sound: Snapshot,
    /// Whether the effect listens only because this preset said so. The next one then ends that.
    #[serde(default)]
    pub has_set_listen: bool,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredSnapshot", into = "StoredSnapshot")]
pub struct Snapshot {
    pub settings: Settings,
    pub curve: Arc<Curve>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredSnapshot {
    /// Ids and values as in a preset.
    values: BTreeMap<String, String>,
    curve: StoredCurve,
}

/// A curve as a project holds it.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct StoredCurve {
    points: Vec<(f64, f64)>,
    tones: Vec<(f64, f64)>,
}

impl From<Snapshot> for StoredSnapshot {
    fn from(Snapshot { settings, curve }: Snapshot) -> Self {
        let params = Param::differing(&settings, &Settings::default());
        let values = params.iter().map(|param| (param.id().to_owned(), param.text(&settings)));
        Self { values: values.collect(), curve: StoredCurve::from(&*curve) }
    }
}

impl From<StoredSnapshot> for Snapshot {
    /// A value that cannot be read is at its default.
    fn from(stored: StoredSnapshot) -> Self {
        let mut settings = Settings::default();
        for param in Param::ALL {
            if let Some(Ok(value)) = stored.values.get(param.id()).map(|it| param.range().parse(it))
            {
                param.set(&mut settings, value);
            }
        }
        Self { settings, curve: Arc::new(stored.curve.into()) }
    }
}

impl From<&Curve> for StoredCurve {
    fn from(curve: &Curve) -> Self {
        Self { points: curve.points().to_vec(), tones: curve.tones().to_vec() }
    }
}

impl From<StoredCurve> for Curve {
    /// A part of a curve is another sound, so a damaged one is dropped whole.
    fn from(stored: StoredCurve) -> Self {
        Self::new(stored.points).and_then(|it| it.with_tones(stored.tones)).unwrap_or_default()
    }
}
