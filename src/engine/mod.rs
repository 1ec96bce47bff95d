//! Settings and a position in, frames out. Nothing here allocates after it is built.

mod catch_up;
mod crossfade;
mod gate;
mod generator;
mod glide;
mod notes;
mod output;
#[cfg(feature = "internals")]
pub mod playback;
mod player;
mod response;
mod switcher;
mod timeline;
mod voice;

use catch_up::CatchUp;
pub use generator::Generator;
pub(crate) use notes::{NoteEvent, NoteMatch};
use output::Output;
pub(crate) use player::{Player, Report};
pub(crate) use response::Response;
use switcher::Switcher;
pub(crate) use timeline::Transport;

use crate::Error;
use crate::noise::Format;
use crate::settings::Settings;

pub(crate) const SAMPLE_RATES_HZ: std::ops::RangeInclusive<f64> = 1000.0..=768_000.0;
pub(crate) const MAX_CHANNELS: usize = 64;
/// Far beyond any timeline, and far from overflow.
const FARTHEST_POSITION: i64 = 1 << 62;

/// What the library and the plugins share: voices, then level and limit.
struct Engine {
    switcher: Switcher,
    output: Output,
}

impl Engine {
    fn new(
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
        Ok(Self { switcher: Switcher::new(format), output: Output::new(format, channels) })
    }

    /// The seed must be resolved. Frequencies may lie outside their ranges.
    fn set(&mut self, settings: &Settings) {
        self.switcher.set(settings);
        self.output.set(settings);
    }

    fn jump(&mut self, position: i64) {
        self.switcher.jump(position.clamp(-FARTHEST_POSITION, FARTHEST_POSITION));
    }

    /// Writes as many frames as `input` has, a block at most, to each channel from `offset` on.
    fn render(
        &mut self,
        input: &[f32],
        envelope: Option<&[f32]>,
        channels: &mut [impl AsMut<[f32]>],
        offset: usize,
    ) {
        if self.switcher.is_stopped() {
            self.output.finish_ramps();
        }
        let write = |position, peak, keys: &[u32]| {
            self.output.write_white(position, peak, keys, channels, offset..offset + input.len())
        };
        if envelope.is_none() && self.switcher.offer_white(input.len(), write) {
            return;
        }
        let mut done = 0;
        while done < input.len() {
            let rendered = self.switcher.render(&input[done..]);
            let envelope = envelope.map(|envelope| &envelope[done..]);
            self.output.write(&rendered, envelope, channels, offset + done);
            done += rendered.frames;
        }
    }
}
