//! One open window: its frames, its size, and which keys it takes.

use egui::{Context, Ui};
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, KeyCapture, NiceEguiApp};

use super::Window;
use super::closing::Token;
use super::link::Link;
use crate::editor::{Editor, install_theme};
use crate::settings::preset::Store;

/// What a control with the focus takes. Unless text is being typed, all other keys are the host's.
const CONTROL_KEYS: [&str; 10] = [
    "Tab",
    "Enter",
    "Escape",
    "Delete",
    "Home",
    "End",
    "ArrowUp",
    "ArrowDown",
    "ArrowLeft",
    "ArrowRight",
];

pub struct App {
    window: Window,
    editor: Editor,
    token: Option<Token>,
    control_keys: KeyCapture,
    #[cfg(target_os = "linux")]
    space_bar: super::x11::SpaceBar,
}

impl App {
    pub fn new(window: Window, context: GuiContext, token: Token) -> Self {
        let link = Link::new(window.parameters.clone(), context);
        let keys = CONTROL_KEYS.iter().filter_map(|name| name.parse().ok());
        Self {
            editor: Editor::new(Box::new(link), window.outlet.listen(), Store::user()),
            window,
            token: Some(token),
            control_keys: KeyCapture::CaptureKeys(keys.collect()),
            #[cfg(target_os = "linux")]
            space_bar: Default::default(),
        }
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
        super::x11::listen_for_first_frame(frame);
        install_theme(&ctx);
        if let Some(token) = self.token.take() {
            token.keep_until_window_thread_ends();
        }
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        #[cfg(target_os = "linux")]
        self.space_bar.pass_on(ui.ctx(), frame);
        self.editor.show(ui);
        let is_typing = ui.ctx().text_edit_focused();
        frame.set_key_capture(if is_typing {
            KeyCapture::CaptureAll
        } else {
            self.control_keys.clone()
        });
    }

    fn resized(&mut self, size: WindowSize) {
        self.window.note_resize(size);
    }
}
