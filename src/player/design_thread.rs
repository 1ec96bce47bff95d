//! The one thread that designs tables and filters for every plugin in the process.
//!
//! An audio thread only asks and collects, through queues that never wait.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::{self, JoinHandle, Thread};
use std::time::Duration;

use rtrb::{Consumer, Producer, RingBuffer};

use super::design_queue::{DesignQueue, DesignResult, DesignWorker, Wait};
use crate::cancel::Cancel;
use crate::error::Error;
use crate::noise::design::DesignKey;

static RUNNING: Mutex<Weak<DesignThread>> = Mutex::new(Weak::new());

/// How often a bounce looks whether its design is ready.
const POLL: Duration = Duration::from_micros(200);

pub struct DesignThread {
    shared: Arc<Shared>,
    handle: Option<JoinHandle<()>>,
}

#[derive(Default)]
struct Shared {
    /// Clients that the thread has yet to take on.
    arrivals: Mutex<Vec<Client>>,
    is_stopping: AtomicBool,
}

/// The thread's end of one player's queue.
struct Client {
    worker: DesignWorker,
    requests: Consumer<DesignKey>,
    results: Producer<DesignResult>,
}

impl DesignThread {
    /// The thread runs for as long as anybody holds it.
    pub fn shared() -> Result<Arc<Self>, Error> {
        let mut running = lock(&RUNNING);
        if let Some(thread) = running.upgrade() {
            return Ok(thread);
        }
        let shared = Arc::new(Shared::default());
        let own = shared.clone();
        let handle =
            thread::Builder::new().name("Noisewright design".into()).spawn(move || serve(&own));
        let handle =
            handle.map_err(|error| Error::new(format!("cannot start a thread: {error}")))?;
        let thread = Arc::new(Self { shared, handle: Some(handle) });
        *running = Arc::downgrade(&thread);
        Ok(thread)
    }

    /// Hands the worker to this thread.
    pub fn queue_for(&self, mut worker: DesignWorker) -> Box<dyn DesignQueue> {
        let ((requests, inbox), (outbox, results)) = (RingBuffer::new(1), RingBuffer::new(1));
        // This flag stops one design at a time, so it is not shared with anything else.
        let cancel = Cancel::default();
        worker.cancel = cancel.clone();
        lock(&self.shared.arrivals).push(Client { worker, requests: inbox, results: outbox });
        let thread = self.handle.as_ref().expect("it is only taken in drop").thread().clone();
        Box::new(Remote { requests, results, cancel, thread: WakeOnDrop(thread) })
    }
}

/// A host may unload the library next, so the thread must have ended.
impl Drop for DesignThread {
    fn drop(&mut self) {
        self.shared.is_stopping.store(true, SeqCst);
        if let Some(handle) = self.handle.take() {
            handle.thread().unpark();
            let _ = handle.join();
        }
    }
}

fn serve(shared: &Shared) {
    let mut clients = Vec::new();
    while !shared.is_stopping.load(SeqCst) {
        clients.append(&mut lock(&shared.arrivals));
        clients.retain(|client| !client.requests.is_abandoned());
        for Client { worker, requests, results } in &mut clients {
            // Only one is ever under way, so there is room for the result.
            if let Ok(key) = requests.pop() {
                let _ = results.push(worker.design(key));
            }
        }
        // It returns at once if anybody has asked for something meanwhile.
        thread::park();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The player's end.
struct Remote {
    requests: Producer<DesignKey>,
    results: Consumer<DesignResult>,
    cancel: Cancel,
    /// Last, so that the queues are abandoned by the time that it wakes the thread.
    thread: WakeOnDrop,
}

// SAFETY: the queues' ends are only `!Sync` for the indices that they cache in cells, and every
// method that touches them takes `&mut self`.
unsafe impl Sync for Remote {}

impl DesignQueue for Remote {
    fn request(&mut self, key: DesignKey) {
        self.cancel.set(false);
        let _ = self.requests.push(key);
        self.thread.0.unpark();
    }

    fn cancel(&mut self) {
        self.cancel.set(true);
    }

    fn has_result(&mut self) -> bool {
        !self.results.is_empty()
    }

    fn take_result(&mut self, wait: Wait) -> Option<DesignResult> {
        while wait == Wait::UntilDone && self.results.is_empty() && !self.results.is_abandoned() {
            thread::sleep(POLL);
        }
        self.results.pop().ok()
    }
}

/// Deactivation does not wait: the thread gives up the design, and frees the worker by itself.
impl Drop for Remote {
    fn drop(&mut self) {
        self.cancel();
    }
}

struct WakeOnDrop(Thread);

impl Drop for WakeOnDrop {
    fn drop(&mut self) {
        self.0.unpark();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::noise::design::Designer;
    use crate::noise::{Format, TiltFilters};
    use crate::settings::Settings;

    #[test]
    fn every_plugin_gets_the_same_thread() {
        let threads: Vec<_> = (0..200).map(|_| DesignThread::shared().unwrap()).collect();
        assert!(threads.iter().all(|thread| Arc::ptr_eq(thread, &threads[0])));
    }

    #[test]
    fn deactivation_gives_up_its_design() {
        let format = Format::new(48_000.0, 2, fearless_simd::Level::new()).unwrap();
        let designer = Designer::new(format, Arc::new(TiltFilters::new(48_000.0)));
        let mut worker = DesignWorker::new(designer, Arc::default(), Cancel::default());
        let mut settings = Settings { seed: Some(1), crest_db: Some(6.0), ..Settings::default() };
        settings.set("period", "65536").unwrap();
        let (requests, _inbox) = RingBuffer::new(1);
        let (_outbox, results) = RingBuffer::new(1);
        let (cancel, thread) = (worker.cancel.clone(), WakeOnDrop(thread::current()));
        // Nobody serves this queue, so a drop that waited would never return.
        let mut remote = Remote { requests, results, cancel, thread };
        let key = DesignKey::new(&settings, 0).unwrap();
        remote.request(key);
        drop(remote);
        assert!(worker.design(key).design.is_none());
    }
}
