//! The wait-free path from the audio thread to the analyser.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Mutex, PoisonError};

use atomic_float::{AtomicF32, AtomicF64};
use rtrb::{Consumer, Producer, RingBuffer};

use super::Pair;

/// 256 kB, and 170 ms at 192 kHz.
const QUEUE_FRAMES: usize = 1 << 15;
/// Input is held within +60 dB, so that no power overflows.
const LARGEST_SAMPLE: f32 = 1e3;

struct Readings {
    /// A closing editor can outlast the opening of the next.
    listeners: AtomicU32,
    /// Set by the tap when the queue fills. It then waits for the listener to clear it, so that
    /// the listener knows where the gap lies.
    has_overflowed: AtomicBool,
    has_clipped: AtomicBool,
    peak: AtomicF32,
    sample_rate_hz: AtomicF64,
    pitch_ratio: AtomicF64,
}

/// What the samples of a block do not tell.
#[derive(Clone, Copy)]
pub struct BlockInfo {
    /// The one channel to analyse, counting from 1. Otherwise it is the first two.
    pub solo: Option<u32>,
    pub is_limited: bool,
    /// How far the last note transposes, if key tracking is on.
    pub pitch_ratio: f64,
}

#[cfg(any(test, feature = "internals"))]
impl Default for BlockInfo {
    fn default() -> Self {
        Self { solo: None, is_limited: false, pitch_ratio: 1.0 }
    }
}

/// The audio thread's end.
pub struct Tap {
    queue: Producer<Pair>,
    readings: Arc<Readings>,
}

/// The other end, from which each editor that opens takes a [`Listener`].
#[derive(Clone)]
pub struct Outlet {
    /// Only listeners take this lock.
    queue: Arc<Mutex<Consumer<Pair>>>,
    readings: Arc<Readings>,
}

/// The tap works only while this exists.
pub struct Listener {
    outlet: Outlet,
}

/// What came with the frames of one [`Listener::drain`].
pub(super) struct Heard {
    /// Of all channels, not just the pair.
    pub peak: f32,
    pub has_clipped: bool,
    pub ends_in_gap: bool,
}

pub fn tap() -> (Tap, Outlet) {
    let (producer, consumer) = RingBuffer::new(QUEUE_FRAMES);
    let readings = Arc::new(Readings {
        listeners: AtomicU32::new(0),
        has_overflowed: AtomicBool::new(false),
        has_clipped: AtomicBool::new(false),
        peak: AtomicF32::new(0.0),
        sample_rate_hz: AtomicF64::new(48_000.0),
        pitch_ratio: AtomicF64::new(1.0),
    });
    let outlet = Outlet { queue: Arc::new(Mutex::new(consumer)), readings: readings.clone() };
    (Tap { queue: producer, readings }, outlet)
}

impl Tap {
    pub fn set_sample_rate(&self, sample_rate_hz: f64) {
        self.readings.sample_rate_hz.store(sample_rate_hz, Relaxed);
    }

    /// With no listener this is one atomic load, and `info` is not called.
    #[inline]
    pub fn push(&mut self, channels: &[impl AsRef<[f32]>], info: impl FnOnce() -> BlockInfo) {
        if self.readings.listeners.load(Relaxed) > 0 {
            self.push_while_open(channels, info());
        }
    }

    fn push_while_open(&mut self, channels: &[impl AsRef<[f32]>], info: BlockInfo) {
        let BlockInfo { solo, is_limited, pitch_ratio } = info;
        self.readings.pitch_ratio.store(pitch_ratio, Relaxed);
        let samples = channels.iter().flat_map(AsRef::as_ref);
        let peak = samples.fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
        self.readings.peak.fetch_max(peak.min(LARGEST_SAMPLE), Relaxed);
        if is_limited || peak > 1.0 {
            self.readings.has_clipped.store(true, Relaxed);
        }

        let solo = solo.and_then(|number| channels.get((number as usize).checked_sub(1)?));
        let Some(first) = solo.or(channels.first()) else { return };
        let second = solo.or(channels.get(1)).unwrap_or(first);
        if self.readings.has_overflowed.load(Acquire) {
            return;
        }
        let pairs = first.as_ref().iter().zip(second.as_ref()).map(|(&a, &b)| [a, b]);
        let (wanted, room) = (pairs.len(), self.queue.slots());
        if let Ok(chunk) = self.queue.write_chunk_uninit(wanted.min(room)) {
            chunk.fill_from_iter(pairs);
        }
        if wanted > room {
            self.readings.has_overflowed.store(true, Release);
        }
    }
}

impl Outlet {
    pub fn listen(&self) -> Listener {
        let mut listener = Listener { outlet: self.clone() };
        // What the last listener left is stale.
        listener.drain(&mut Vec::new());
        self.readings.listeners.fetch_add(1, Relaxed);
        listener
    }
}

impl Listener {
    pub(super) fn sample_rate_hz(&self) -> f64 {
        self.outlet.readings.sample_rate_hz.load(Relaxed)
    }

    pub(super) fn pitch_ratio(&self) -> f64 {
        self.outlet.readings.pitch_ratio.load(Relaxed)
    }

    /// Replaces `frames` with those that have arrived, made finite.
    pub(super) fn drain(&mut self, frames: &mut Vec<Pair>) -> Heard {
        let readings = &self.outlet.readings;
        let ends_in_gap = readings.has_overflowed.load(Acquire);
        let mut queue = self.outlet.queue.lock().unwrap_or_else(PoisonError::into_inner);
        let waiting = queue.slots();
        let tame = |sample: f32| {
            if sample.is_finite() { sample.clamp(-LARGEST_SAMPLE, LARGEST_SAMPLE) } else { 0.0 }
        };
        frames.clear();
        if let Ok(chunk) = queue.read_chunk(waiting) {
            frames.extend(chunk.into_iter().map(|pair| pair.map(tame)));
        }
        if ends_in_gap {
            readings.has_overflowed.store(false, Release);
        }
        Heard {
            peak: readings.peak.swap(0.0, Relaxed),
            has_clipped: readings.has_clipped.swap(false, Relaxed),
            ends_in_gap,
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.outlet.readings.listeners.fetch_sub(1, Relaxed);
    }
}
