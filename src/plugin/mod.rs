//! Both plugins: a host's parameters, transport, notes and buffers, handed to a [`Player`].

mod events;
mod formats;
mod params;
mod shim;
mod state;
mod window;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::prelude::{
    ActivateContext, AsyncExecutor, AudioIOLayout, AuxiliaryBuffers, Buffer, BufferConfig,
    MidiConfig, Params, Plugin, PluginState, ProcessContext, ProcessStatus, nice_error,
};
use params::{Parameters, Reader};
use shim::Inbox;
use window::Window;
#[cfg(feature = "internals")]
pub use window::headless::HeadlessEditor;
use window::wires::{AudioEnd, EditorEnd, wires};

use crate::analysis::live::{BlockInfo, Format};
use crate::player::{Player, Report, Transport};
use crate::settings::Face;

pub type Instrument = Noisewright<false>;
pub type Effect = Noisewright<true>;

/// Runs the instrument as an application until its window closes, and says whether it could.
#[cfg(feature = "standalone")]
pub fn run_standalone() -> bool {
    nice_plug::prelude::nice_export_standalone::<Instrument>()
}

pub struct Noisewright<const IS_EFFECT: bool> {
    parameters: Arc<Parameters>,
    /// `None` in the standalone application, whose events come from the framework.
    inbox: Option<Inbox>,
    reader: Reader,
    player: Option<Player>,
    /// Whether the host last said that it was playing, and where.
    has_position: bool,
    wires: AudioEnd,
    editor_wires: EditorEnd,
}

impl<const IS_EFFECT: bool> Noisewright<IS_EFFECT> {
    const FACE: Face = if IS_EFFECT { Face::Effect } else { Face::Instrument };
}

impl<const IS_EFFECT: bool> Default for Noisewright<IS_EFFECT> {
    fn default() -> Self {
        let (wires, editor_wires) = wires();
        let inbox = Inbox::take();
        let parameters = inbox.as_ref().map(|inbox| inbox.parameters.clone());
        Self {
            parameters: parameters.unwrap_or_else(|| Arc::new(Parameters::new(Self::FACE))),
            inbox,
            reader: Reader::new(),
            player: None,
            has_position: false,
            wires,
            editor_wires,
        }
    }
}

impl<const IS_EFFECT: bool> Plugin for Noisewright<IS_EFFECT> {
    const NAME: &'static str = if IS_EFFECT { "Noisewright FX" } else { "Noisewright" };
    const VENDOR: &'static str = "Noisewright";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] =
        if IS_EFFECT { &formats::EFFECT_PORTS } else { &formats::INSTRUMENT_PORTS };
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.parameters.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Window> {
        Some(Window::new(Self::NAME, self.parameters.clone(), self.editor_wires.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        state::sanitise(state, Self::FACE);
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
        for tap in [&self.wires.input, &self.wires.output] {
            tap.set_format(Format { sample_rate_hz, speakers });
        }
        let saved = &self.parameters.saved;
        self.player = Player::new(
            Self::FACE,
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
        self.inbox.iter_mut().flat_map(Inbox::notes).for_each(drop);
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(player) = &mut self.player else {
            return ProcessStatus::Error("the plugin is not active");
        };
        let saved = &self.parameters.saved;
        if saved.take_loaded() {
            player.restart();
        }
        let mut settings = self.reader.read(&self.parameters);
        settings.seed.get_or_insert_with(|| saved.use_auto_seed());
        let frames = buffer.samples();
        let channels = buffer.as_slice();
        let report = match &mut self.inbox {
            Some(inbox) => inbox.report(),
            None => {
                let (is_playing, position) =
                    (context.transport().playing, context.transport().pos_samples());
                let transport = Transport { is_playing, position, beats_tempo_bpm: None };
                Some(Report { transport, is_offline: false, frames })
            }
        };
        player.begin(&settings, report);
        if let Some(Report { transport, .. }) = report {
            self.has_position = transport.is_playing && transport.position.is_some();
        }
        let is_on_timeline = self.has_position && settings.sync;
        let info =
            BlockInfo { position: player.position(), is_on_timeline, ..BlockInfo::default() };
        if IS_EFFECT {
            self.wires.input.push(channels, || info);
        }
        if let Some(note) = self.wires.take_note() {
            player.note(note);
        }
        let relayed = self.inbox.iter_mut().flat_map(Inbox::notes);
        let mut done = 0;
        for event in relayed.chain(std::iter::from_fn(|| context.next_event())) {
            let due = (event.timing() as usize).clamp(done, frames);
            if let Some(event) = events::translate(event) {
                player.process(channels, done..due);
                player.note(event);
                done = due;
            }
        }
        player.process(channels, done..frames);
        self.wires.output.push(channels, || BlockInfo {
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
