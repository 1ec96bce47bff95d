//! What the editor keeps while it is closed, and in the project.
//!
//! The names of these fields and options are stored in users' projects, and must never change.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};

use super::display::Choices;
use super::edits::History;
use crate::settings::{Curve, Param, Section, Settings};

pub const ZOOMS_PERCENT: [u16; 6] = [75, 100, 125, 150, 175, 200];

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct EditorState {
    /// The name of a section.
    pub(super) page: String,
    /// Whether presets leave level, channel and mode alone.
    pub(super) is_locked: bool,
    #[serde(deserialize_with = "or_default")]
    pub(super) display: Choices,
    #[serde(deserialize_with = "or_default")]
    pub(super) preset: Option<Loaded>,
    #[serde(skip)]
    pub(super) history: History,
    pub(super) is_on_b: bool,
    /// Whichever of A and B is not playing. `None` until B is first chosen.
    #[serde(deserialize_with = "or_default")]
    pub(super) other_side: Option<Side>,
    #[serde(deserialize_with = "or_default", skip_serializing_if = "Option::is_none")]
    pub(super) zoom_percent: Option<u16>,
}

impl EditorState {
    pub fn zoom_percent(&self) -> u16 {
        self.zoom_percent.filter(|percent| ZOOMS_PERCENT.contains(percent)).unwrap_or(100)
    }

    pub(super) fn open_page(&self) -> Section {
        let mut pages = Section::ALL.into_iter().filter(|&section| section != Section::Main);
        pages.find(|section| section.name() == self.page).unwrap_or(Section::Noise)
    }
}

/// A part that is damaged, or comes from a later release, must not cost the others.
fn or_default<'de, D: Deserializer<'de>, T: DeserializeOwned + Default>(
    from: D,
) -> Result<T, D::Error> {
    Ok(serde_json::from_value(serde_json::Value::deserialize(from)?).unwrap_or_default())
}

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

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Side {
    pub sound: Snapshot,
    pub preset: Option<Loaded>,
    #[serde(skip)]
    pub history: History,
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
