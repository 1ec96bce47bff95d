//! Settings and a position in, frames out. Nothing here allocates after it is built.

mod catch_up;
mod crossfade;
mod generator;
mod glide;
mod output;
mod plain_white;
#[cfg(feature = "plugin")]
mod response;
mod stages;
mod switcher;
mod voice;

pub use self::catch_up::CatchUp;
pub use self::generator::Generator;
use self::output::Output;
#[cfg(feature = "plugin")]
pub use self::response::Response;
use self::switcher::Switcher;
use crate::error::Error;
use crate::noise::Format;
use crate::settings::{MAX_CHANNELS, SAMPLE_RATES_HZ, Settings};

/// Far beyond any timeline, and far from overflow.
const FARTHEST_POSITION: i64 = 1 << 62;

/// What the library and the plugins share: voices, then level and limit.
pub struct Engine {
    pub catch_up: CatchUp,
    switcher: Switcher,
    output: Output,
}

impl Engine {
    pub fn new(
        sample_rate_hz: f64,
        channels: usize,
        simd: fearless_simd::Level,
    ) -> Result<Self, Error> {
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
        let (switcher, output) = (Switcher::new(format), Output::new(format, channels));
        Ok(Self { catch_up: CatchUp::EXACT, switcher, output })
    }

    /// The seed must be resolved. Frequencies may lie outside their ranges.
    pub fn set(&mut self, settings: &Settings) {
        self.switcher.set(settings);
        self.output.set(settings);
    }

    /// Crossfades to another place on the timeline.
    pub fn jump(&mut self, position: i64) {
        self.switcher.jump(position.clamp(-FARTHEST_POSITION, FARTHEST_POSITION));
    }

    /// The next frame starts afresh, with no glide and no crossfade.
    pub fn stop(&mut self) {
        self.switcher.stop();
    }

    pub fn position(&self) -> i64 {
        self.switcher.position()
    }

    /// Whether a sample was held at ±1 since the last call.
    pub fn take_limited(&mut self) -> bool {
        self.output.take_limited()
    }

    /// Writes as many frames as `input` has, a block at most, to each channel from `offset` on.
    pub fn render(
        &mut self,
        input: &[f32],
        envelope: Option<&[f32]>,
        channels: &mut [impl AsMut<[f32]>],
        offset: usize,
    ) {
        if self.switcher.is_stopped() {
            self.output.finish_ramps();
        }
        if envelope.is_none() && self.write_plain_white(channels, offset..offset + input.len()) {
            return;
        }
        let mut done = 0;
        while done < input.len() {
            let rendered = self.switcher.render(&input[done..], &mut self.catch_up);
            let envelope = envelope.map(|envelope| &envelope[done..]);
            self.output.write(&rendered, envelope, channels, offset + done);
            done += rendered.frames;
        }
    }
}
