//! One open window: its frames, its size, and which keys it takes.

use egui::{Context, Ui, ViewportCommand, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, KeyCapture, NiceEguiApp};

use super::Window;
use super::host_adapter::HostAdapter;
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
    /// The zoom that the window's size was last set for.
    zoom: f32,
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
            zoom: 1.0,
            control_keys: capture(CONTROL_KEYS),
            idle_keys: capture(IDLE_KEYS),
            #[cfg(target_os = "linux")]
            space_bar: x11::SpaceBar::default(),
        }
    }

    /// A new zoom takes effect in the next frame, which then gives the window its size in points.
    fn follow_scale(&mut self, ctx: &Context) {
        let zoom = self.window.size.zoom();
        if ctx.zoom_factor() != zoom {
            ctx.set_zoom_factor(zoom);
        } else if std::mem::replace(&mut self.zoom, zoom) != zoom {
            ctx.send_viewport_cmd(ViewportCommand::InnerSize(self.window.size.points()));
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
    fn build(
        &mut self,
        ctx: Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        #[cfg(target_os = "linux")]
        x11::listen_for_first_frame(frame);
        install_theme(&ctx);
        // These keys would zoom behind the back of `follow_scale`.
        ctx.options_mut(|options| options.zoom_with_keyboard = false);
        self.window.size.set_system_scale(frame.baseview_window().scale_factor());
        ctx.set_zoom_factor(self.window.size.zoom());
        if let Some(token) = self.token.take() {
            token.keep_until_window_thread_ends();
        }
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        self.window.size.set_system_scale(frame.baseview_window().scale_factor());
        self.follow_scale(ui.ctx());
        #[cfg(target_os = "linux")]
        if !self.begin_x11_frame(ui.ctx(), frame) {
            // No more frames come until the window is exposed again.
            self.editor = None;
            return;
        }
        let editor = self.editor.get_or_insert_with(|| {
            let Window { parameters, editor_channels, .. } = self.window.clone();
            let host_adapter =
                HostAdapter::new(parameters, editor_channels, Some(self.context.clone()));
            Editor::new(Box::new(host_adapter), Store::user())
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
        // Until a new zoom has taken effect, the points are those of the old one.
        if self.zoom == self.window.size.zoom() {
            let points = vec2(size.logical.width as f32, size.logical.height as f32);
            self.window.size.note_resize(points);
        }
    }
}
