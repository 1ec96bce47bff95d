//! Lets the window's thread wake the host's UI thread under X11, through a socket that the host's
//! run loop watches. On other systems the window runs on the UI thread, and none of this is needed.

pub use platform::{Registration, Waker};

#[cfg(target_os = "linux")]
mod platform {
    use std::error::Error;
    use std::io::{Read, Write};
    use std::os::fd::AsRawFd;
    use std::os::unix::net::UnixStream;
    use std::rc::Rc;
    use std::sync::{Arc, Mutex, PoisonError, Weak};

    use vst3::Steinberg::Linux::*;
    use vst3::Steinberg::{IPlugFrame, kResultOk};
    use vst3::{Class, ComPtr, ComWrapper};

    /// It does nothing while there is no [`Registration`].
    #[derive(Default)]
    pub struct Waker(Mutex<Weak<UnixStream>>);

    impl Waker {
        pub const IS_NEEDED: bool = true;

        pub fn wake(&self) {
            if let Some(socket) = self.0.lock().unwrap_or_else(PoisonError::into_inner).upgrade() {
                // If the socket is full, the host has yet to wake anyway.
                let _ = (&*socket).write(&[0]);
            }
        }
    }

    /// Dropping it takes the handler out of the run loop, and closes the socket.
    pub struct Registration {
        run_loop: ComPtr<IRunLoop>,
        handler: ComPtr<IEventHandler>,
        _sender: Arc<UnixStream>,
    }

    impl Registration {
        pub fn new(
            frame: Option<&ComPtr<IPlugFrame>>,
            waker: &Waker,
            on_wake: impl Fn() + 'static,
        ) -> Result<Self, Box<dyn Error>> {
            let run_loop = frame.and_then(ComPtr::cast::<IRunLoop>);
            let run_loop = run_loop.ok_or("the host has no run loop")?;
            // Ardour watches sockets, but no other kind of descriptor.
            let (sender, receiver) = UnixStream::pair()?;
            sender.set_nonblocking(true).and(receiver.set_nonblocking(true))?;
            let descriptor = receiver.as_raw_fd();
            let handler = ComWrapper::new(Handler { receiver, on_wake: Rc::new(on_wake) });
            let handler = handler.to_com_ptr().ok_or("the handler lacks its interface")?;
            // SAFETY: the handler, which owns the descriptor, is kept until it is unregistered.
            if unsafe { run_loop.registerEventHandler(handler.as_ptr(), descriptor) } != kResultOk {
                return Err("the host's run loop refuses a handler".into());
            }
            let sender = Arc::new(sender);
            *waker.0.lock().unwrap_or_else(PoisonError::into_inner) = Arc::downgrade(&sender);
            Ok(Self { run_loop, handler, _sender: sender })
        }
    }

    impl Drop for Registration {
        fn drop(&mut self) {
            // SAFETY: a `ComPtr` keeps its object alive.
            unsafe { self.run_loop.unregisterEventHandler(self.handler.as_ptr()) };
        }
    }

    struct Handler {
        receiver: UnixStream,
        on_wake: Rc<dyn Fn()>,
    }

    impl Class for Handler {
        type Interfaces = (IEventHandler,);
    }

    impl IEventHandlerTrait for Handler {
        unsafe fn onFDIsSet(&self, _: FileDescriptor) {
            // Emptied first, so that whatever comes during the work wakes the host again.
            while (&self.receiver).read(&mut [0; 256]).is_ok_and(|count| count > 0) {}
            // The host may close the view during the work, which drops this handler.
            self.on_wake.clone()();
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod platform {
    use std::error::Error;

    use vst3::ComPtr;
    use vst3::Steinberg::IPlugFrame;

    #[derive(Default)]
    pub struct Waker(());

    impl Waker {
        pub const IS_NEEDED: bool = false;

        pub fn wake(&self) {}
    }

    pub struct Registration;

    impl Registration {
        pub fn new(
            _: Option<&ComPtr<IPlugFrame>>,
            _: &Waker,
            _: impl Fn() + 'static,
        ) -> Result<Self, Box<dyn Error>> {
            Ok(Self)
        }
    }
}
