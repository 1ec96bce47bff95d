//! Both plugins: a host's parameters, transport, notes and buffers, handed to a [`Player`].

mod events;
mod formats;
mod params;
mod state;
mod window;

use std::sync::Arc;

use nice_plug::prelude::{
    ActivateContext, AsyncExecutor, AudioIOLayout, AuxiliaryBuffers, Buffer, BufferConfig,
    MidiConfig, Params, Plugin, PluginApi, PluginState, ProcessContext, ProcessMode, ProcessStatus,
    nice_error,
};
use params::{Parameters, Reader};
use window::Window;

use crate::analysis::{BlockInfo, Outlet, Tap, tap};
use crate::engine::{Player, Transport};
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
    reader: Reader,
    player: Option<Player>,
    tap: Tap,
    outlet: Outlet,
}

impl<const IS_EFFECT: bool> Noisewright<IS_EFFECT> {
    const FACE: Face = if IS_EFFECT { Face::Effect } else { Face::Instrument };
}

impl<const IS_EFFECT: bool> Default for Noisewright<IS_EFFECT> {
    fn default() -> Self {
        let (tap, outlet) = tap();
        Self {
            parameters: Arc::new(Parameters::new(Self::FACE)),
            reader: Reader::new(),
            player: None,
            tap,
            outlet,
        }
    }
}

impl<const IS_EFFECT: bool> Plugin for Noisewright<IS_EFFECT> {
    const NAME: &'static str = if IS_EFFECT { "Noisewright FX" } else { "Noisewright" };
    const VENDOR: &'static str = "Noisewright";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &formats::layouts(IS_EFFECT);
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// The framework allocates for events beyond this many in one block.
    const INPUT_EVENT_CAPACITY: usize = 4096;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.parameters.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Window> {
        Some(Window::new(Self::NAME, self.parameters.clone(), self.outlet.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        state::sanitise(state, Self::FACE);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let channels = layout.main_output_channels.map_or(0, |count| count.get() as usize);
        let max_block_frames = config.max_buffer_size as usize;
        let is_offline = is_surely_offline(config.process_mode, context.plugin_api());
        let sample_rate_hz = config.sample_rate.into();
        self.tap.set_sample_rate(sample_rate_hz);
        self.player =
            Player::new(Self::FACE, sample_rate_hz, channels, max_block_frames, is_offline)
                .inspect_err(|error| nice_error!("Noisewright cannot start: {error}"))
                .ok();
        self.player.is_some()
    }

    fn reset(&mut self) {
        if let Some(player) = &mut self.player {
            player.reset();
        }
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
        let transport = context.transport();
        let transport =
            Transport { is_playing: transport.playing, position: transport.pos_samples() };

        let frames = buffer.samples();
        let channels = buffer.as_slice();
        player.begin_block(&settings, transport, frames);
        let mut done = 0;
        while let Some(event) = context.next_event() {
            let due = (event.timing() as usize).clamp(done, frames);
            if let Some(event) = events::translate(event) {
                player.process(channels, done..due);
                player.note(event);
                done = due;
            }
        }
        player.process(channels, done..frames);
        self.tap.push(channels, || BlockInfo {
            solo: settings.channel,
            is_limited: player.take_limited(),
            pitch_ratio: player.pitch_ratio(),
        });
        // Otherwise hosts put a generator to sleep between two impulses.
        ProcessStatus::KeepAlive
    }

    fn deactivate(&mut self) {
        self.player = None;
    }
}

/// For VST3 the framework reports the mode of the set-up before this one. Believing it would lift
/// the bound on catching up during the playback that follows a bounce.
fn is_surely_offline(mode: ProcessMode, api: PluginApi) -> bool {
    mode == ProcessMode::Offline && api != PluginApi::Vst3
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_clap_is_believed_to_be_offline() {
        assert!(is_surely_offline(ProcessMode::Offline, PluginApi::Clap));
        assert!(!is_surely_offline(ProcessMode::Realtime, PluginApi::Clap));
        assert!(!is_surely_offline(ProcessMode::Offline, PluginApi::Vst3));
    }
}
