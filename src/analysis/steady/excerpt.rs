//! Pieces of a recording, spread evenly through it, in bounded memory.

const LONGEST_S: f64 = 64.0;
/// 32 MB.
const MOST_SAMPLES: usize = 1 << 23;
const FEWEST_PIECES: usize = 8;

pub struct Excerpt {
    /// Each has one vector to a channel.
    pieces: Vec<Vec<Vec<f32>>>,
    open: Vec<Vec<f32>>,
    most_frames: usize,
    /// Of the pieces that have ended, one in `stride` is kept.
    ended: usize,
    stride: usize,
}

impl Excerpt {
    pub fn new(sample_rate_hz: f64, channels: usize) -> Self {
        let most_frames = ((LONGEST_S * sample_rate_hz) as usize).min(MOST_SAMPLES / channels);
        let open = vec![Vec::new(); channels];
        Self { pieces: Vec::new(), open, most_frames, ended: 0, stride: 1 }
    }

    pub fn push(&mut self, block: &[Vec<f32>]) {
        self.open.iter_mut().zip(block).for_each(|(open, more)| open.extend(more));
        if self.open[0].len() >= self.most_frames / FEWEST_PIECES {
            self.end_piece();
        }
    }

    pub fn end_piece(&mut self) {
        if self.open[0].is_empty() {
            return;
        }
        if self.ended.is_multiple_of(self.stride) {
            self.pieces.push(self.open.clone());
        }
        self.open.iter_mut().for_each(Vec::clear);
        self.ended += 1;
        if self.pieces.iter().map(|piece| piece[0].len()).sum::<usize>() > self.most_frames {
            self.pieces = std::mem::take(&mut self.pieces).into_iter().step_by(2).collect();
            self.stride *= 2;
        }
    }

    pub fn of_channel(&self, channel: usize) -> impl Iterator<Item = &[f32]> {
        self.pieces.iter().map(move |piece| piece[channel].as_slice())
    }
}
