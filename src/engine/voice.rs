//! One running noise: a source, then the stages that its settings use.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use super::CatchUp;
use super::crossfade::Responses;
use super::glide::Glide;
use super::stages::{self, Stage};
use crate::dsp::{BLOCK_FRAMES, Block, SILENCE, ramp::Line};
use crate::noise::design::Design;
use crate::noise::{self, Format, MAX_PEAK, Source, Sources, Span, stream_keys};
use crate::settings::Settings;

/// All that decides what a voice plays.
#[derive(Default)]
pub struct Sound {
    pub settings: Settings,
    pub design: Option<Arc<Design>>,
}

pub struct Voice {
    pub glide: Glide,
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
        Sound { settings, design }: &Sound,
        position: i64,
        catch_up: &mut CatchUp,
        scratch: &mut [Block],
    ) {
        self.glide = Glide::new(settings, self.format.sample_rate_hz);
        self.has_glided = false;
        self.sources.colour.load(settings, design.as_ref());
        self.is_used = self.stages_for(settings);
        let keys = stream_keys(settings, self.format.channels());
        self.keys.iter_mut().zip(keys).for_each(|(slot, key)| *slot = key);
        // The second call leaves every line flat.
        self.tune();
        self.tune();

        let (streams, cost) = (self.streams(), self.source().cost());
        let (mut stage_frames, mut stage_work) = (0.0_f64, cost.render_work * streams as f64);
        for stage in used(&mut self.stages, self.is_used) {
            stage.clear();
            stage_frames = stage_frames.max(stage.memory_frames());
            stage_work += stage.work();
        }
        let [source_frames, stage_frames] = catch_up.spend([
            (cost.memory_frames, cost.skip_work * streams as f64),
            (stage_frames, stage_work),
        ]);
        self.position = position - (source_frames + stage_frames) as i64;
        let (source, keys) = (self.sources.get_mut(settings.noise), &self.keys[..streams]);
        source.seek(self.position, keys);
        for frames in blocks_of(source_frames) {
            source.skip(&Span::steady(self.position, &SILENCE[..frames], keys), scratch);
            self.position += frames as i64;
        }
        blocks_of(stage_frames).for_each(|frames| self.render(&SILENCE[..frames], &[], scratch));
    }

    /// Anything else takes a new voice and a crossfade.
    pub fn can_glide_to(&self, Sound { settings, design }: &Sound) -> bool {
        self.sources.colour.has_design(design.as_ref())
            && self.stages_for(settings) == self.is_used
            && self.glide.can_reach(settings)
    }

    /// Starts a tick if one is due, and gives the most frames that `render` may take now.
    #[inline]
    pub fn prepare(&mut self) -> usize {
        if self.glide.is_tick_due() {
            self.glide.start_tick();
            self.has_glided = true;
            self.tune();
        }
        self.glide.remaining().map_or(BLOCK_FRAMES, <[f32]>::len)
    }

    /// The correlation with a voice that has just started. `None` if they are unrelated.
    pub fn correlation_with(&self, new: &Self) -> Option<f64> {
        let (a, b) = (&self.glide.now, &new.glide.now);
        // A glide moves all but the colours off their place on the timeline.
        let is_in_place = !self.has_glided || b.is_colour();
        let sources =
            noise::correlation(a, b).filter(|_| is_in_place && self.position == new.position)?;
        let width = (FRAC_PI_2 * (a.width_percent - b.width_percent) / 100.0).cos();
        Some(sources * width * self.responses().correlation(&new.responses()))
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
        let (settings, keys) = (&self.glide.now, &self.keys[..self.streams()]);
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
        self.stages.each_ref().map(|stage| stage.is_used(settings, self.source()))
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

fn blocks_of(frames: usize) -> impl Iterator<Item = usize> {
    (0..frames).step_by(BLOCK_FRAMES).map(move |done| BLOCK_FRAMES.min(frames - done))
}
