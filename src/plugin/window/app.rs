//! One open window: its frames, its size, and which keys it takes.

use egui::{Context, Ui};
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, KeyCapture, NiceEguiApp};

use super::Window;
use super::link::Link;
use crate::editor::{Editor, install_theme};
use crate::files::preset::Store;
use crate::plugin::shim::closing::Token;
#[cfg(target_os = "linux")]
use crate::plugin::shim::x11;

/// What a control with the focus takes. Unless text is being typed, all other keys are the host's.
const CONTROL_KEYS: &str =
    "Tab Enter Escape Delete Home End ArrowUp ArrowDown ArrowLeft ArrowRight";
/// With no focus, these reach a control or close a menu.
const IDLE_KEYS: &str = "Tab Escape";

pub struct App {
    window: Window,
    context: GuiContext,
    /// Only while the window can be seen.
    editor: Option<Editor>,
    token: Option<Token>,
    control_keys: KeyCapture,
    idle_keys: KeyCapture,
    #[cfg(target_os = "linux")]
    space_bar: x11::SpaceBar,
}

impl App {
    pub fn new(window: Window, context: GuiContext, token: Token) -> Self {
        let capture = |names: &str| {
            KeyCapture::CaptureKeys(names.split(' ').filter_map(|name| name.parse().ok()).collect())
        };
        Self {
            window,
            context,
            editor: None,
            token: Some(token),
            control_keys: capture(CONTROL_KEYS),
            idle_keys: capture(IDLE_KEYS),
            #[cfg(target_os = "linux")]
            space_bar: x11::SpaceBar::default(),
        }
    }

    /// Says whether the window can be seen.
    #[cfg(target_os = "linux")]
    fn begin_x11_frame(&mut self, ctx: &Context, frame: &Frame) -> bool {
        if x11::is_hidden(frame) {
            return false;
        }
        if self.context.plugin_api() != nice_plug::prelude::PluginApi::Standalone {
            if self.editor.is_none() {
                x11::resize_past_parent(frame);
            }
            self.space_bar.pass_on(ctx, frame);
        }
        true
    }
}

impl NiceEguiApp for App {
    #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
    fn build(
        &mut self,
        ctx: Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        #[cfg(target_os = "linux")]
        x11::listen_for_first_frame(frame);
        install_theme(&ctx);
        if let Some(token) = self.token.take() {
            token.keep_until_window_thread_ends();
        }
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        #[cfg(target_os = "linux")]
        if !self.begin_x11_frame(ui.ctx(), frame) {
            // No more frames come until the window is exposed again.
            self.editor = None;
            return;
        }
        let editor = self.editor.get_or_insert_with(|| {
            let Window { parameters, wires, .. } = self.window.clone();
            let link = Link::new(parameters, wires, Some(self.context.clone()));
            Editor::new(Box::new(link), Store::user())
        });
        editor.show(ui);
        frame.set_key_capture(if ui.ctx().text_edit_focused() {
            KeyCapture::CaptureAll
        } else if ui.ctx().memory(|memory| memory.focused().is_some()) {
            self.control_keys.clone()
        } else {
            self.idle_keys.clone()
        });
    }

    fn resized(&mut self, size: WindowSize) {
        self.window.note_resize(size);
    }
}
