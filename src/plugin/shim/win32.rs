//! Sends a key to the host's window on Windows, where the framework hooks the host's message loop
//! and takes out every key that is addressed to the editor.

use egui::{Key, Modifiers};
use nice_plug_egui::Frame;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::{GetParent, PostMessageW, WM_KEYDOWN, WM_KEYUP};

/// The bits of a key message's second parameter that say "was down, and is up now".
const RELEASED: isize = 0xC000_0000_u32 as isize;

/// The key goes through the host's message loop, where its shortcuts are. A host reads the
/// modifiers from the keyboard's state, so the message has none.
pub fn tap_in_parent(frame: &Frame, key: Key, modifiers: Modifiers) {
    let handle = frame.baseview_window().platform_handle();
    let window = handle.window_handle().map(|it| it.as_raw());
    // The framework leaves keys with Alt to the system.
    let code = virtual_key_of(key).filter(|_| !modifiers.alt);
    let (Ok(RawWindowHandle::Win32(window)), Some(code)) = (window, code) else { return };
    // SAFETY: these calls take no pointers, and fail harmlessly for a window that has gone.
    unsafe {
        let parent = GetParent(window.hwnd.get() as _);
        let scan_code = MapVirtualKeyW(code.into(), MAPVK_VK_TO_VSC) as isize;
        let pressed_once = scan_code << 16 | 1;
        if !parent.is_null() {
            PostMessageW(parent, WM_KEYDOWN, code.into(), pressed_once);
            PostMessageW(parent, WM_KEYUP, code.into(), pressed_once | RELEASED);
        }
    }
}

fn virtual_key_of(key: Key) -> Option<VIRTUAL_KEY> {
    Some(match key {
        Key::Space => VK_SPACE,
        Key::Minus => VK_OEM_MINUS,
        Key::Backspace => VK_BACK,
        Key::Enter => VK_RETURN,
        Key::Home => VK_HOME,
        Key::ArrowLeft => VK_LEFT,
        Key::ArrowUp => VK_UP,
        Key::ArrowRight => VK_RIGHT,
        Key::ArrowDown => VK_DOWN,
        Key::PageUp => VK_PRIOR,
        Key::PageDown => VK_NEXT,
        Key::End => VK_END,
        Key::Insert => VK_INSERT,
        Key::Delete => VK_DELETE,
        _ => match key.symbol_or_name().as_bytes() {
            // SAFETY: the call takes no pointer. It gives the key in its low byte, or else -1.
            &[character] => u16::try_from(unsafe { VkKeyScanW(character.into()) }).ok()? & 0xFF,
            _ => {
                VK_F1 - 1
                    + key.name().strip_prefix('F')?.parse().ok().filter(|&it: &u16| it <= 24)?
            }
        },
    })
}
