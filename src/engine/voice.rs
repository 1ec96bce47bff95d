//! One running noise: a source, then width, then the cuts.

use std::f64::consts::FRAC_PI_2;

use fearless_simd::dispatch;

use super::glide::Glide;
use super::{CatchUp, crossfade};
use crate::dsp::cuts::{CutShape, Cuts};
use crate::dsp::hash::derive_key;
use crate::dsp::{BLOCK_FRAMES, Block, SILENCE, clip, ramp::Line, warp};
use crate::noise::{self, Format, MAX_PEAK, Sources, Span};
use crate::settings::{Family, Settings};

/// Beyond any channel, so that a channel's noise does not depend on how many there are.
const COMMON_BRANCH: u32 = 255;
/// Where a channel's stream and the common one cancel, 12 dB of that is made up at most.
const LEAST_MIXED_POWER: f64 = 1.0 / 16.0;

pub struct Voice {
    pub glide: Glide,
    format: Format,
    sources: Sources,
    cuts: Cuts,
    /// One for each channel, then the common stream's.
    keys: Vec<u32>,
    /// For each channel, the gains of its own stream and of the common one.
    width: Vec<[Line<f32>; 2]>,
    position: i64,
    has_glided: bool,
    ceiling: Line<f32>,
}

impl Voice {
    pub fn new(format: Format, sources: Sources) -> Self {
        Self {
            glide: Glide::new(&Settings::default(), format.sample_rate_hz),
            format,
            sources,
            cuts: Cuts::new(format.streams - 1),
            keys: vec![0; format.streams],
            width: vec![Default::default(); format.streams - 1],
            position: 0,
            has_glided: false,
            ceiling: Line::flat(MAX_PEAK),
        }
    }

    /// Starts early and discards the sound, as far as `catch_up` allows, for filters to settle.
    pub fn start(
        &mut self,
        settings: &Settings,
        position: i64,
        catch_up: &mut CatchUp,
        scratch: &mut [Block],
    ) {
        self.glide = Glide::new(settings, self.format.sample_rate_hz);
        self.has_glided = false;
        let branches = (0..self.channels() as u32).chain([COMMON_BRANCH]);
        for (key, branch) in self.keys.iter_mut().zip(branches) {
            *key = derive_key(settings.seed.unwrap_or_default(), branch);
        }
        // The second call leaves every line flat.
        self.tune();
        self.tune();

        let streams = self.streams();
        let cost = self.sources.get(settings.noise).cost();
        let cut_frames = CutShape::new(settings, self.format.sample_rate_hz).memory_frames();
        let [source_frames, cut_frames] = catch_up.spend([
            (cost.memory_frames, cost.skip_work * streams as f64),
            (cut_frames, cost.render_work * streams as f64 + self.cuts.work()),
        ]);
        self.position = position - (source_frames + cut_frames) as i64;
        self.cuts.clear();
        let source = self.sources.get_mut(settings.noise);
        source.seek(self.position, &self.keys[..streams]);
        for frames in blocks_of(source_frames) {
            source.skip(
                &Span::steady(self.position, &SILENCE[..frames], &self.keys[..streams]),
                scratch,
            );
            self.position += frames as i64;
        }
        blocks_of(cut_frames).for_each(|frames| self.render(&SILENCE[..frames], scratch));
    }

    /// The correlation with a voice that has just started. `None` if they are unrelated.
    pub fn correlation_with(&self, new: &Self) -> Option<f64> {
        let (a, b) = (&self.glide.now, &new.glide.now);
        // A glide moves all but the colours off their place on the timeline.
        let is_in_place = !self.has_glided || b.noise.family() == Family::Colours;
        let sources =
            noise::correlation(a, b).filter(|_| is_in_place && self.position == new.position)?;
        let width = (FRAC_PI_2 * (a.width_percent - b.width_percent) / 100.0).cos();
        let rate_hz = self.format.sample_rate_hz;
        let paths = [(self, a), (new, b)].map(|(voice, settings)| {
            (voice.sources.get(settings.noise), CutShape::new(settings, rate_hz).response())
        });
        let filters = crossfade::correlation(rate_hz, |cycles| {
            let warped = warp(cycles);
            paths.each_ref().map(|(source, cuts)| source.response_at(cycles) * cuts(warped))
        });
        Some(sources * width * filters)
    }

    /// The highest peak that these settings have any reason to reach, against the level.
    pub fn ceiling(&self) -> f32 {
        self.ceiling.from.max(self.ceiling.to)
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

    /// The peak and each channel's key, if this is plain white noise and will stay so.
    #[inline]
    pub fn as_white(&self) -> Option<(f32, &[u32])> {
        let settings = &self.glide.now;
        // Without cuts or width, nothing is left that could glide.
        let is_plain = !settings.has_cut() && !settings.is_narrowed();
        let peak = self.sources.get(settings.noise).white_peak().filter(|_| is_plain)?;
        Some((peak, &self.keys))
    }

    /// Moves on without rendering, which only white noise can do.
    #[inline]
    pub fn pass(&mut self, frames: usize) {
        self.position += frames as i64;
    }

    /// Renders as many frames as `input` has.
    pub fn render(&mut self, input: &[f32], blocks: &mut [Block]) {
        let (frames, channels) = (input.len(), self.channels());
        let (settings, glide) = (&self.glide.now, self.glide.remaining());
        let mut span = Span::steady(self.position, input, &self.keys[..self.streams()]);
        if let Some(remaining) = glide {
            (span.remaining, span.is_gliding) = (remaining, true);
        }
        self.sources.get_mut(settings.noise).render(&span, blocks);

        if settings.is_narrowed() {
            let (blocks, common) = blocks.split_at_mut(channels);
            dispatch!(self.format.simd, _ => for (block, &[own_gain, common_gain]) in blocks.iter_mut().zip(&self.width) {
                let common = common[0].0.iter().zip(span.remaining);
                for (own, (common, &at)) in block.0[..frames].iter_mut().zip(common) {
                    *own = *own * own_gain.at(at) + common * common_gain.at(at);
                }
            });
        }
        if settings.has_cut() {
            // The spare half of an odd pair must not ring up from block to block.
            blocks[channels].0[..frames].fill(0.0);
            dispatch!(self.format.simd, simd => self.cuts.process(simd, blocks, frames, glide));
        }
        // A steady colour never gets this far, but its make-up gain can overshoot as the cuts move.
        let has_make_up = settings.has_cut() && settings.noise.family() == Family::Colours;
        if settings.noise.is_sparse() || has_make_up {
            dispatch!(self.format.simd, _ => for block in &mut blocks[..channels] {
                block.0[..frames].iter_mut().for_each(|sample| *sample = clip(*sample, MAX_PEAK));
            });
        }
        self.position += frames as i64;
        if self.glide.advance(frames) {
            self.tune();
        }
    }

    fn tune(&mut self) {
        let (settings, keys) = (&self.glide.now, &self.keys[..self.streams()]);
        let source = self.sources.get_mut(settings.noise);
        source.tune(settings, keys, self.glide.is_arriving());
        let cuts = CutShape::new(settings, self.format.sample_rate_hz);
        self.cuts.tune(&cuts, source.high_cut_gain());
        let is_held = settings.noise.is_sparse() || settings.noise.family() == Family::Colours;
        self.ceiling.go_to(MAX_PEAK * if is_held { 1.0 } else { cuts.resonant_gain() as f32 });
        let (own, common) = (FRAC_PI_2 * settings.width_percent / 100.0).sin_cos();
        for (channel, [own_gain, common_gain]) in self.width.iter_mut().enumerate() {
            let power = 1.0 + 2.0 * own * common * source.correlation(channel);
            let make_up = power.max(LEAST_MIXED_POWER).sqrt().recip();
            own_gain.go_to((own * make_up) as f32);
            common_gain.go_to((common * make_up) as f32);
        }
    }

    fn channels(&self) -> usize {
        self.format.streams - 1
    }

    fn streams(&self) -> usize {
        self.channels() + usize::from(self.glide.now.is_narrowed())
    }
}

fn blocks_of(frames: usize) -> impl Iterator<Item = usize> {
    (0..frames).step_by(BLOCK_FRAMES).map(move |done| BLOCK_FRAMES.min(frames - done))
}
