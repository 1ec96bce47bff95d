//! Hands the host the keys that the editor does not use. Under X11 and Windows, the framework keeps
//! even those.

use egui::{Context, Event, Key};
use nice_plug_egui::Frame;

#[cfg(windows)]
use super::win32::tap_in_parent;
#[cfg(target_os = "linux")]
use super::x11::tap_in_parent;

/// A press this soon after the key last moved is a repeat, or the host sending ours back.
const ECHO_S: f64 = 0.15;

#[derive(Default)]
pub struct HostKeys {
    last_moved: Option<(Key, f64)>,
}

impl HostKeys {
    pub fn pass_on(&mut self, ctx: &Context, frame: &Frame, used: &[Key]) {
        let (now_s, events) = ctx.input(|input| (input.time, input.events.clone()));
        for event in events {
            let Event::Key { key, pressed, modifiers, .. } = event else { continue };
            if used.contains(&key) || key == Key::Z && modifiers.command {
                continue;
            }
            let last = self.last_moved.replace((key, now_s));
            if pressed && !last.is_some_and(|(last, then_s)| last == key && now_s - then_s < ECHO_S)
            {
                tap_in_parent(frame, key, modifiers);
            }
        }
    }
}
