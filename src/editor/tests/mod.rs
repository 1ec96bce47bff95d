//! The editor is driven as a user would drive it, and the host's side is checked.

mod controls;
mod display;
mod presets;
mod reach;

use egui::{Event, Key, Modifiers, MouseWheelUnit, Pos2, Vec2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use tempfile::TempDir;

use super::rig::{Call, Rig, lock};
use crate::settings::{Face, Param, Settings};

const FRAME_S: f32 = 1.0 / 30.0;

struct User {
    harness: Harness<'static, Rig>,
    presets: TempDir,
}

impl User {
    /// `changes` are ids and values as they would be typed.
    fn of(face: Face, changes: &[(&str, &str)]) -> Self {
        Self::with(face, settings(changes), 48_000.0, Rig::SIZE)
    }

    fn with(face: Face, settings: Settings, sample_rate_hz: f64, size: Vec2) -> Self {
        let presets = TempDir::new().unwrap();
        let rig = Rig::of(face, settings, sample_rate_hz, presets.path());
        let builder = Harness::builder().with_size(size).with_step_dt(FRAME_S);
        let harness = builder
            .with_context_setup(Rig::prepare)
            .build_ui_state(|ui, rig: &mut Rig| rig.show(ui), rig);
        Self { harness, presets }
    }

    fn settings(&self) -> Settings {
        lock(&self.harness.state().project).settings
    }

    /// What the host has received since this was last called.
    fn calls(&self) -> Vec<Call> {
        std::mem::take(&mut lock(&self.harness.state().project).calls)
    }

    fn automate(&mut self, change: impl FnOnce(&mut Settings)) {
        self.harness.state().automate(change);
        self.harness.step();
    }

    fn play(&mut self, duration_s: f32) {
        for _ in 0..(duration_s / FRAME_S).round() as usize {
            self.harness.state_mut().play(FRAME_S.into());
            self.harness.step();
        }
    }

    fn wait(&mut self, duration_s: f32) {
        self.harness.run_steps((duration_s / FRAME_S).ceil() as usize);
    }

    fn sees(&self, name: &str) -> bool {
        self.harness.query_by_label(name).is_some()
    }

    fn sees_text(&self, part: &str) -> bool {
        self.harness.query_all_by_label_contains(part).next().is_some()
    }

    fn value_of(&self, name: &str) -> String {
        self.harness.get_by_label(name).value().unwrap()
    }

    fn place_of(&self, name: &str) -> Pos2 {
        self.harness.get_by_label(name).rect().center()
    }

    /// Long enough after the last click not to make a double one.
    fn click(&mut self, name: &str) {
        self.wait(0.4);
        self.harness.get_by_label(name).click();
        self.harness.run_steps(3);
    }

    fn hold(&mut self, modifiers: Modifiers) {
        self.harness.event(Event::ModifiersChanged(modifiers));
    }

    /// Presses and moves in ten steps, and leaves the button down.
    fn pull(&mut self, from: Pos2, by: Vec2) {
        self.harness.hover_at(from);
        self.harness.drag_at(from);
        (1..=10).for_each(|step| self.harness.hover_at(from + by * step as f32 / 10.0));
        self.harness.step();
    }

    fn drag(&mut self, name: &str, by: Vec2) {
        let from = self.place_of(name);
        self.pull(from, by);
        self.harness.drop_at(from + by);
        self.harness.run_steps(2);
    }

    fn turn_wheel(&mut self, name: &str, notches: f32) {
        self.harness.get_by_label(name).hover();
        self.harness.event(Event::MouseWheel {
            unit: MouseWheelUnit::Line,
            delta: vec2(0.0, notches),
            modifiers: Modifiers::NONE,
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Unknown,
        });
        self.harness.step();
    }

    fn press(&mut self, key: Key) {
        self.harness.key_press(key);
        self.harness.run_steps(3);
    }

    fn type_text(&mut self, text: &str) {
        self.harness.event(Event::Text(text.to_owned()));
        self.harness.step();
    }
}

fn settings(changes: &[(&str, &str)]) -> Settings {
    let mut settings = Settings::default();
    for (id, text) in changes {
        let param = Param::from_id(id).unwrap();
        param.set(&mut settings, param.range().parse(text).unwrap());
    }
    settings
}

fn gesture(param: Param, value: f64) -> [Call; 3] {
    [Call::Begin(param), Call::Set(param, value), Call::End(param)]
}

/// The values sent, which must make up exactly one gesture on `param`.
#[track_caller]
fn values_of_one_gesture(calls: &[Call], param: Param) -> Vec<f64> {
    let [first, between @ .., last] = calls else { panic!("no gesture in {calls:?}") };
    assert_eq!([*first, *last], [Call::Begin(param), Call::End(param)]);
    let value = |call: &Call| match *call {
        Call::Set(set, value) if set == param => value,
        _ => panic!("{call:?} inside a gesture on {param:?}"),
    };
    between.iter().map(value).collect()
}
