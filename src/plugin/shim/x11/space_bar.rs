//! Hands the space bar to the host, since the framework keeps even the keys it declines.

use egui::{Context, Event, Key, Modifiers};
use nice_plug_egui::Frame;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    ConnectionExt, EventMask, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, KeyButMask, KeyPressEvent,
};
use x11rb::xcb_ffi::XCBConnection;

use super::{Outcome, on_connection};

/// A press this soon after the key last moved is a repeat, or the host sending ours back.
const ECHO_S: f64 = 0.15;
const SPACE_KEYSYM: u32 = 0x20;

#[derive(Default)]
pub struct SpaceBar {
    last_moved_s: Option<f64>,
}

impl SpaceBar {
    pub fn pass_on(&mut self, ctx: &Context, frame: &Frame) {
        if ctx.text_edit_focused() {
            return;
        }
        let (now_s, events) = ctx.input(|input| (input.time, input.events.clone()));
        for event in events {
            let Event::Key { key: Key::Space, pressed, modifiers, .. } = event else { continue };
            let is_echo = self.last_moved_s.replace(now_s).is_some_and(|it| now_s - it < ECHO_S);
            if pressed && !is_echo {
                on_connection(frame, "pass the space bar to the host", |server, window| {
                    tap_in_parent(server, window, modifiers)
                });
            }
        }
    }
}

fn tap_in_parent(server: &XCBConnection, window: u32, modifiers: Modifiers) -> Outcome {
    let family = server.query_tree(window)?.reply()?;
    let (first, last) = (server.setup().min_keycode, server.setup().max_keycode);
    let map = server.get_keyboard_mapping(first, last - first + 1)?.reply()?;
    let index = map.keysyms.iter().position(|&keysym| keysym == SPACE_KEYSYM);
    let row = index.ok_or("the keyboard has none")? / usize::from(map.keysyms_per_keycode);
    let held = [
        (modifiers.shift, KeyButMask::SHIFT),
        (modifiers.ctrl, KeyButMask::CONTROL),
        (modifiers.alt, KeyButMask::MOD1),
    ];
    let held = held.into_iter().filter_map(|(is_held, mask)| is_held.then_some(mask));
    let state = held.fold(KeyButMask::default(), |all, mask| all | mask);
    for (response_type, mask) in
        [(KEY_PRESS_EVENT, EventMask::KEY_PRESS), (KEY_RELEASE_EVENT, EventMask::KEY_RELEASE)]
    {
        let event = KeyPressEvent {
            response_type,
            detail: first + row as u8,
            root: family.root,
            event: family.parent,
            state,
            same_screen: true,
            ..KeyPressEvent::default()
        };
        // It rises from the parent to the first of the host's windows that takes keys.
        server.send_event(true, family.parent, mask, event)?.check()?;
    }
    Ok(())
}
