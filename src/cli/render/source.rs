//! The frames of a file: a stretch of the timeline, or one whose end runs into its start.
//!
//! A loop's tail fades into the noise that comes just before its first frame. The join is then an
//! unbroken piece of the timeline, whatever the type.

use std::f64::consts::FRAC_PI_2;

use crate::engine::Generator;
use crate::error::Error;
use crate::files::audio::wav::Layout;
use crate::settings::{Param, Settings};

/// Across all channels. A few blocks of this size stay in the processor's cache.
const BLOCK_SAMPLES: usize = 1 << 16;
const MAX_FADE_S: f64 = 0.5;
/// Making up for more cancellation than this would raise the fade's peaks by over 3 dB.
const MIN_CORRELATION: f64 = -0.5;

pub(super) struct Source {
    main: Stream,
    fade: Option<Fade>,
    /// Frames still to come before the fade, or the end.
    plain_frames: u64,
}

struct Stream {
    generator: Generator,
    block: Vec<Vec<f32>>,
}

struct Fade {
    pre_roll: Stream,
    /// Of the tail and the pre-roll, for each channel.
    correlations: Vec<f64>,
    frames: u64,
    done_frames: u64,
    has_clipped: bool,
}

impl Source {
    pub fn new(
        settings: &Settings,
        layout: &Layout,
        start_frame: i64,
        is_loop: bool,
    ) -> Result<Self, Error> {
        let mut main = Stream::new(settings, layout)?;
        let longest_fade = (MAX_FADE_S * f64::from(layout.sample_rate_hz)) as u64;
        let fade_frames = if is_loop { longest_fade.min(layout.frames / 2) } else { 0 };
        let plain_frames = layout.frames - fade_frames;
        let mut fade = None;
        if fade_frames > 0 {
            let settings = Settings { seed: Some(main.generator.seed()), ..*settings };
            let mut pre_roll = Stream::new(&settings, layout)?;
            let pre_roll_frame = start_frame - fade_frames as i64;
            // Rendering the fade twice keeps it out of memory, where it could take 200 MB.
            main.generator.seek(start_frame + plain_frames as i64);
            pre_roll.generator.seek(pre_roll_frame);
            let correlations = correlate(&mut main, &mut pre_roll, fade_frames);
            pre_roll.generator.seek(pre_roll_frame);
            let frames = fade_frames;
            fade =
                Some(Fade { pre_roll, correlations, frames, done_frames: 0, has_clipped: false });
        }
        main.generator.seek(start_frame);
        Ok(Self { main, fade, plain_frames })
    }

    /// The next frames, one vector to a channel, or `None` after the last.
    pub fn next_block(&mut self) -> Option<&mut [Vec<f32>]> {
        if self.plain_frames > 0 {
            self.plain_frames -= self.main.render(self.plain_frames);
        } else {
            let fade = self.fade.as_mut().filter(|fade| fade.done_frames < fade.frames)?;
            fade.mix_into(&mut self.main);
        }
        Some(&mut self.main.block)
    }

    pub fn seed(&self) -> u32 {
        self.main.generator.seed()
    }

    pub fn was_limited(mut self) -> bool {
        self.main.generator.take_limited()
            || self
                .fade
                .is_some_and(|mut fade| fade.has_clipped || fade.pre_roll.generator.take_limited())
    }
}

impl Stream {
    fn new(settings: &Settings, layout: &Layout) -> Result<Self, Error> {
        let channels = layout.channels.into();
        let generator = Generator::new(layout.sample_rate_hz.into(), channels, settings)?;
        Ok(Self { generator, block: vec![Vec::new(); channels] })
    }

    /// Renders a block of at most `max_frames`, and returns its length.
    fn render(&mut self, max_frames: u64) -> u64 {
        let frames = max_frames.min((BLOCK_SAMPLES / self.block.len().next_power_of_two()) as u64);
        self.block.iter_mut().for_each(|channel| channel.resize(frames as usize, 0.0));
        self.generator.render(&mut self.block);
        frames
    }
}

impl Fade {
    fn mix_into(&mut self, tail: &mut Stream) {
        let frames = tail.render(self.frames - self.done_frames);
        self.pre_roll.render(frames);
        for ((tail, pre_roll), correlation) in
            tail.block.iter_mut().zip(&self.pre_roll.block).zip(&self.correlations)
        {
            for (frame, (sample, &early)) in (self.done_frames..).zip(tail.iter_mut().zip(pre_roll))
            {
                let (rise, fall) = gains(frame, self.frames);
                // Alike signals add in amplitude and unrelated ones in power; this suits both.
                let norm = (1.0 + 2.0 * correlation * rise * fall).sqrt();
                let mixed = (fall * f64::from(*sample) + rise * f64::from(early)) / norm;
                self.has_clipped |= mixed.abs() > 1.0;
                *sample = mixed.clamp(-1.0, 1.0) as f32;
            }
        }
        self.done_frames += frames;
    }
}

/// The rising and the falling gain of an equal-power fade, which is complete on its last frame.
fn gains(frame: u64, frames: u64) -> (f64, f64) {
    libm::sincos((frame + 1) as f64 / frames as f64 * FRAC_PI_2)
}

/// Weighted towards the middle of the fade, where correlation changes the level most.
fn correlate(tail: &mut Stream, pre_roll: &mut Stream, frames: u64) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0); tail.block.len()];
    let mut done_frames = 0;
    while done_frames < frames {
        let block_frames = tail.render(frames - done_frames);
        pre_roll.render(block_frames);
        for ((cross, power), (a, b)) in sums.iter_mut().zip(tail.block.iter().zip(&pre_roll.block))
        {
            for (frame, (&a, &b)) in (done_frames..).zip(a.iter().zip(b)) {
                let (rise, fall) = gains(frame, frames);
                *cross += rise * fall * f64::from(a * b);
                *power += rise * fall * f64::from(a * a + b * b) / 2.0;
            }
        }
        done_frames += block_frames;
    }
    let ratio = |(cross, power): (f64, f64)| if power > 0.0 { cross / power } else { 0.0 };
    sums.into_iter().map(|sums| ratio(sums).max(MIN_CORRELATION)).collect()
}

/// The nearest motion rate with whole cycles in the loop, if it has to move.
///
/// Otherwise a pitched sound could meet itself out of phase, and a swell would lose its rhythm.
pub(super) fn fit_motion_to_loop(settings: &Settings, layout: &Layout) -> Option<f64> {
    let loop_s = layout.seconds();
    let cycles = settings.motion_rate_hz * loop_s;
    let (min_hz, max_hz) = Param::MotionRate.range().ends();
    let whole = cycles.round().max((min_hz * loop_s).ceil()).min((max_hz * loop_s).floor());
    let has_to_move = cycles >= 0.5 && whole >= 1.0 && (whole - cycles).abs() > 1e-6;
    (Param::MotionRate.affects(settings, layout.sample_rate_hz.into()) && has_to_move)
        .then(|| whole / loop_s)
}
