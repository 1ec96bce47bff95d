//! The audio thread, which keeps to the clock as a sound card would.

use std::fs::{self, File};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use clack_host::events::event_types::ParamValueEvent;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;

use crate::handlers::Handlers;
use crate::stereo;

const SAMPLE_RATE_HZ: f64 = 48_000.0;
const BLOCK_FRAMES: usize = 480;

type Processor = StoppedPluginAudioProcessor<Handlers>;

/// Passes items between threads.
#[derive(Clone)]
pub struct Queue<T>(Arc<Mutex<Vec<T>>>);

impl<T> Queue<T> {
    fn new() -> Self {
        Self(Arc::default())
    }

    pub fn push(&self, item: T) {
        self.0.lock().unwrap().push(item);
    }

    pub fn take(&self) -> Vec<T> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}

pub struct Audio {
    pub automation: Queue<ParamValueEvent>,
    pub log: Queue<&'static str>,
    files: Option<(File, Vec<u8>)>,
    should_stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<Result<Processor>>>,
}

impl Audio {
    pub fn new(output: &str, input: Option<&String>) -> Result<Self> {
        let output = File::create(output).with_context(|| format!("cannot create {output}"))?;
        let read = |path| fs::read(path).with_context(|| format!("cannot read {path}"));
        let files = Some((output, input.map(read).transpose()?.unwrap_or_default()));
        let (automation, log) = (Queue::new(), Queue::new());
        Ok(Self { automation, log, files, should_stop: Arc::default(), thread: None })
    }

    pub fn start(&mut self, plugin: &mut PluginInstance<Handlers>) -> Result<()> {
        let (mut file, source) = self.files.take().context("it is playing already")?;
        let configuration = PluginAudioConfiguration {
            sample_rate: SAMPLE_RATE_HZ,
            min_frames_count: 1,
            max_frames_count: BLOCK_FRAMES as u32,
        };
        let processor = plugin.activate(|_, _| (), configuration)?;
        let (automation, log) = (self.automation.clone(), self.log.clone());
        let should_stop = self.should_stop.clone();
        self.thread = Some(thread::spawn(move || {
            let mut processor = processor.start_processing().map_err(|error| anyhow!("{error}"))?;
            let mut samples = source.as_chunks().0.iter().map(|it| f32::from_le_bytes(*it)).cycle();
            let mut due = Instant::now();
            while !should_stop.load(SeqCst) {
                let input: Vec<_> = samples.by_ref().take(2 * BLOCK_FRAMES).collect();
                file.write_all(&process(&mut processor, &input, &automation.take(), &log)?)?;
                due += Duration::from_secs_f64(BLOCK_FRAMES as f64 / SAMPLE_RATE_HZ);
                thread::sleep(due.saturating_duration_since(Instant::now()));
            }
            Ok(processor.stop_processing())
        }));
        Ok(())
    }

    pub fn stop(self, plugin: &mut PluginInstance<Handlers>) -> Result<()> {
        self.should_stop.store(true, SeqCst);
        if let Some(thread) = self.thread {
            plugin.deactivate(thread.join().map_err(|_| anyhow!("the audio thread panicked"))??);
        }
        Ok(())
    }
}

/// One block. With no `input`, the plugin gets no input port.
fn process(
    processor: &mut StartedPluginAudioProcessor<Handlers>,
    input: &[f32],
    automation: &[ParamValueEvent],
    log: &Queue<&'static str>,
) -> Result<Vec<u8>> {
    let [mut events, mut replies] = [(); 2].map(|()| EventBuffer::with_capacity(256));
    automation.iter().for_each(|event| events.push(event));
    let bytes = stereo::process(processor, input, BLOCK_FRAMES, &events, &mut replies)?;
    for reply in &replies {
        match reply.as_core_event() {
            Some(CoreEventSpace::ParamGestureBegin(_)) => log.push("begin"),
            Some(CoreEventSpace::ParamValue(_)) => log.push("value"),
            Some(CoreEventSpace::ParamGestureEnd(_)) => log.push("end"),
            _ => {}
        }
    }
    Ok(bytes)
}
