//! The host's hold on an open window: the framework's, but with our scale and limits.

use std::sync::Arc;

use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, ParentWindowHandle};
use nice_plug_egui::EguiEditorHandle;
use nice_plug_egui::baseview::{Error, Window};

use super::size::WindowSize;

pub struct Handle {
    framework: EguiEditorHandle,
    size: Arc<WindowSize>,
}

impl Handle {
    pub(super) fn new(framework: EguiEditorHandle, size: Arc<WindowSize>) -> Self {
        Self { framework, size }
    }
}

impl EditorHandle for Handle {
    type Window = Window;
    type Error = Error;

    fn run_until_closed(window: Window) -> Result<(), Error> {
        EguiEditorHandle::run_until_closed(window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Window) -> Result<(), Error> {
        self.framework.set_parent(parent, window)
    }

    fn show(&self, window: &Window) -> Result<(), Error> {
        self.framework.show(window)
    }

    fn hide(&self, window: &Window) -> Result<(), Error> {
        self.framework.hide(window)
    }

    fn host_main_thread_callback(&self, window: &Window) {
        self.framework.host_main_thread_callback(window);
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Window) -> Result<(), Error> {
        self.framework.set_size(size, window)
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &Window) -> Option<NativeSize<u32>> {
        Some(self.size.limited(size))
    }

    /// The next frame takes the scale up.
    fn set_fallback_scale_factor(&self, scale: f64, _: &Window) -> Result<(), Error> {
        self.size.set_host_scale(scale);
        self.state_changed();
        Ok(())
    }

    fn state_changed(&self) {
        self.framework.state_changed();
    }

    fn param_value_changed(&self, id: &str, value: f32) {
        self.framework.param_value_changed(id, value);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.framework.param_modulation_changed(id, offset);
    }
}
