//! Settings and a position in, frames out. An [`Engine`] never allocates after it is built.

mod crossfade;
mod gains;
mod generator;
mod glide;
mod output;
mod plain_white;
mod pre_roll;
#[cfg(any(feature = "cli", feature = "plugin"))]
mod response;
mod retrigger_voice;
#[cfg(feature = "plugin")]
mod sleep;
mod stages;
mod sweep;
mod switcher;
mod voice;

use std::ops::Range;
use std::sync::Arc;

pub use self::generator::Generator;
use self::output::Output;
pub use self::pre_roll::PreRollBudget;
#[cfg(any(feature = "cli", feature = "plugin"))]
pub use self::response::Response;
use self::switcher::{ALL_VOICES, Switcher};
use self::voice::Sound;
use crate::error::Error;
use crate::noise::design::{self, Design};
pub use crate::noise::design::{DesignKey, Designer};
use crate::noise::{Format, TiltFilters};
use crate::settings::{MAX_CHANNELS, SAMPLE_RATES_HZ, Settings};

/// Far beyond any timeline, and far from overflow.
const FARTHEST_POSITION: i64 = 1 << 62;

pub type DesignResult = design::DesignResult<ALL_VOICES>;

/// What a player has to say about each frame of a render.
pub struct Modulation<'a> {
    /// The effect's input, or silence. Its length, a block at most, is that of the render.
    pub input: &'a [f32],
    /// `None` is fully open.
    pub envelope: Option<&'a [f32]>,
    /// How far the cuts and the band are moved. Empty is not at all.
    pub sweep_octaves: &'a [f32],
}

/// What the library and the plugins share: voices, then level and limit.
pub struct Engine {
    pub budget: PreRollBudget,
    #[cfg(feature = "plugin")]
    pub sleep: sleep::Sleep,
    switcher: Switcher,
    output: Output,
    /// The latest to be delivered. It is kept while unused, so that going back to it is instant.
    design: Option<Arc<Design>>,
    is_waiting: bool,
}

impl Engine {
    /// The designer must outlive the engine, and may work on another thread.
    pub fn new(
        sample_rate_hz: f64,
        channels: usize,
        simd: fearless_simd::Level,
    ) -> Result<(Self, Designer), Error> {
        if !SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            let (lowest, highest) = SAMPLE_RATES_HZ.into_inner();
            return Err(Error::new(format!(
                "sample rate {sample_rate_hz} Hz: expected {lowest} to {highest} Hz"
            )));
        }
        if !(1..=MAX_CHANNELS).contains(&channels) {
            return Err(Error::new(format!("{channels} channels: expected 1 to {MAX_CHANNELS}")));
        }
        // One stream more is common to all channels.
        let format = Format { sample_rate_hz, streams: channels + 1, simd };
        let tilt_filters = Arc::new(TiltFilters::new(sample_rate_hz));
        let (switcher, output) = (Switcher::new(format, &tilt_filters), Output::new(format));
        let engine = Self {
            budget: PreRollBudget::EXACT,
            #[cfg(feature = "plugin")]
            sleep: sleep::Sleep::new(format),
            switcher,
            output,
            design: None,
            is_waiting: false,
        };
        Ok((engine, Designer::new(format, tilt_filters)))
    }

    /// The seed must be resolved. Frequencies may lie outside their ranges.
    ///
    /// Gives what has to be designed and installed first, if anything. Until this is called again
    /// after that, the old sound goes on.
    #[must_use]
    pub fn set(&mut self, settings: &Settings, curve_revision: u64) -> Option<DesignKey> {
        let design_key = DesignKey::new(settings, curve_revision);
        let design = self.design.clone().filter(|design| Some(design.design_key) == design_key);
        self.is_waiting = design_key.is_some() && design.is_none();
        if !self.is_waiting {
            let sound = Sound::new(settings, design);
            #[cfg(feature = "plugin")]
            self.wake_for(&sound);
            self.switcher.set(sound);
        } else {
            self.set_level(settings.level_db);
        }
        design_key.filter(|_| self.is_waiting)
    }

    /// While a design is awaited, the level is meant for the new sound, and might make the old one
    /// far louder than either. So the old one only follows it down.
    pub fn set_level(&mut self, level_db: f64) {
        let most_db =
            if self.is_waiting { self.switcher.sound.settings.level_db } else { level_db };
        self.switcher.set_level(level_db.min(most_db));
    }

    /// Keeps a start at position 0 ready for these settings, which differ from those that were set
    /// by key tracking at most. If it may wait, it is ready on return.
    #[cfg(feature = "plugin")]
    pub fn stand_by(&mut self, settings: &Settings, may_wait: bool) {
        if !settings.retriggers() || self.is_waiting {
            self.switcher.retrigger_voice.sound = None;
            return;
        }
        self.switcher.retrigger_voice.sound =
            Some(Sound::new(settings, self.switcher.sound.design.clone()));
        if may_wait {
            self.switcher.settle_retrigger_voice(&mut { PreRollBudget::EXACT });
        }
    }

    /// Does the measuring that the first start would, which is too much for one block.
    #[cfg(feature = "plugin")]
    pub fn warm_up(&mut self) {
        self.switcher.warm_up();
    }

    pub fn install(&mut self, result: DesignResult) {
        self.design = Some(result.design);
        self.switcher.equip(result.convolvers);
    }

    /// Crossfades to another place on the timeline.
    pub fn jump(&mut self, position: i64) {
        self.switcher.jump(position.clamp(-FARTHEST_POSITION, FARTHEST_POSITION));
    }

    /// The next frame starts afresh, with no glide and no crossfade.
    pub fn stop(&mut self) {
        #[cfg(feature = "plugin")]
        self.sleep.reset();
        self.switcher.stop();
    }

    pub fn position(&self) -> i64 {
        self.switcher.position()
    }

    /// Whether a sample was held at ±1 since the last call.
    pub fn take_limited(&mut self) -> bool {
        self.output.take_limited()
    }

    /// Writes to each channel from `offset` on.
    pub fn render(
        &mut self,
        modulation: &Modulation,
        channels: &mut [impl AsMut<[f32]>],
        offset: usize,
    ) {
        let Modulation { input, envelope, sweep_octaves } = *modulation;
        let mut done = 0;
        #[cfg(feature = "plugin")]
        match envelope {
            Some(envelope) => {
                done = self.sleep_under(envelope, sweep_octaves);
                silence(channels, offset..offset + done);
                if done == input.len() {
                    return;
                }
            }
            None => self.wake(sweep_octaves),
        }
        self.tend_retrigger_voice(input.len() - done);
        // There is no old sound to go on with, and another would be a surprise.
        if self.switcher.is_stopped() && self.is_waiting {
            silence(channels, offset..offset + input.len());
            return self.switcher.pass(input.len());
        }
        if envelope.is_none() && self.write_plain_white(channels, offset..offset + input.len()) {
            return;
        }
        while done < input.len() {
            let sweep = sweep_octaves.get(done..).unwrap_or_default();
            let rendered = self.switcher.render(&input[done..], sweep, &mut self.budget);
            let (frames, envelope) = (rendered.frames, envelope.map(|envelope| &envelope[done..]));
            self.output.write(rendered, envelope, channels, offset + done);
            done += frames;
        }
    }

    #[inline]
    fn tend_retrigger_voice(&mut self, frames: usize) {
        // With no limit, a note can wait for the retrigger voice when it comes.
        if self.switcher.retrigger_voice.is_due(frames) && !self.budget.is_exact() {
            self.switcher.settle_retrigger_voice(&mut self.budget);
        }
    }
}

fn silence(channels: &mut [impl AsMut<[f32]>], frames: Range<usize>) {
    channels.iter_mut().for_each(|channel| channel.as_mut()[frames.clone()].fill(0.0));
}
