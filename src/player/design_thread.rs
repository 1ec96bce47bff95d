//! Designs tables and filters beside the audio thread, which only asks and collects.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use rtrb::{Consumer, Producer, RingBuffer};

use super::SharedCurve;
use crate::engine::{Delivery, Designer, Engine, Recipe};
use crate::error::Error;
use crate::settings::Settings;

pub struct DesignThread {
    curve: Arc<SharedCurve>,
    requests: Producer<Recipe>,
    deliveries: Consumer<Delivery>,
    /// The settings and the curve's edition that the design under way is for.
    under_way: Option<(Settings, u64)>,
    /// The edition that the engine was last given.
    edition: u64,
    is_cancelled: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl DesignThread {
    pub fn new(mut designer: Designer, curve: Arc<SharedCurve>) -> Result<Self, Error> {
        let ((requests, mut inbox), (mut outbox, deliveries)) =
            (RingBuffer::new(1), RingBuffer::new(1));
        let (is_cancelled, shared) = (designer.is_cancelled.clone(), curve.clone());
        let work = move || {
            while !designer.is_cancelled.load(SeqCst) {
                match inbox.pop() {
                    // Only one is ever under way, so there is room. If the curve has changed since
                    // the request, so has its edition, and another request follows.
                    Ok(recipe) => _ = outbox.push(designer.design(recipe, &shared.get())),
                    Err(_) => thread::park(),
                }
            }
        };
        let thread = (thread::Builder::new().name("Noisewright design".into()).spawn(work))
            .map_err(|error| Error::new(format!("cannot start a thread: {error}")))?;
        let thread = Some(thread);
        Ok(Self { curve, requests, deliveries, under_way: None, edition: 0, is_cancelled, thread })
    }

    /// Whether [`set`](Self::set) has something to do even for unchanged settings.
    pub fn has_news(&self) -> bool {
        !self.deliveries.is_empty() || self.curve.edition() != self.edition
    }

    /// Sets the engine, and asks for what it lacks. Unless `may_wait`, that arrives in a later call.
    pub fn set(&mut self, engine: &mut Engine, settings: &Settings, may_wait: bool) {
        self.edition = self.curve.edition();
        loop {
            if let Ok(delivery) = self.deliveries.pop() {
                engine.install(delivery);
                // During a drag each design is out of date when it comes, but is still progress.
                if let Some((settings, edition)) = self.under_way.take().filter(|_| !may_wait) {
                    let _ = engine.set(&settings, edition);
                }
            }
            let Some(recipe) = engine.set(settings, self.edition) else { return };
            let Some(thread) = self.thread.as_ref().filter(|it| !it.is_finished()) else { return };
            if self.under_way.is_none() && self.requests.push(recipe).is_ok() {
                self.under_way = Some((*settings, self.edition));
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
