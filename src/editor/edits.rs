//! Turns drags, wheel turns and keys into the host's automation gestures.

use std::collections::HashMap;

use egui::{Event, EventFilter, Key, MouseWheelUnit, Response};

use super::Host;
use crate::settings::{Param, Range, Settings};

/// Points of vertical drag for a control's whole travel.
const DRAG_POINTS: f64 = 220.0;
/// Travel for one arrow key or notch of the wheel.
const STEP_TRAVEL: f64 = 0.01;
/// What Shift scales a movement by.
const FINE: f64 = 0.1;
const TRACKPAD_POINTS_PER_NOTCH: f32 = 20.0;
/// Turns of the wheel closer together than this are one gesture.
const WHEEL_PAUSE_S: f64 = 0.5;
/// How long a host may take to show a value that it was sent.
const ECHO_WAIT_S: f64 = 0.5;

/// Every gesture that this begins, it ends, even if the window closes half way.
pub struct Edits {
    pub host: Box<dyn Host>,
    /// The host's values, with this frame's changes.
    pub settings: Settings,
    hosts_settings: Settings,
    gesture: Option<Gesture>,
    /// Without these, a control would flick back to its old value until the next audio block.
    unconfirmed: HashMap<Param, Sent>,
    now_s: f64,
}

struct Sent {
    value: f64,
    time_s: f64,
}

struct Gesture {
    param: Param,
    source: Source,
}

enum Source {
    /// `position` is unrounded, so that slow movements add up.
    Drag {
        position: f64,
        is_held: bool,
    },
    Wheel {
        spare_notches: f32,
        until_s: f64,
    },
}

impl Edits {
    pub fn new(host: Box<dyn Host>) -> Self {
        Self {
            settings: host.settings(),
            hosts_settings: host.settings(),
            host,
            gesture: None,
            unconfirmed: HashMap::new(),
            now_s: 0.0,
        }
    }

    pub fn begin_frame(&mut self, now_s: f64, is_host_running: bool) {
        self.now_s = now_s;
        self.settings = self.host.settings();
        let before = std::mem::replace(&mut self.hosts_settings, self.settings);
        self.unconfirmed.retain(|param, sent| {
            let value = param.get(&self.settings);
            // Values come back with the audio, so a host that has stopped cannot confirm them.
            let may_come = if is_host_running {
                now_s < sent.time_s + ECHO_WAIT_S
            } else {
                value == param.get(&before)
            };
            value != sent.value && may_come
        });
        for (param, sent) in &self.unconfirmed {
            param.set(&mut self.settings, sent.value);
        }
    }

    pub fn end_frame(&mut self) {
        let goes_on = match self.gesture.as_mut().map(|gesture| &mut gesture.source) {
            Some(Source::Drag { is_held, .. }) => std::mem::take(is_held),
            Some(Source::Wheel { until_s, .. }) => self.now_s < *until_s,
            None => false,
        };
        if !goes_on {
            self.end_gesture();
        }
    }

    pub fn is_in_gesture(&self) -> bool {
        self.gesture.is_some()
    }

    pub fn range(&self, param: Param) -> &'static Range {
        param.range_on(self.host.face())
    }

    pub fn get(&self, param: Param) -> f64 {
        param.get(&self.settings)
    }

    /// One whole gesture, unless the parameter has this value already.
    pub fn set(&mut self, param: Param, value: f64) {
        if value != self.get(param) {
            self.end_gesture();
            self.host.begin_gesture(param);
            self.send(param, value);
            self.host.end_gesture(param);
        }
    }

    /// What every knob does: drag, wheel, arrow keys and reset.
    pub fn adjust(&mut self, response: &Response, param: Param) {
        let range = self.range(param);
        let travel = -f64::from(response.drag_delta().y) / DRAG_POINTS;
        self.drag(response, param, range.travel_of(self.get(param)), travel, |at| {
            range.value_at(at)
        });
        self.step_or_reset(response, param);
    }

    /// Moves a position between 0 and 1 by `delta`, from `start` when the drag begins.
    pub fn drag(
        &mut self,
        response: &Response,
        param: Param,
        start: f64,
        delta: f64,
        value_at: impl Fn(f64) -> f64,
    ) {
        if !response.dragged_by(egui::PointerButton::Primary) {
            return;
        }
        let is_fine = response.ctx.input(|input| input.modifiers.shift);
        let from = match &self.gesture {
            Some(Gesture { param: held, source: Source::Drag { position, .. }, .. })
                if *held == param =>
            {
                *position
            }
            _ => {
                self.end_gesture();
                start
            }
        };
        let position = (from + delta * if is_fine { FINE } else { 1.0 }).clamp(0.0, 1.0);
        let value = if position == from {
            self.get(param)
        } else {
            tidy(self.range(param), value_at(position), is_fine)
        };
        self.carry_on(param, value, Source::Drag { position, is_held: true });
    }

    pub fn step_or_reset(&mut self, response: &Response, param: Param) {
        let is_command = response.ctx.input(|input| input.modifiers.command);
        if response.double_clicked() || (response.clicked() && is_command) {
            self.set(param, param.default());
        }
        if response.hovered() && !response.dragged() {
            self.turn_wheel(response, param);
        }
        if response.has_focus() {
            self.press_keys(response, param);
        }
    }

    fn turn_wheel(&mut self, response: &Response, param: Param) {
        let (notches, is_fine) = response.ctx.input(|input| {
            (input.events.iter().map(wheel_notches).sum::<f32>(), input.modifiers.shift)
        });
        if notches == 0.0 {
            return;
        }
        let notches =
            match &self.gesture {
                Some(Gesture {
                    param: held, source: Source::Wheel { spare_notches, .. }, ..
                }) if *held == param => notches + spare_notches,
                _ => {
                    self.end_gesture();
                    notches
                }
            };
        let value = step(self.range(param), self.get(param), notches as i32, is_fine);
        let until_s = self.now_s + WHEEL_PAUSE_S;
        self.carry_on(param, value, Source::Wheel { spare_notches: notches.fract(), until_s });
    }

    fn press_keys(&mut self, response: &Response, param: Param) {
        let arrows =
            EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
        response.ctx.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        let range = self.range(param);
        for event in response.ctx.input(|input| input.events.clone()) {
            let Event::Key { key, pressed: true, modifiers, .. } = event else { continue };
            let stepped = |steps| step(range, self.get(param), steps, modifiers.shift);
            let value = match key {
                Key::ArrowUp | Key::ArrowRight => stepped(1),
                Key::ArrowDown | Key::ArrowLeft => stepped(-1),
                Key::Home => range.value_at(0.0),
                Key::End => range.value_at(1.0),
                Key::Delete => param.default(),
                _ => continue,
            };
            self.set(param, value);
        }
    }

    /// Any gesture that is under way must be on `param`.
    fn carry_on(&mut self, param: Param, value: f64, source: Source) {
        if self.gesture.replace(Gesture { param, source }).is_none() {
            self.host.begin_gesture(param);
        }
        if value != self.get(param) {
            self.send(param, value);
        }
    }

    fn send(&mut self, param: Param, value: f64) {
        param.set(&mut self.settings, value);
        self.unconfirmed.insert(param, Sent { value, time_s: self.now_s });
        self.host.set(param, value);
    }

    fn end_gesture(&mut self) {
        if let Some(gesture) = self.gesture.take() {
            self.host.end_gesture(gesture.param);
        }
    }
}

impl Drop for Edits {
    fn drop(&mut self) {
        self.end_gesture();
    }
}

/// Some systems turn the wheel sideways while Shift is down, so both axes count.
fn wheel_notches(event: &Event) -> f32 {
    match event {
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => {
            (delta.x + delta.y) / TRACKPAD_POINTS_PER_NOTCH
        }
        Event::MouseWheel { delta, .. } => delta.x + delta.y,
        _ => 0.0,
    }
}

/// A hand does not mean 1.2347 kHz.
fn tidy(range: &Range, value: f64, is_fine: bool) -> f64 {
    range.clamp(range.round_to_digits(value, if is_fine { 4 } else { 3 }))
}

/// Each step changes the value, also where the taper is flat, until the end is reached.
fn step(range: &Range, value: f64, steps: i32, is_fine: bool) -> f64 {
    if !matches!(range, Range::Number(_)) {
        return range.clamp(value + f64::from(steps));
    }
    let stride = STEP_TRAVEL * f64::from(steps.signum()) * if is_fine { FINE } else { 1.0 };
    (0..steps.unsigned_abs()).fold(value, |value, _| {
        let start = range.travel_of(value);
        (1..=(1.0 / stride.abs()) as i32)
            .map(|count| tidy(range, range.value_at(start + f64::from(count) * stride), is_fine))
            .find(|&next| (range.travel_of(next) - start) * stride > 0.0)
            .unwrap_or(value)
    })
}
