//! What the plugin asks of the host, kept until the main thread gets to it.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_host::prelude::*;

pub struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Requests) {
        builder.register::<HostGui>().register::<HostState>();
    }
}

#[derive(Default)]
pub struct Requests {
    wants_callback: AtomicBool,
    size: Mutex<Option<GuiSize>>,
}

impl Requests {
    pub fn take_callback(&self) -> bool {
        self.wants_callback.swap(false, SeqCst)
    }

    pub fn take_size(&self) -> Option<GuiSize> {
        self.size.lock().unwrap().take()
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {}

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.wants_callback.store(true, SeqCst);
    }
}

impl HostGuiImpl for Requests {
    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.size.lock().unwrap() = Some(size);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Err(HostError::Message("only the host shows the editor"))
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Err(HostError::Message("only the host hides the editor"))
    }

    fn resize_hints_changed(&self) {}

    fn closed(&self, _was_destroyed: bool) {}
}

#[derive(Default)]
pub struct MainThread {
    is_dirty: AtomicBool,
}

impl MainThread {
    pub fn take_dirty(&self) -> bool {
        self.is_dirty.swap(false, SeqCst)
    }
}

impl MainThreadHandler<'_> for MainThread {}

impl HostStateImpl for MainThread {
    fn mark_dirty(&self) {
        assert_eq!(std::thread::current().name(), Some("main"), "the thread of mark_dirty");
        self.is_dirty.store(true, SeqCst);
    }
}
