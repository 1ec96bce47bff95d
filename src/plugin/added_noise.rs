//! What the effect has added to its input, so that the editor can draw the two apart.

#[derive(Default)]
pub struct AddedNoise(Vec<Vec<f32>>);

impl AddedNoise {
    pub fn new(channels: usize, max_frames: usize) -> Self {
        Self((0..channels).map(|_| Vec::with_capacity(max_frames)).collect())
    }

    /// Comes before processing. It takes no more frames than it has room for.
    pub fn keep_input(&mut self, input: &[&mut [f32]]) {
        for (kept, input) in self.0.iter_mut().zip(input) {
            kept.clear();
            kept.extend(input.iter().take(kept.capacity()));
        }
    }

    pub fn in_output(&mut self, output: &[&mut [f32]]) -> &[Vec<f32>] {
        for (kept, output) in self.0.iter_mut().zip(output) {
            kept.iter_mut().zip(output.iter()).for_each(|(kept, output)| *kept = output - *kept);
        }
        &self.0
    }
}
