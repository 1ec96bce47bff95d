//! Lets one thread tell another that its work is no longer wanted.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Long work tells it the share that is done, and gives up if it returns `None`.
#[cfg(any(feature = "cli", feature = "plugin"))]
pub type Proceed<'a> = &'a dyn Fn(f64) -> Option<()>;

#[derive(Clone, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    #[cfg(feature = "plugin")]
    pub fn set(&self, is_cancelled: bool) {
        self.0.store(is_cancelled, Relaxed);
    }

    pub fn is_set(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// `None` once it is set, so that long work can give up with `?`.
    pub fn check(&self) -> Option<()> {
        (!self.is_set()).then_some(())
    }
}
