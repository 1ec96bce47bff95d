//! Both plugins: a host's parameters, transport, notes and buffers, handed to a [`Player`].

mod events;
mod formats;
mod params;
mod shim;
mod state;
mod window;

use std::marker::PhantomData;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use nice_plug::prelude::{
    ActivateContext, AsyncExecutor, AudioIOLayout, AuxiliaryBuffers, Buffer, BufferConfig,
    MidiConfig, Params, Plugin, PluginApi, PluginState, ProcessContext, ProcessStatus, nice_error,
};
use params::{Parameters, Reader};
use shim::{Handover, Inbox};
use window::Window;
use window::editor_channels::{AudioSide, editor_channels};
#[cfg(feature = "internals")]
pub use window::headless::HeadlessEditor;

use crate::analysis::live::{BlockInfo, BusFormat};
use crate::player::{Player, ProcessInfo, Transport};
use crate::settings::FrontEnd;

/// Which of the two plugins it is.
pub trait Kind: Send + 'static {
    const FRONT_END: FrontEnd;
    const IS_EFFECT: bool = matches!(Self::FRONT_END, FrontEnd::Effect);
}

pub enum Instrument {}
pub enum Effect {}

impl Kind for Instrument {
    const FRONT_END: FrontEnd = FrontEnd::Instrument;
}

impl Kind for Effect {
    const FRONT_END: FrontEnd = FrontEnd::Effect;
}

/// Runs the instrument as an application until its window closes, and says whether it could.
#[cfg(feature = "standalone")]
pub fn run_standalone() -> bool {
    nice_plug::prelude::nice_export_standalone::<Noisewright<Instrument>>()
}

pub struct Noisewright<K: Kind> {
    parameters: Arc<Parameters>,
    window: Window,
    inbox: Arc<Mutex<Inbox>>,
    reader: Reader,
    /// `None` while the plugin is not active.
    player: Option<Player>,
    /// Whether the host last said that it was playing, and where.
    has_position: bool,
    editor_channels: AudioSide,
    kind: PhantomData<K>,
}

impl<K: Kind> Default for Noisewright<K> {
    fn default() -> Self {
        let (editor_channels, editor_side) = editor_channels();
        let parameters = Arc::new(Parameters::new(K::FRONT_END));
        let window = Window::new(Self::NAME, parameters.clone(), editor_side);
        let handover = Handover { parameters, window, inbox: Arc::default() };
        handover.offer();
        let Handover { parameters, window, inbox } = handover;
        Self {
            parameters,
            window,
            inbox,
            reader: Reader::new(),
            player: None,
            has_position: false,
            editor_channels,
            kind: PhantomData,
        }
    }
}

impl<K: Kind> Plugin for Noisewright<K> {
    const NAME: &'static str = if K::IS_EFFECT { "Noisewright FX" } else { "Noisewright" };
    const VENDOR: &'static str = "Noisewright";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] =
        if K::IS_EFFECT { &formats::EFFECT_PORTS } else { &formats::INSTRUMENT_PORTS };
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.parameters.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Window> {
        Some(self.window.clone())
    }

    fn filter_state(state: &mut PluginState) {
        state::sanitise(state, K::FRONT_END);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let channels = layout.main_output_channels.map_or(0, |count| count.get() as usize);
        let max_block_frames = config.max_buffer_size as usize;
        let sample_rate_hz = config.sample_rate.into();
        let speakers = formats::speakers_of(layout, self.parameters.agreed_speakers.load(Relaxed));
        for tap in [&self.editor_channels.input, &self.editor_channels.output] {
            tap.set_format(BusFormat { sample_rate_hz, speakers });
        }
        let saved = &self.parameters.saved;
        self.player = Player::new(
            K::FRONT_END,
            sample_rate_hz,
            channels,
            max_block_frames,
            saved.curve.clone(),
        )
        .inspect_err(|error| nice_error!("Noisewright cannot start: {error}"))
        .ok();
        if let Some(player) = &mut self.player {
            let mut settings = self.reader.read(&self.parameters);
            settings.seed.get_or_insert(saved.auto_seed());
            player.prepare(&settings);
        }
        self.player.is_some()
    }

    fn reset(&mut self) {
        if let Some(player) = &mut self.player {
            player.reset();
        }
        if let Ok(mut inbox) = self.inbox.try_lock() {
            inbox.notes.clear();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let (Some(player), Ok(mut inbox)) = (&mut self.player, self.inbox.try_lock()) else {
            return ProcessStatus::Error("the plugin is not active");
        };
        if context.plugin_api() == PluginApi::Standalone {
            fill_inbox(&mut inbox, context, buffer.samples());
        }
        let saved = &self.parameters.saved;
        if saved.take_loaded() {
            player.restart();
        }
        let mut settings = self.reader.read(&self.parameters);
        settings.seed.get_or_insert_with(|| saved.use_auto_seed());
        let frames = buffer.samples();
        let channels = buffer.as_slice();
        let process_info = inbox.process_info.take();
        player.begin(&settings, process_info);
        if let Some(ProcessInfo { transport, .. }) = process_info {
            self.has_position = transport.is_playing && transport.position.is_some();
        }
        let is_on_timeline = self.has_position && settings.sync;
        let info =
            BlockInfo { position: player.position(), is_on_timeline, ..BlockInfo::default() };
        if K::IS_EFFECT {
            self.editor_channels.input.push(channels, || info);
        }
        for note in self.editor_channels.take_note().into_iter().chain(inbox.notes.drain(..)) {
            player.note(note);
        }
        player.process(channels, 0..frames);
        self.editor_channels.output.push(channels, || BlockInfo {
            is_limited: player.take_limited(),
            pitch_ratio: player.pitch_ratio(),
            ..info
        });
        // Otherwise hosts put a generator to sleep between two impulses.
        ProcessStatus::KeepAlive
    }

    fn deactivate(&mut self) {
        self.player = None;
    }
}

/// The standalone application has no shim to do this. Its notes come at the start of their buffer.
fn fill_inbox<K: Kind>(
    inbox: &mut Inbox,
    context: &mut impl ProcessContext<Noisewright<K>>,
    frames: usize,
) {
    let (is_playing, position) = (context.transport().playing, context.transport().pos_samples());
    let transport = Transport { is_playing, position, beats_tempo_bpm: None };
    inbox.process_info = Some(ProcessInfo { transport, is_offline: false, frames });
    let notes = std::iter::from_fn(|| context.next_event()).filter_map(events::translate);
    notes.for_each(|note| inbox.add_note(note));
}
