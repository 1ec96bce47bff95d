//! One player's line to whoever designs for it: the design thread, or its own caller.

use std::sync::Arc;

use super::shared_curve::SharedCurve;
use crate::cancel::Cancel;
use crate::engine::Convolvers;
use crate::noise::design::{Design, DesignKey, Designer};

#[derive(Default)]
pub struct DesignResult {
    /// `None` if it was cancelled, or the curve has changed since it was asked for.
    pub design: Option<Arc<Design>>,
    /// They take megabytes, so they only come with the first design that needs them.
    pub convolvers: Option<Convolvers>,
}

/// The side that does the work.
pub struct DesignWorker {
    designer: Designer,
    curve: Arc<SharedCurve>,
    pub cancel: Cancel,
    /// It keeps each design until no voice has it, so that the audio thread never frees one.
    designs: Vec<Arc<Design>>,
    has_sent_convolvers: bool,
}

impl DesignWorker {
    pub fn new(designer: Designer, curve: Arc<SharedCurve>, cancel: Cancel) -> Self {
        Self { designer, curve, cancel, designs: Vec::new(), has_sent_convolvers: false }
    }

    pub fn design(&mut self, key: DesignKey) -> DesignResult {
        self.designs.retain(|design| Arc::strong_count(design) > 1);
        let curve = Some(self.curve.get()).filter(|curve| curve.revision() == key.curve_revision);
        let design =
            curve.and_then(|curve| self.designer.design(key, &curve, &self.cancel)).map(Arc::new);
        self.designs.extend(design.clone());
        let has_filter = design.as_ref().is_some_and(|design| design.kernel().is_some());
        let sends = has_filter && !std::mem::replace(&mut self.has_sent_convolvers, true);
        let convolvers = sends.then(|| std::array::from_fn(|_| self.designer.convolver()));
        DesignResult { design, convolvers }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wait {
    No,
    UntilDone,
}

/// The player's side. One design is under way at a time.
pub trait DesignQueue: Send + Sync {
    fn request(&mut self, key: DesignKey);

    /// Its result still comes, only sooner.
    fn cancel(&mut self);

    fn has_result(&mut self) -> bool;

    /// `None` if it is not ready. After a wait, only if it never will be.
    fn take_result(&mut self, wait: Wait) -> Option<DesignResult>;
}

/// Designs on the thread that asks.
pub struct Inline {
    worker: DesignWorker,
    result: Option<DesignResult>,
}

impl Inline {
    pub fn new(worker: DesignWorker) -> Self {
        Self { worker, result: None }
    }
}

impl DesignQueue for Inline {
    fn request(&mut self, key: DesignKey) {
        self.result = Some(self.worker.design(key));
    }

    fn cancel(&mut self) {}

    fn has_result(&mut self) -> bool {
        self.result.is_some()
    }

    fn take_result(&mut self, _: Wait) -> Option<DesignResult> {
        self.result.take()
    }
}
