//! Properties of all the controls together.

use egui::Role;
use egui_kittest::Node;
use egui_kittest::kittest::NodeT;

use super::*;
use crate::editor::SMALLEST_SIZE;
use crate::settings::{NoiseType, Range};

/// The most controls that are ever shown at once.
const CROWDED: &[(&str, &str)] = &[
    ("type", "fractal"),
    ("base", "sample-hold"),
    ("motion", "fm"),
    ("low_cut", "100"),
    ("trigger", "note"),
];

fn controls(user: &User) -> Vec<Node<'_>> {
    let roles = [Role::Slider, Role::Button, Role::CheckBox, Role::RadioButton];
    roles.into_iter().flat_map(|role| user.harness.query_all_by_role(role)).collect()
}

fn name(node: &Node<'_>) -> String {
    node.accesskit_node().label().unwrap()
}

#[test]
fn every_parameter_can_be_set_by_mouse_at_the_smallest_size() {
    for face in [Face::Instrument, Face::Effect] {
        for &param in Param::ALL.iter().filter(|param| param.is_on(face)) {
            let crowded = settings(CROWDED);
            let of_type = |&noise| Settings { noise, ..crowded };
            let mut candidates = std::iter::once(crowded).chain(NoiseType::ALL.iter().map(of_type));
            let start = candidates.find(|settings| param.affects(settings, 48_000.0)).unwrap();
            let mut user = User::with(face, start, 96_000.0, SMALLEST_SIZE);
            let (range, value) = (param.range_on(face), param.get(&start));
            match range {
                Range::Toggle => user.click(&param.name()),
                Range::Choice { .. } => {
                    let other = range.print(if value == 0.0 { 1.0 } else { 0.0 });
                    user.click(&format!("{}: {other}", param.name()));
                }
                _ => {
                    let towards_middle = if range.travel_of(value) > 0.5 { 60.0 } else { -60.0 };
                    user.drag(&param.name(), vec2(0.0, towards_middle));
                }
            }
            values_of_one_gesture(&user.calls(), param);
            assert_ne!(param.get(&user.settings()), value, "{param:?} on {face:?}");
        }
    }
}

#[test]
fn only_controls_that_affect_the_sound_are_shown() {
    let knobs = |face, changes| {
        let user = User::of(face, changes);
        let names = user.harness.query_all_by_role(Role::Slider).map(|node| name(&node));
        let always = ["Seed", "Level", "Low Cut", "High Cut", "Low Cut handle", "High Cut handle"];
        names.filter(|name| !always.contains(&name.as_str())).collect::<Vec<_>>()
    };
    assert_eq!(knobs(Face::Instrument, &[]), ["Width", "Channel"]);
    assert_eq!(knobs(Face::Instrument, &[("type", "crackle")]), ["Chaos", "Width", "Channel"]);
    assert_eq!(knobs(Face::Effect, &[("high_cut", "1k")]), ["Resonance", "Width", "Channel"]);
    assert_eq!(knobs(Face::Effect, &[("mode", "listen"), ("trigger", "note")]), ["Channel"]);

    let user = User::of(Face::Instrument, CROWDED);
    for absent in ["Mode: add", "Trigger: input", "Motion Source: input", "Full Band"] {
        assert!(!user.sees(absent), "{absent}");
    }
}

#[test]
fn at_the_smallest_size_no_control_overlaps_another_or_leaves_the_window() {
    for &noise in NoiseType::ALL {
        let user = User::with(
            Face::Effect,
            Settings { noise, ..settings(CROWDED) },
            96_000.0,
            SMALLEST_SIZE,
        );
        let (all, window) = (controls(&user), user.harness.ctx.content_rect());
        for (index, control) in all.iter().enumerate() {
            let rect = control.rect();
            assert!(window.contains_rect(rect) && rect.size().min_elem() >= 14.0, "{control:?}");
            for other in &all[..index] {
                assert!(!rect.shrink(0.1).intersects(other.rect()), "{control:?} on {other:?}");
            }
        }
    }
}

#[test]
fn every_control_has_a_name_a_value_and_a_tooltip_and_takes_tab() {
    let mut user = User::of(Face::Effect, CROWDED);
    let mut unvisited = Vec::new();
    for control in controls(&user) {
        let node = control.accesskit_node();
        let has_value = match node.role() {
            Role::Slider => node.numeric_value().is_some() && node.value().is_some(),
            Role::Button => true,
            _ => node.toggled().is_some(),
        };
        assert!(has_value, "{control:?}");
        unvisited.push((name(&control), control.rect().center()));
    }
    for (name, place) in &unvisited {
        user.harness.remove_cursor();
        user.harness.hover_at(*place);
        user.wait(1.0);
        let tooltip = user.harness.query_by_role(Role::Label);
        assert!(
            tooltip.is_some_and(|it| it.rect().height() < 20.0),
            "{name} needs a one-line tooltip"
        );
    }
    // Enter on its knob stands in for each of these.
    unvisited.retain(|(name, _)| !name.starts_with("Type a value"));
    for _ in 0..unvisited.len() {
        user.press(Key::Tab);
        let focused = controls(&user).iter().find(|it| it.is_focused()).map(name);
        unvisited.retain(|(name, _)| Some(name) != focused.as_ref());
    }
    assert_eq!(unvisited, []);
}
