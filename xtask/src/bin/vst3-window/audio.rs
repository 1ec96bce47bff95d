//! The audio thread, which keeps to the clock as a sound card would.

use std::fs::File;
use std::io::Write;
use std::mem::zeroed;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use vst3::Steinberg::Vst::*;
use vst3::{ComPtr, ComWrapper};

use crate::changes::Changes;

const SAMPLE_RATE_HZ: f64 = 48_000.0;
const BLOCK_FRAMES: usize = 480;

pub struct Audio {
    pub automation: Sender<(ParamID, f64)>,
    component: ComPtr<IComponent>,
    waiting: Option<(File, Receiver<(ParamID, f64)>)>,
    should_stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<Result<()>>>,
}

impl Audio {
    pub fn new(component: ComPtr<IComponent>, output: &str) -> Result<Self> {
        let (automation, values) = mpsc::channel();
        let waiting = Some((File::create(output)?, values));
        Ok(Self { automation, component, waiting, should_stop: Arc::default(), thread: None })
    }

    pub fn start(&mut self) -> Result<()> {
        let (mut file, values) = self.waiting.take().context("it is playing already")?;
        let processor = self.component.cast::<IAudioProcessor>().context("no processor")?;
        unsafe {
            let (maxSamplesPerBlock, sampleRate) = (BLOCK_FRAMES as i32, SAMPLE_RATE_HZ);
            processor.setupProcessing(&mut ProcessSetup {
                maxSamplesPerBlock,
                sampleRate,
                ..zeroed()
            });
            self.component.setActive(1);
            processor.setProcessing(1);
        }
        let should_stop = self.should_stop.clone();
        self.thread = Some(thread::spawn(move || {
            let mut due = Instant::now();
            while !should_stop.load(SeqCst) {
                let changes = Changes::new(values.try_iter().map(|(id, value)| (id, 0, value)));
                file.write_all(&process(&processor, changes))?;
                due += Duration::from_secs_f64(BLOCK_FRAMES as f64 / SAMPLE_RATE_HZ);
                thread::sleep(due.saturating_duration_since(Instant::now()));
            }
            unsafe { processor.setProcessing(0) };
            Ok(())
        }));
        Ok(())
    }

    pub fn stop(&mut self) -> Result<()> {
        self.should_stop.store(true, SeqCst);
        if let Some(thread) = self.thread.take() {
            thread.join().map_err(|_| anyhow!("the audio thread panicked"))??;
            unsafe { self.component.setActive(0) };
        }
        Ok(())
    }
}

/// One block, interleaved.
fn process(processor: &ComPtr<IAudioProcessor>, changes: Changes) -> Vec<u8> {
    let (mut channels, changes) = ([[0.0_f32; BLOCK_FRAMES]; 2], ComWrapper::new(changes));
    let mut pointers = channels.each_mut().map(|channel| channel.as_mut_ptr());
    unsafe {
        let mut output = AudioBusBuffers { numChannels: 2, ..zeroed() };
        output.__field0.channelBuffers32 = pointers.as_mut_ptr();
        processor.process(&mut ProcessData {
            numSamples: BLOCK_FRAMES as i32,
            numOutputs: 1,
            outputs: &mut output,
            inputParameterChanges: changes.as_com_ref().expect("its own interface").as_ptr(),
            ..zeroed()
        });
    }
    let frames = (0..BLOCK_FRAMES).flat_map(|frame| channels.each_ref().map(|it| it[frame]));
    frames.flat_map(f32::to_le_bytes).collect()
}
