//! Work that is too heavy for a frame of the editor.

use std::thread::{Builder, JoinHandle};

use crate::error::Error;

/// Runs on a thread of its own. Dropping it waits for that thread, since a host may unload the
/// plugin's code as soon as the editor has closed.
pub struct Job<T>(Option<Result<JoinHandle<T>, Error>>);

impl<T: Send + 'static> Job<T> {
    pub fn start(name: &str, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let thread = Builder::new().name(format!("noisewright {name}")).spawn(work);
        Self(Some(thread.map_err(|error| Error::new(format!("cannot start a thread: {error}")))))
    }

    pub fn is_running(&self) -> bool {
        matches!(&self.0, Some(Ok(thread)) if !thread.is_finished())
    }

    /// The result, once. It never waits.
    pub fn take(&mut self) -> Option<Result<T, Error>> {
        if self.is_running() {
            return None;
        }
        let failed = |_| Error::new("an internal error stopped the work".to_owned());
        Some(self.0.take()?.and_then(|thread| thread.join().map_err(failed)))
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        if let Some(Ok(thread)) = self.0.take() {
            // Nobody wants the result, so a failure does not matter either.
            let _ = thread.join();
        }
    }
}
