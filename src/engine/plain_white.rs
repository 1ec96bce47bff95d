//! A shortcut for white noise that passes through no stage.
//!
//! It is so cheap that storing it on the way to the output would be a third of its cost. The
//! samples are the same either way.

use std::ops::Range;

use fearless_simd::dispatch;

use super::Engine;
use crate::dsp::{hash, ramp::Ramp};

impl Engine {
    /// Declines unless one voice plays with no stage in use, at gains that are still and too low
    /// to be limited.
    #[inline]
    pub(super) fn write_plain_white(
        &mut self,
        channels: &mut [impl AsMut<[f32]>],
        frames: Range<usize>,
    ) -> bool {
        let Some(voice) = self.switcher.lone_voice() else { return false };
        let Some(peak) = voice.white_peak() else { return false };
        let gains = &voice.gains.ramps;
        if !gains.iter().all(|gain| gain.settled().is_some_and(|gain| gain * peak < 1.0)) {
            return false;
        }
        let (position, gains) = (self.position(), gains.iter().filter_map(Ramp::settled));
        for ((out, gain), &key) in channels.iter_mut().zip(gains).zip(&voice.keys) {
            let out = &mut out.as_mut()[frames.clone()];
            let sample = |bits| hash::white(bits, peak) * gain;
            dispatch!(self.output.simd, simd => hash::fill(simd, out, position, key, sample));
        }
        self.switcher.pass(frames.len());
        true
    }
}
