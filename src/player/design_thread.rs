//! Designs tables and filters beside the audio thread, which only asks and collects.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use rtrb::{Consumer, Producer, RingBuffer};

use super::SharedCurve;
use crate::engine::{DesignKey, DesignResult, Designer, Engine};
use crate::error::Error;
use crate::settings::Settings;

pub struct DesignThread {
    curve: Arc<SharedCurve>,
    requests: Producer<DesignKey>,
    results: Consumer<DesignResult>,
    /// The settings and the curve's revision that the design under way is for.
    under_way: Option<(Settings, u64)>,
    /// The revision that the engine was last given.
    revision: u64,
    is_cancelled: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl DesignThread {
    pub fn new(mut designer: Designer, curve: Arc<SharedCurve>) -> Result<Self, Error> {
        let ((requests, mut inbox), (mut outbox, results)) =
            (RingBuffer::new(1), RingBuffer::new(1));
        let (is_cancelled, shared) = (designer.is_cancelled.clone(), curve.clone());
        let work = move || {
            while !designer.is_cancelled.load(SeqCst) {
                match inbox.pop() {
                    // Only one is ever under way, so there is room. If the curve has changed since
                    // the request, so has its revision, and another request follows.
                    Ok(design_key) => _ = outbox.push(designer.design(design_key, &shared.get())),
                    Err(_) => thread::park(),
                }
            }
        };
        let thread = (thread::Builder::new().name("Noisewright design".into()).spawn(work))
            .map_err(|error| Error::new(format!("cannot start a thread: {error}")))?;
        let thread = Some(thread);
        Ok(Self { curve, requests, results, under_way: None, revision: 0, is_cancelled, thread })
    }

    /// Whether [`set`](Self::set) has something to do even for unchanged settings.
    pub fn has_news(&self) -> bool {
        !self.results.is_empty() || self.curve.revision() != self.revision
    }

    /// Sets the engine, and asks for what it lacks. Unless `may_wait`, that arrives in a later call.
    pub fn set(&mut self, engine: &mut Engine, settings: &Settings, may_wait: bool) {
        self.revision = self.curve.revision();
        loop {
            if let Ok(result) = self.results.pop() {
                engine.install(result);
                // During a drag each design is out of date when it comes, but is still progress.
                if let Some((settings, revision)) = self.under_way.take().filter(|_| !may_wait) {
                    let _ = engine.set(&settings, revision);
                }
            }
            let Some(design_key) = engine.set(settings, self.revision) else { return };
            let Some(thread) = self.thread.as_ref().filter(|it| !it.is_finished()) else { return };
            if self.under_way.is_none() && self.requests.push(design_key).is_ok() {
                self.under_way = Some((*settings, self.revision));
                thread.thread().unpark();
            }
            if !may_wait {
                return;
            }
            thread::sleep(Duration::from_micros(200));
        }
    }
}

/// A host may unload the library next, so the thread must have ended.
impl Drop for DesignThread {
    fn drop(&mut self) {
        self.is_cancelled.store(true, SeqCst);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}
