//! The editor on a running generator, with no plugin and no window: for tests and benchmarks.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard};

use super::{DEFAULT_SIZE, Editor, Host, install_theme};
use crate::analysis::live::{BlockInfo, Tap, tap};
use crate::engine::Generator;
use crate::files::preset::Store;
use crate::settings::{Face, Param, Settings};

pub(super) const AUTO_SEED: u32 = 48_213;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Call {
    Begin(Param),
    Set(Param, f64),
    End(Param),
}

/// The host's side of things.
#[derive(Default)]
pub(super) struct Project {
    pub settings: Settings,
    pub calls: Vec<Call>,
    /// As a host between two audio blocks, it notes values but does not take them up.
    pub is_slow: bool,
}

struct RigHost {
    face: Face,
    project: Arc<Mutex<Project>>,
}

/// An open editor, and the audio thread's part played by hand.
pub struct Rig {
    pub(super) editor: Editor,
    pub(super) tap: Tap,
    pub(super) project: Arc<Mutex<Project>>,
    generator: Generator,
    sample_rate_hz: f64,
}

impl Rig {
    /// The window's size when it first opens.
    pub const SIZE: egui::Vec2 = DEFAULT_SIZE;

    /// The effect, with its user's presets in `presets`.
    pub fn new(settings: Settings, sample_rate_hz: f64, presets: &Path) -> Self {
        Self::of(Face::Effect, settings, sample_rate_hz, presets)
    }

    pub(super) fn of(face: Face, settings: Settings, sample_rate_hz: f64, presets: &Path) -> Self {
        let project = Arc::new(Mutex::new(Project { settings, ..Project::default() }));
        let host = RigHost { face, project: project.clone() };
        let (tap, outlet) = tap();
        tap.set_sample_rate(sample_rate_hz);
        let seeded = Settings { seed: Some(AUTO_SEED), ..settings };
        Self {
            editor: Editor::new(Box::new(host), outlet.listen(), Store::at(presets.into())),
            tap,
            project,
            generator: Generator::new(sample_rate_hz, 2, &seeded).expect("a usual sample rate"),
            sample_rate_hz,
        }
    }

    /// Comes before the first frame.
    pub fn prepare(ctx: &egui::Context) {
        install_theme(ctx);
    }

    /// Changes the settings as a host's automation does.
    pub fn automate(&self, change: impl FnOnce(&mut Settings)) {
        change(&mut lock(&self.project).settings);
    }

    /// Renders this much stereo into the tap.
    pub fn play(&mut self, duration_s: f64) {
        let settings = lock(&self.project).settings;
        self.generator.set(&Settings { seed: settings.seed.or(Some(AUTO_SEED)), ..settings });
        let mut channels = [(); 2].map(|()| vec![0.0; (duration_s * self.sample_rate_hz) as usize]);
        self.generator.render(&mut channels);
        let is_limited = self.generator.take_limited();
        self.tap.push(&channels, || BlockInfo { is_limited, ..BlockInfo::default() });
    }

    /// One frame.
    pub fn show(&mut self, ui: &mut egui::Ui) {
        self.editor.show(ui);
    }
}

pub(super) fn lock(project: &Mutex<Project>) -> MutexGuard<'_, Project> {
    project.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

impl Host for RigHost {
    fn face(&self) -> Face {
        self.face
    }

    fn settings(&self) -> Settings {
        lock(&self.project).settings
    }

    fn auto_seed(&self) -> u32 {
        AUTO_SEED
    }

    fn begin_gesture(&mut self, param: Param) {
        lock(&self.project).calls.push(Call::Begin(param));
    }

    fn set(&mut self, param: Param, value: f64) {
        let mut project = lock(&self.project);
        project.calls.push(Call::Set(param, value));
        if !project.is_slow {
            param.set(&mut project.settings, value);
        }
    }

    fn end_gesture(&mut self, param: Param) {
        lock(&self.project).calls.push(Call::End(param));
    }
}
