//! Maximum-length sequences. The register holds `x^position` modulo a primitive polynomial over
//! GF(2), so it can jump in logarithmic time.

/// Each new bit is the xor of the bits that lie this many steps back. The first tap is the order.
const TAPS: [&[u32]; 12] = [
    &[10, 7],
    &[11, 9],
    &[12, 11, 10, 4],
    &[13, 12, 11, 8],
    &[14, 13, 12, 2],
    &[15, 14],
    &[16, 15, 13, 4],
    &[17, 14],
    &[18, 11],
    &[19, 18, 17, 14],
    &[20, 17],
    &[31, 28],
];

#[derive(Clone, Copy)]
pub struct Mls {
    order: u32,
    polynomial: u32,
    state: u32,
}

impl Mls {
    /// How far into the sequence the stream with this key is at position 0.
    pub fn start_of(key: u32) -> i64 {
        key.into()
    }

    /// One of 2^10 - 1 to 2^20 - 1 bits, or else of 2^31 - 1.
    pub fn new(length: Option<usize>) -> Self {
        let fits = |taps: &&[u32]| length == Some((1 << taps[0]) - 1);
        let taps = TAPS.into_iter().find(fits).unwrap_or(TAPS[TAPS.len() - 1]);
        let polynomial = taps.iter().fold(1 << taps[0], |sum, tap| sum | 1 << (taps[0] - tap));
        Self { order: taps[0], polynomial, state: 1 }
    }

    pub fn seek(&mut self, position: i64) {
        let steps = position.rem_euclid((1 << self.order) - 1);
        self.state = 1;
        for bit in (0..self.order).rev() {
            self.square();
            if steps >> bit & 1 == 1 {
                self.next_bit();
            }
        }
    }

    #[inline(always)]
    pub fn next_bit(&mut self) -> bool {
        let bit = self.state >> (self.order - 1);
        self.state = (self.state << 1) ^ (self.polynomial & bit.wrapping_neg());
        bit == 1
    }

    fn square(&mut self) {
        let factor = std::mem::take(&mut self.state);
        for bit in (0..self.order).rev() {
            self.next_bit();
            self.state ^= factor & (factor >> bit & 1).wrapping_neg();
        }
    }
}
