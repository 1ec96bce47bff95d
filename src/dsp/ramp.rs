//! Straight lines from one value to the next, computed so that block sizes make no difference.

/// How long a changed value takes to arrive.
pub const SMOOTHING_S: f64 = 0.02;

/// How long a switch or a jump takes.
pub const CROSSFADE_S: f64 = 0.01;

/// While settings glide, coefficients are designed once a tick and interpolated in between.
pub const TICK_FRAMES: usize = 32;

/// A coefficient's course over one tick.
#[derive(Clone, Copy, Debug, Default)]
pub struct Line<T> {
    pub from: T,
    pub to: T,
}

impl<T: Copy> Line<T> {
    pub fn flat(value: T) -> Self {
        Self { from: value, to: value }
    }

    pub fn go_to(&mut self, value: T) {
        *self = Self { from: self.to, to: value };
    }
}

impl<T> Line<T>
where
    T: Copy + From<f32> + std::ops::Add<Output = T>,
    T: std::ops::Sub<Output = T> + std::ops::Mul<Output = T>,
{
    /// The value with this share of the tick still to come; exactly `to` at 0.
    #[inline(always)]
    pub fn at(self, remaining: f32) -> T {
        self.to + (self.from - self.to) * T::from(remaining)
    }
}

impl Line<f32> {
    #[inline(always)]
    pub fn scale(self, samples: &mut [f32], remaining: &[f32]) {
        for (sample, &remaining) in samples.iter_mut().zip(remaining) {
            *sample *= self.at(remaining);
        }
    }
}

/// A gain that reaches each new target in [`SMOOTHING_S`].
#[derive(Clone, Debug)]
pub struct Ramp {
    target: f32,
    step: f32,
    frames_left: u32,
    length_frames: u32,
}

impl Ramp {
    pub fn new(value: f32, sample_rate_hz: f64) -> Self {
        let length_frames = (SMOOTHING_S * sample_rate_hz).ceil() as u32;
        Self { target: value, step: 0.0, frames_left: 0, length_frames }
    }

    pub fn go_to(&mut self, target: f32) {
        if target != self.target {
            self.step = (target - self.value()) / self.length_frames as f32;
            self.frames_left = self.length_frames;
            self.target = target;
        }
    }

    pub fn finish(&mut self) {
        self.frames_left = 0;
    }

    pub fn target(&self) -> f32 {
        self.target
    }

    /// The value, if it has stopped moving.
    pub fn settled(&self) -> Option<f32> {
        (self.frames_left == 0).then_some(self.target)
    }

    /// The value at this frame from now on, counting from 1.
    #[inline(always)]
    pub fn ahead(&self, frame: i32) -> f32 {
        self.target - self.step * (self.frames_left as i32 - frame).max(0) as f32
    }

    /// Multiplies the ramp's next values into `gains`.
    #[inline(always)]
    pub fn apply(&mut self, gains: &mut [f32]) {
        for (frame, gain) in (1..).zip(gains.iter_mut()) {
            *gain *= self.ahead(frame);
        }
        self.skip(gains.len());
    }

    pub fn skip(&mut self, frames: usize) {
        self.frames_left = self.frames_left.saturating_sub(frames as u32);
    }

    fn value(&self) -> f32 {
        self.target - self.step * self.frames_left as f32
    }
}
