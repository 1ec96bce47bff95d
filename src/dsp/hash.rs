//! The random source: a keyed hash of a counter, so any position can be read directly.
//!
//! The mixing steps are those of Joel K. Pettersson's ranoise32 (0BSD).

const GOLDEN: u32 = 0x9E37_79B9;

/// The RMS of [`bipolar`] values is 1/√3.
pub const UNIFORM_TO_UNIT_RMS: f32 = 1.732_050_8;

/// A counter after the hash's first step, a multiplication, so that counting on takes one addition.
#[derive(Clone, Copy)]
pub struct Counter(u32);

impl Counter {
    /// The key goes in after the multiplication. Added to the counter it would only delay the
    /// stream, and xored into it, it would leave neighbouring keys half correlated.
    #[inline(always)]
    pub fn hash(self, key: u32) -> u32 {
        let mut x = self.0 ^ key;
        x ^= x >> 14;
        // Modulo 32, this xor is the original's addition of 16.
        x = (x | 1).wrapping_mul(x.rotate_right((x >> 27) ^ 16));
        x ^ (x >> 13)
    }
}

#[inline(always)]
pub fn hash(counter: u32, key: u32) -> u32 {
    Counter(counter.wrapping_mul(GOLDEN)).hash(key)
}

/// A key unrelated to `key` and to every other `branch` of it (SplitMix64's finaliser).
pub fn derive_key(key: u32, branch: u32) -> u32 {
    let mut x = (u64::from(key) << 32 | u64::from(branch)).wrapping_add(0x9E37_79B9_7F4A_7C15);
    x = (x ^ (x >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    (x >> 32) as u32
}

/// The counter has 32 bits, so the position's high half goes into the key.
fn key_at(position: i64, key: u32) -> u32 {
    derive_key(key, (position >> 32) as u32)
}

pub fn hash_position(position: i64, key: u32) -> u32 {
    hash(position as u32, key_at(position, key))
}

/// Fills `out` from `sample(counter, key)`, for the positions from `position` on.
#[inline(always)]
pub fn fill(
    mut out: &mut [f32],
    mut position: i64,
    key: u32,
    sample: impl Fn(Counter, u32) -> f32,
) {
    /// Several vectors in flight hide the latency of the hash.
    const TILE: usize = 32;
    static OFFSETS: [u32; TILE] = {
        let (mut offsets, mut frame) = ([0; TILE], 0);
        while frame < TILE {
            offsets[frame] = GOLDEN.wrapping_mul(frame as u32);
            frame += 1;
        }
        offsets
    };
    while !out.is_empty() {
        let until_wrap = (1_u64 << 32) - u64::from(position as u32);
        let (run, rest) = out.split_at_mut(until_wrap.min(out.len() as u64) as usize);
        let (key, mut first) = (key_at(position, key), (position as u32).wrapping_mul(GOLDEN));
        position = position.wrapping_add(run.len() as i64);
        let (tiles, tail) = run.as_chunks_mut::<TILE>();
        for tile in tiles {
            for (out, &offset) in tile.iter_mut().zip(&OFFSETS) {
                *out = sample(Counter(first.wrapping_add(offset)), key);
            }
            first = first.wrapping_add(GOLDEN.wrapping_mul(TILE as u32));
        }
        for (out, &offset) in tail.iter_mut().zip(&OFFSETS) {
            *out = sample(Counter(first.wrapping_add(offset)), key);
        }
        out = rest;
    }
}

/// A sample of uniform white noise.
#[inline(always)]
pub fn white(counter: Counter, key: u32, peak: f32) -> f32 {
    counter.hash(key) as i32 as f32 * (peak * bipolar(1))
}

/// Uniform from -1 to 1.
#[inline(always)]
pub fn bipolar(bits: u32) -> f32 {
    bits as i32 as f32 * (1.0 / 2_147_483_648.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_ranoise32_without_a_key() {
        assert_eq!([0, 1, 2, 3].map(|n| hash(n, 0)), [0, 0x651a_7596, 0xdb12_289f, 0x8c48_e984]);
    }

    #[test]
    fn fills_across_the_counters_wrap_without_repeating() {
        let mut out = [0.0; 8];
        for wrap in [0, 1_i64 << 32] {
            fill(&mut out, wrap - 4, 7, |counter, key| bipolar(counter.hash(key)));
            let expected: Vec<_> = (-4..4).map(|n| bipolar(hash_position(wrap + n, 7))).collect();
            assert_eq!(out[..], expected);
        }
        assert_ne!(hash_position(5, 7), hash_position(5 + (1 << 32), 7));
    }
}
