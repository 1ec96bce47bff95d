//! An instance's curve, which the editor and loaded state change while the audio thread plays.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::{Arc, Mutex, PoisonError};

use crate::settings::Curve;

#[derive(Default)]
pub struct SharedCurve {
    /// With a count of the changes.
    curve: Mutex<(Arc<Curve>, u64)>,
    revision: AtomicU64,
}

impl SharedCurve {
    /// Locks, so it is not for the audio thread.
    pub fn get(&self) -> Arc<Curve> {
        self.curve.lock().unwrap_or_else(PoisonError::into_inner).0.clone()
    }

    /// Locks, so it is not for the audio thread.
    pub fn set(&self, curve: Curve) {
        let (stored, changes) = &mut *self.curve.lock().unwrap_or_else(PoisonError::into_inner);
        if **stored != curve {
            *changes += 1;
            self.revision.store(if curve.is_empty() { 0 } else { *changes }, Release);
            *stored = Arc::new(curve);
        }
    }

    /// Differs after each change, and is 0 while the curve is empty. It never waits.
    pub fn revision(&self) -> u64 {
        self.revision.load(Acquire)
    }
}
