//! The host's window under X11, which holds the editor's.

use anyhow::Result;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask, WindowClass,
};
use x11rb::rust_connection::RustConnection;

/// The window goes when its connection does.
pub struct Frame {
    server: RustConnection,
    id: u32,
}

impl Frame {
    pub fn new(width: u32, height: u32) -> Result<Self> {
        let (server, screen) = x11rb::connect(None)?;
        let (id, root) = (server.generate_id()?, server.setup().roots[screen].root);
        let (width, height) = (width.try_into()?, height.try_into()?);
        let keys = CreateWindowAux::new().event_mask(EventMask::KEY_PRESS);
        server.create_window(
            0,
            id,
            root,
            0,
            0,
            width,
            height,
            0,
            WindowClass::INPUT_OUTPUT,
            0,
            &keys,
        )?;
        server.map_window(id)?.check()?;
        Ok(Self { server, id })
    }

    /// As a plugin takes it.
    pub fn handle(&self) -> usize {
        self.id as usize
    }

    pub fn x11_id(&self) -> usize {
        self.handle()
    }

    pub fn resize(&self, width: u32, height: u32) -> Result<()> {
        let size = ConfigureWindowAux::new().width(width).height(height);
        Ok(self.server.configure_window(self.id, &size)?.check()?)
    }

    /// Since the last call.
    pub fn count_key_presses(&self) -> Result<usize> {
        let mut count = 0;
        while let Some(event) = self.server.poll_for_event()? {
            count += usize::from(matches!(event, Event::KeyPress(_)));
        }
        Ok(count)
    }
}
