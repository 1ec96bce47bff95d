//! Sends a key to the host's window.

use egui::{Key, Modifiers};
use nice_plug_egui::Frame;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    ConnectionExt, EventMask, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, KeyButMask, KeyPressEvent,
};
use x11rb::xcb_ffi::XCBConnection;

use super::{Outcome, on_connection};

pub fn tap_in_parent(frame: &Frame, key: Key, modifiers: Modifiers) {
    if let Some(keysym) = keysym_of(key) {
        on_connection(frame, "pass a key to the host", |server, window| {
            tap(server, window, keysym, modifiers)
        });
    }
}

/// The numbers are from X11's `keysymdef.h`, where a printable ASCII character stands for itself.
fn keysym_of(key: Key) -> Option<u32> {
    Some(match key {
        Key::Space => 0x20,
        Key::Minus => 0x2D,
        Key::Backspace => 0xFF08,
        Key::Enter => 0xFF0D,
        Key::Home => 0xFF50,
        Key::ArrowLeft => 0xFF51,
        Key::ArrowUp => 0xFF52,
        Key::ArrowRight => 0xFF53,
        Key::ArrowDown => 0xFF54,
        Key::PageUp => 0xFF55,
        Key::PageDown => 0xFF56,
        Key::End => 0xFF57,
        Key::Insert => 0xFF63,
        Key::Delete => 0xFFFF,
        _ => match key.symbol_or_name().as_bytes() {
            [character] => character.to_ascii_lowercase().into(),
            _ => 0xFFBD + key.name().strip_prefix('F')?.parse::<u32>().ok()?,
        },
    })
}

fn tap(server: &XCBConnection, window: u32, keysym: u32, modifiers: Modifiers) -> Outcome {
    let family = server.query_tree(window)?.reply()?;
    let (first, last) = (server.setup().min_keycode, server.setup().max_keycode);
    let map = server.get_keyboard_mapping(first, last - first + 1)?.reply()?;
    let index = map.keysyms.iter().position(|&it| it == keysym);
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
