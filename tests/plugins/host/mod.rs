//! A small CLAP host.

use std::ffi::CString;

use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_host::entry::EntryDescriptor;
use clack_host::events::event_types::*;
use clack_host::events::{EventFlags, Match};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clack_host::utils::{BeatTime, SecondsTime};

use crate::measure::{RATE_HZ, pairs};

pub const INSTRUMENT: &str = "org.noisewright.instrument";
pub const EFFECT: &str = "org.noisewright.effect";
pub const LAYOUTS: [usize; 5] = [2, 1, 4, 6, 8];

pub fn entry() -> PluginEntry {
    unsafe extern "C" {
        static clap_entry: EntryDescriptor;
    }
    // SAFETY: this is the entry that the library under test exports, linked into this program.
    unsafe { PluginEntry::load_from_raw(&clap_entry, c"Noisewright.clap") }.unwrap()
}

#[derive(Clone, Debug)]
pub enum Event {
    /// Parameters as text: `"type=brown level=-12"`.
    Set(String),
    /// A parameter's index, and a value in the host's own scale.
    Raw(usize, f64),
    Modulate(usize, f64),
    On(u16, f64),
    /// `None` is the wildcard.
    Off(Option<u16>),
    Choke(Option<u16>),
    Controller(u8, u8),
    /// The transport, as of this frame.
    Transport,
}

pub fn set(text: &str) -> Event {
    Event::Set(text.to_owned())
}

#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub rate_hz: f64,
    pub channels: usize,
    pub block_frames: usize,
    pub is_offline: bool,
}

pub const STEREO: Setup =
    Setup { rate_hz: RATE_HZ, channels: 2, block_frames: 128, is_offline: false };

pub struct Parameter {
    /// As in presets: `low_cut`.
    pub key: String,
    pub id: ClapId,
    pub flags: ParamInfoFlags,
    pub max: f64,
    pub default: f64,
}

pub struct Host {
    // Dropped before the instance, which could otherwise not be destroyed.
    processor: Option<StartedPluginAudioProcessor<()>>,
    pub instance: PluginInstance<()>,
    pub parameters: Vec<Parameter>,
    pub setup: Setup,
    pub has_input: bool,
    pub is_playing: bool,
    /// Moves on while playing. `None` is a host without a transport.
    pub position: Option<i64>,
    pub has_tempo: bool,
}

impl Host {
    /// A new instance, not yet active.
    pub fn new(plugin: &str) -> Self {
        let info = HostInfo::new("Test host", "", "", "1").unwrap();
        let id = CString::new(plugin).unwrap();
        let mut host = Self {
            processor: None,
            instance: PluginInstance::new(|_| (), |_| (), &entry(), &id, &info).unwrap(),
            parameters: Vec::new(),
            setup: STEREO,
            has_input: plugin == EFFECT,
            is_playing: true,
            position: Some(0),
            has_tempo: true,
        };
        let params: PluginParams = host.extension();
        let handle = host.instance.plugin_handle();
        for index in 0..params.count(&handle) {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&handle, index, &mut buffer).unwrap();
            let key = String::from_utf8_lossy(info.name).to_lowercase().replace(' ', "_");
            let (id, flags, max, default) =
                (info.id, info.flags, info.max_value, info.default_value);
            host.parameters.push(Parameter { key, id, flags, max, default });
        }
        host
    }

    /// An instance with seed 7 and these settings, playing from 0.
    pub fn playing(plugin: &str, text: &str, setup: Setup) -> Self {
        let mut host = Self::new(plugin);
        host.set(&format!("seed=7 {text}"));
        host.start(setup);
        host
    }

    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&mut self) -> E {
        self.instance.plugin_handle().get_extension().unwrap()
    }

    pub fn parameter(&self, key: &str) -> &Parameter {
        self.parameters.iter().find(|parameter| parameter.key == key).expect(key)
    }

    pub fn parse(&mut self, key: &str, text: &str) -> Option<f64> {
        let (params, id) = (self.extension::<PluginParams>(), self.parameter(key).id);
        params.text_to_value(&self.instance.plugin_handle(), id, &CString::new(text).unwrap())
    }

    pub fn print(&mut self, key: &str, value: f64) -> String {
        let (params, id) = (self.extension::<PluginParams>(), self.parameter(key).id);
        let mut buffer = [0; 64];
        let text = params.value_to_text(&self.instance.plugin_handle(), id, value, &mut buffer);
        String::from_utf8(text.unwrap().to_vec()).unwrap()
    }

    pub fn text(&mut self, key: &str) -> String {
        let (params, id) = (self.extension::<PluginParams>(), self.parameter(key).id);
        let value = params.get_value(&self.instance.plugin_handle(), id).unwrap();
        self.print(key, value)
    }

    /// Sets parameters while the plugin is not active.
    pub fn set(&mut self, text: &str) {
        let mut events = EventBuffer::new();
        self.push(&mut events, 0, &set(text));
        let params: PluginParams = self.extension();
        let mut handle = self.instance.inactive_plugin_handle().unwrap();
        params.flush(&mut handle, &events.as_input(), &mut OutputEvents::void());
    }

    pub fn save(&mut self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.extension::<PluginState>().save(&self.instance.plugin_handle(), &mut bytes).unwrap();
        bytes
    }

    pub fn load(&mut self, mut bytes: &[u8]) -> bool {
        self.extension::<PluginState>().load(&self.instance.plugin_handle(), &mut bytes).is_ok()
    }

    pub fn start(&mut self, setup: Setup) {
        assert!(self.try_start(setup), "{setup:?}");
    }

    pub fn try_start(&mut self, setup: Setup) -> bool {
        self.stop();
        self.setup = setup;
        let (layouts, render): (PluginAudioPortsConfig, PluginRender) =
            (self.extension(), self.extension());
        let layout = LAYOUTS.iter().position(|&channels| channels == setup.channels).unwrap();
        let handle = self.instance.plugin_handle();
        layouts.select(&handle, ClapId::new(layout as u32)).unwrap();
        render
            .set(&handle, if setup.is_offline { RenderMode::Offline } else { RenderMode::Realtime })
            .unwrap();
        let configuration = PluginAudioConfiguration {
            sample_rate: setup.rate_hz,
            min_frames_count: 1,
            max_frames_count: setup.block_frames as u32,
        };
        let processor = self.instance.activate(|_, _| (), configuration).ok();
        self.processor = processor.map(|processor| processor.start_processing().ok().unwrap());
        self.processor.is_some()
    }

    pub fn stop(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    pub fn reset(&mut self) {
        self.processor.as_mut().unwrap().reset();
    }

    /// Each channel's output for silent input. Events are timed in frames from now, in order.
    pub fn run(&mut self, frames: usize, events: &[(usize, Event)]) -> Vec<Vec<f32>> {
        self.run_on(&vec![0.0; frames], events)
    }

    pub fn left(&mut self, frames: usize, events: &[(usize, Event)]) -> Vec<f32> {
        self.run(frames, events).remove(0)
    }

    /// As `run`, with this input on every channel.
    pub fn run_on(&mut self, input: &[f32], events: &[(usize, Event)]) -> Vec<Vec<f32>> {
        let Setup { channels, block_frames, .. } = self.setup;
        let mut inputs = vec![input.to_vec(); channels];
        // Hosts do not clear the buffers that they pass.
        let mut outputs = vec![vec![f32::NAN; input.len()]; channels];
        let [mut input_ports, mut output_ports] =
            [(); 2].map(|()| AudioPorts::with_capacity(channels, 1));
        for start in (0..input.len()).step_by(block_frames) {
            let block = start..input.len().min(start + block_frames);
            let mut due = EventBuffer::new();
            for (frame, event) in events.iter().filter(|(frame, _)| block.contains(frame)) {
                self.push(&mut due, (frame - start) as u32, event);
            }
            let input =
                inputs.iter_mut().map(|all| InputChannel::variable(&mut all[block.clone()]));
            let input = AudioPortBuffer {
                latency: 0,
                channels: AudioPortBufferType::f32_input_only(input),
            };
            let output = outputs.iter_mut().map(|all| &mut all[block.clone()]);
            let output = AudioPortBuffer {
                latency: 0,
                channels: AudioPortBufferType::f32_output_only(output),
            };
            let transport = self.transport(0);
            let status = self.processor.as_mut().unwrap().process(
                &input_ports.with_input_buffers(self.has_input.then_some(input)),
                &mut output_ports.with_output_buffers([output]),
                &due.as_input(),
                &mut OutputEvents::void(),
                None,
                transport.as_ref(),
            );
            assert_eq!(
                status.unwrap(),
                ProcessStatus::Continue,
                "a generator must not be put to sleep"
            );
            let moved = if self.is_playing { block.len() as i64 } else { 0 };
            self.position = self.position.map(|position| position + moved);
            self.instance.call_on_main_thread_callback();
        }
        outputs
    }

    fn transport(&self, frame: u32) -> Option<TransportEvent> {
        let position = self.position? + if self.is_playing { i64::from(frame) } else { 0 };
        let mut flags = TransportFlags::HAS_SECONDS_TIMELINE;
        flags.set(TransportFlags::IS_PLAYING, self.is_playing);
        flags.set(TransportFlags::HAS_TEMPO, self.has_tempo);
        let (beats, seconds) = (BeatTime::from_int(0), SecondsTime::from_int(0));
        Some(TransportEvent {
            header: EventHeader::new_core(frame, EventFlags::empty()),
            flags,
            song_pos_beats: beats,
            song_pos_seconds: SecondsTime::from_float(position as f64 / self.setup.rate_hz),
            tempo: 120.0,
            tempo_inc: 0.0,
            loop_start_beats: beats,
            loop_end_beats: beats,
            loop_start_seconds: seconds,
            loop_end_seconds: seconds,
            bar_start: beats,
            bar_number: 0,
            time_signature_numerator: 4,
            time_signature_denominator: 4,
        })
    }

    fn push(&mut self, events: &mut EventBuffer, frame: u32, event: &Event) {
        let note = |key: Option<u16>| {
            Pckn::new(0_u16, 0_u16, key.map_or(Match::All, Match::Specific), Match::All)
        };
        let id_at = |index: usize| self.parameters[index % self.parameters.len()].id;
        match *event {
            Event::Set(ref text) => {
                for (key, text) in pairs(text) {
                    let value = self.parse(key, text).expect(text);
                    events.push(&ParamValueEvent::new(
                        frame,
                        self.parameter(key).id,
                        Pckn::match_all(),
                        value,
                    ));
                }
            }
            Event::Raw(index, value) => {
                events.push(&ParamValueEvent::new(frame, id_at(index), Pckn::match_all(), value))
            }
            Event::Modulate(index, by) => {
                events.push(&ParamModEvent::new(frame, id_at(index), Pckn::match_all(), by))
            }
            Event::On(key, velocity) => {
                events.push(&NoteOnEvent::new(frame, note(Some(key)), velocity))
            }
            Event::Off(key) => events.push(&NoteOffEvent::new(frame, note(key), 0.0)),
            Event::Choke(key) => events.push(&NoteChokeEvent::new(frame, note(key))),
            Event::Controller(number, value) => {
                events.push(&MidiEvent::new(frame, 0, [0xB0, number, value]))
            }
            Event::Transport => {
                self.transport(frame).iter().for_each(|transport| events.push(transport))
            }
        }
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.stop();
    }
}
