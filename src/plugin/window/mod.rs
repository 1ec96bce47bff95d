//! The editor in a host's window.

mod app;
#[cfg(feature = "internals")]
pub mod headless;
mod link;
pub mod wires;

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use egui::Vec2;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::WindowSize;
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, RepaintNotifier, create_egui_editor,
};

use self::app::App;
use self::wires::EditorEnd;
use super::params::Parameters;
use super::shim::closing;
use crate::editor::{DEFAULT_SIZE, LARGEST_SIZE, SMALLEST_SIZE};

/// What there is of the editor while it is closed.
///
/// The framework never says that a window has closed, and would keep one app for the plugin's
/// whole life. So each window gets an app of its own, which goes when the window does.
#[derive(Clone)]
pub struct Window {
    title: &'static str,
    parameters: Arc<Parameters>,
    wires: EditorEnd,
    /// Pixels to a point, as the latest window found it.
    scale: Arc<AtomicF64>,
}

impl Window {
    pub fn new(title: &'static str, parameters: Arc<Parameters>, wires: EditorEnd) -> Self {
        let window = Self { title, parameters, wires, scale: Arc::new(AtomicF64::new(1.0)) };
        #[cfg(feature = "internals")]
        headless::LATEST.set(Some(window.clone()));
        window
    }

    fn saved_size(&self) -> Vec2 {
        let size = self.parameters.saved.editor_size().map(|sides| sides.map(f32::from));
        size.map_or(DEFAULT_SIZE, Vec2::from).clamp(SMALLEST_SIZE, LARGEST_SIZE)
    }

    fn note_resize(&self, size: WindowSize) {
        self.scale.store(size.scale_factor, Relaxed);
        self.parameters.saved.set_editor_size(size.logical.into());
    }
}

impl Editor for Window {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let state = EguiEditorState::from_size(logical(self.saved_size()), 1.0);
        let settings =
            EguiNiceSettings::new().with_tile(self.title).with_resize_hint(self.resize_hint());
        let (host, token) = closing::watch(host);
        let app = App::new(self.clone(), context.clone(), token);
        let editor = create_egui_editor(state, RepaintNotifier::new(), settings, app)
            .ok_or("the framework made no editor")?;
        // Given the scale from the start, X11 would enlarge the contents but not the window.
        let spawned = editor.spawn(parent, wait_for_parent, None, context, host)?;
        self.scale.store(spawned.window.size().scale_factor, Relaxed);
        if let Some(scale) = fallback_scale {
            spawned.window.suggest_fallback_scale_factor(scale)?;
        }
        Ok(spawned)
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(logical(self.saved_size()).into(), self.scale.load(Relaxed))
    }

    fn resize_hint(&self) -> ResizeHint {
        let [smallest, largest] = [SMALLEST_SIZE, LARGEST_SIZE].map(|size| Some(logical(size)));
        ResizeHint::resizable().with_min_max_logical_size(smallest, largest)
    }
}

fn logical(size: Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}
