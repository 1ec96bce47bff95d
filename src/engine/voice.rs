//! One running noise: a source, then the stages that its settings use.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use super::CatchUp;
use super::crossfade::Responses;
use super::glide::Glide;
use super::stages::{self, Stage};
use super::sweep::Sweep;
use crate::dsp::ramp::{Line, TICK_FRAMES};
use crate::dsp::{BLOCK_FRAMES, Block, SILENCE};
use crate::noise::design::Design;
use crate::noise::{self, Format, MAX_PEAK, Source, Sources, Span, stream_keys};
use crate::settings::{Mode, Settings};

/// All that decides what a voice plays.
#[derive(Default)]
pub struct Sound {
    pub settings: Settings,
    pub design: Option<Arc<Design>>,
}

impl Sound {
    /// Voices follow every control whatever the mode, to be right when it changes.
    pub fn new(settings: &Settings, design: Option<Arc<Design>>) -> Self {
        let walk = settings.walk && settings.channel.is_none();
        Self {
            settings: Settings { mode: Mode::Replace, channel: None, walk, ..*settings },
            design,
        }
    }
}

/// The frames to run, and the work of each: first the source alone, then with the stages.
pub type PreRoll = [(f64, f64); 2];

pub struct Voice {
    pub glide: Glide,
    sweep: Sweep,
    pub position: i64,
    /// One for each channel, then the common stream's.
    pub keys: Vec<u32>,
    format: Format,
    pub sources: Sources,
    stages: [Box<dyn Stage>; stages::COUNT],
    /// For each stage. It is fixed when the voice starts.
    is_used: [bool; stages::COUNT],
    has_glided: bool,
    ceiling: Line<f32>,
}

impl Voice {
    pub fn new(format: Format, sources: Sources) -> Self {
        Self {
            glide: Glide::new(&Settings::default(), format.sample_rate_hz),
            sweep: Sweep::default(),
            position: 0,
            keys: vec![0; format.streams],
            format,
            sources,
            stages: stages::all(format),
            is_used: [false; stages::COUNT],
            has_glided: false,
            ceiling: Line::flat(MAX_PEAK),
        }
    }

    /// Renders as many frames as `input` has.
    pub fn render(&mut self, input: &[f32], headroom: &[f32], blocks: &mut [Block]) {
        let mut span = Span::steady(self.position, input, &self.keys[..self.streams()]);
        span.headroom = headroom;
        if let Some(remaining) = self.glide.remaining() {
            (span.remaining, span.is_gliding) = (remaining, true);
        }
        self.sources.get_mut(self.glide.now.noise).render(&span, blocks);
        for stage in used(&mut self.stages, self.is_used) {
            stage.process(&span, blocks);
        }
        self.position += input.len() as i64;
        if self.glide.advance(input.len()) {
            self.tune();
        }
    }

    /// Starts early and discards the sound, as far as `catch_up` allows, for filters to settle.
    pub fn start(
        &mut self,
        sound: &Sound,
        position: i64,
        sweep: &[f32],
        catch_up: &mut CatchUp,
        scratch: &mut [Block],
    ) {
        let [source_frames, stage_frames] = catch_up.spend(self.load(sound, position, sweep));
        self.rewind(source_frames + stage_frames);
        self.run_source(source_frames, scratch);
        self.run_stages(stage_frames, sweep, scratch);
    }

    /// Starts where `settled` stands, from its state. That must be able to glide to this sound.
    pub fn start_as(&mut self, settled: &Self, sound: &Sound, scratch: &mut [Block]) {
        let [(source_frames, _), _] = self.load(sound, settled.position, &[]);
        if !self.sources.get_mut(sound.settings.noise).copy_state(settled.source()) {
            self.rewind(source_frames as usize);
            self.run_source(source_frames as usize, scratch);
        }
        for (stage, from) in used(self.stages.iter_mut().zip(&settled.stages), self.is_used) {
            stage.copy_state(&**from);
        }
    }

    /// Takes a new sound with cleared stages, and says how much pre-roll would settle it.
    pub fn load(
        &mut self,
        Sound { settings, design }: &Sound,
        position: i64,
        sweep: &[f32],
    ) -> PreRoll {
        self.glide = Glide::new(settings, self.format.sample_rate_hz);
        self.sweep = Sweep::new(settings, self.format.sample_rate_hz);
        self.sweep.go_to(settings, position, sweep);
        (self.position, self.has_glided) = (position, false);
        self.sources.colour.load(settings, design.as_ref());
        self.is_used = self.stages_for(settings);
        let keys = stream_keys(settings, self.format.channels());
        self.keys.iter_mut().zip(keys).for_each(|(slot, key)| *slot = key);
        // The second call leaves every line flat.
        self.tune();
        self.tune();

        let (streams, cost) = (self.streams() as f64, self.source().cost());
        let (mut frames, mut work) = (0.0_f64, cost.render_work * streams);
        for stage in used(&mut self.stages, self.is_used) {
            stage.clear();
            (frames, work) = (frames.max(stage.memory_frames()), work + stage.work());
        }
        [
            (cost.memory_frames, cost.skip_work * streams),
            self.sweep.pre_roll(settings, (frames, work)),
        ]
    }

    /// Goes back by the frames of a pre-roll, and has the source start there.
    pub fn rewind(&mut self, frames: usize) {
        self.position -= frames as i64;
        let keys = &self.keys[..self.streams()];
        self.sources.get_mut(self.glide.now.noise).seek(self.position, keys);
    }

    pub fn run_source(&mut self, frames: usize, scratch: &mut [Block]) {
        let keys = &self.keys[..self.streams()];
        let source = self.sources.get_mut(self.glide.now.noise);
        for done in (0..frames).step_by(BLOCK_FRAMES) {
            let input = &SILENCE[..BLOCK_FRAMES.min(frames - done)];
            source.skip(&Span::steady(self.position, input, keys), scratch);
            self.position += input.len() as i64;
        }
    }

    pub fn run_stages(&mut self, mut frames: usize, sweep: &[f32], scratch: &mut [Block]) {
        while frames > 0 {
            let now = self.prepare(&sweep[..sweep.len().min(1)]).min(frames);
            self.render(&SILENCE[..now], &[], scratch);
            frames -= now;
        }
    }

    pub fn plays(&self, sound: &Sound) -> bool {
        self.can_glide_to(sound) && self.glide.aims_at(&sound.settings)
    }

    /// Anything else takes a new voice and a crossfade.
    pub fn can_glide_to(&self, sound: &Sound) -> bool {
        self.has_path_for(sound) && self.glide.can_reach(&sound.settings)
    }

    /// Says whether it could.
    pub fn glide_to(&mut self, sound: &Sound) -> bool {
        self.has_path_for(sound) && self.glide.go_to(&sound.settings)
    }

    fn has_path_for(&self, Sound { settings, design }: &Sound) -> bool {
        self.sources.colour.has_design(design.as_ref()) && self.stages_for(settings) == self.is_used
    }

    /// Starts a tick if one is due, and gives the most frames that `render` may take now. `sweep`
    /// is the envelope in octaves, for each frame or empty.
    #[inline]
    pub fn prepare(&mut self, sweep: &[f32]) -> usize {
        if let Some(remaining) = self.glide.remaining() {
            return remaining.len();
        }
        if self.glide.is_arriving() {
            match self.sweep.frames_at_rest(self.position, sweep) {
                0 => self.glide.add_tick(),
                frames => return frames,
            }
        } else {
            self.has_glided = true;
        }
        self.glide.start_tick();
        self.sweep.go_to(&self.glide.now, self.position + TICK_FRAMES as i64, sweep);
        self.tune();
        TICK_FRAMES
    }

    /// The correlation with a voice that has just started. `None` if they are unrelated.
    pub fn correlation_with(&self, new: &Self) -> Option<f64> {
        let (a, b) = (&self.glide.now, &new.glide.now);
        // A glide moves all but the colours off their place on the timeline.
        let is_in_place = !self.has_glided || b.is_colour();
        let sources =
            noise::correlation(a, b).filter(|_| is_in_place && self.position == new.position)?;
        let width = (FRAC_PI_2 * (a.width_percent - b.width_percent) / 100.0).cos();
        let noise_share =
            |it: &Settings| it.grains_hz.map_or(1.0, |_| 1.0 - it.grain_mix_percent / 100.0);
        let has_grains_alike = a.grains_hz == b.grains_hz;
        let noise = (noise_share(a) * noise_share(b)).sqrt();
        let grains = if has_grains_alike { 1.0 - noise } else { 0.0 };
        Some(width * (grains + noise * sources * self.responses().correlation(&new.responses())))
    }

    /// The highest peak that these settings have any reason to reach, against the level.
    pub fn ceiling(&self) -> f32 {
        self.ceiling.from.max(self.ceiling.to)
    }

    /// The source, if no stage follows it.
    #[inline]
    pub fn bare_source(&self) -> Option<&dyn Source> {
        (!self.is_used.contains(&true)).then(|| self.source())
    }

    fn tune(&mut self) {
        let settings = &self.glide.now.swept(self.sweep.octaves);
        let keys = &self.keys[..self.streams()];
        let source = self.sources.get_mut(settings.noise);
        source.tune(settings, keys, self.glide.is_arriving());
        let mut ceiling = MAX_PEAK;
        for stage in used(&mut self.stages, self.is_used) {
            stage.tune(settings, source);
            ceiling = stage.ceiling(ceiling);
        }
        self.ceiling.go_to(ceiling);
    }

    fn responses(&self) -> Responses {
        let mut responses =
            Responses::new(self.format.sample_rate_hz, |at| self.source().response_at(at));
        for stage in used(&self.stages, self.is_used) {
            stage.scale_responses(&responses.warped, &mut responses.values);
        }
        responses
    }

    fn stages_for(&self, settings: &Settings) -> [bool; stages::COUNT] {
        let source = self.source();
        std::array::from_fn(|stage| self.stages[stage].is_used(settings, source))
    }

    fn source(&self) -> &dyn Source {
        self.sources.get(self.glide.now.noise)
    }

    fn streams(&self) -> usize {
        self.format.channels() + usize::from(self.glide.now.is_narrowed())
    }
}

fn used<S>(
    stages: impl IntoIterator<Item = S>,
    is_used: [bool; stages::COUNT],
) -> impl Iterator<Item = S> {
    stages.into_iter().zip(is_used).filter_map(|(stage, is_used)| is_used.then_some(stage))
}
