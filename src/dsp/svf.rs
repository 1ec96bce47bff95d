//! A second-order state-variable filter with trapezoidal integration (after Zavalishin and Simper).
//!
//! Its state stays bounded however fast its coefficients move.

use super::ramp::Line;

#[derive(Clone, Copy, Debug, Default)]
pub struct Svf {
    feedback: [f64; 3],
    /// How much of the input, band-pass and low-pass make up the output.
    mix: [f64; 3],
}

/// The two integrators of two channels, which share one vector register.
pub type PairState = [[f64; 2]; 2];

impl Svf {
    /// `corner` is a [warped](super::warp) frequency, and `damping` is 1/Q.
    pub fn low_pass(corner: f64, damping: f64) -> Self {
        let first = 1.0 / (1.0 + corner * (corner + damping));
        Self { feedback: [first, first * corner, first * corner * corner], mix: [0.0, 0.0, 1.0] }
    }

    pub fn high_pass(corner: f64, damping: f64) -> Self {
        Self { mix: [1.0, -damping, -1.0], ..Self::low_pass(corner, damping) }
    }

    #[inline(always)]
    pub fn between(line: &Line<Self>, remaining: f32) -> Self {
        let blend = |from: [f64; 3], to: [f64; 3]| {
            std::array::from_fn(|index| Line { from: from[index], to: to[index] }.at(remaining))
        };
        Self {
            feedback: blend(line.from.feedback, line.to.feedback),
            mix: blend(line.from.mix, line.to.mix),
        }
    }

    #[inline(always)]
    pub fn process(&self, state: &mut PairState, input: [f64; 2]) -> [f64; 2] {
        let ([a, b, c], [dry, band_mix, low_mix]) = (self.feedback, self.mix);
        let [first, second] = *state;
        let error = [0, 1].map(|side| input[side] - second[side]);
        let band = [0, 1].map(|side| a * first[side] + b * error[side]);
        let low = [0, 1].map(|side| second[side] + b * first[side] + c * error[side]);
        *state = [
            [0, 1].map(|side| 2.0 * band[side] - first[side]),
            [0, 1].map(|side| 2.0 * low[side] - second[side]),
        ];
        [0, 1].map(|side| dry * input[side] + band_mix * band[side] + low_mix * low[side])
    }
}

/// Stops a decaying state short of denormals, which are slow, and far below anything audible.
pub fn flush(state: &mut PairState) {
    for value in state.as_flattened_mut() {
        if value.abs() < 1e-100 {
            *value = 0.0;
        }
    }
}
