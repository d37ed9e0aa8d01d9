//! The leftmost 1 of each block (`lmo`) by multiplication: section 5, extended from square block sizes to all.
//!
//! A block of `k` bits is read as `q` rows of `q` bits, with `q * q >= k`. Multiplying by a shuffle
//! constant whose 1s are `q + 1` apart reverses either the rows or the bits of one row, and `rmo` then
//! finds what was leftmost.

use super::blocks::comb;
use super::low_bits;

/// Products spread over `3 * q * q` bits, which is at most `6 * k`: every sixth block can share a pass.
const PASSES: u32 = 6;

/// The constants of one block size, for the blocks that start at multiples of `PASSES * k`.
struct Pass {
    q: u32,
    block_bits: u64,
    block_starts: u128,
    row_starts: u128,
    shuffle: u128,
    /// Column `q - 1` of the `2 * q` rows that a product reaches.
    last_column: u128,
}

/// `count` 1s that are `spacing` apart. They must fit 64 bits.
fn spaced_ones(spacing: u32, count: u32) -> u128 {
    u128::from(comb(spacing as usize) & low_bits((spacing * (count - 1) + 1) as usize))
}

impl Pass {
    fn new(k: u32) -> Pass {
        let q = (k - 1).isqrt() + 1;
        let starts = comb((PASSES * k) as usize);
        let row_starts = u128::from(starts) * spaced_ones(q, q);
        Pass {
            q,
            block_bits: starts.wrapping_mul(low_bits(k as usize)),
            block_starts: starts.into(),
            row_starts,
            shuffle: spaced_ones(q + 1, q),
            last_column: (row_starts | row_starts << (q * q)) << (q - 1),
        }
    }

    /// `rmo` over the `2 * q * q` bits from each block's start.
    fn rmo(&self, word: u128) -> u128 {
        let guards = self.block_starts << (2 * self.q * self.q - 1);
        word & !(word | guards).wrapping_sub(self.block_starts)
    }

    /// Stage 1: the first bit of each row that holds a 1.
    fn occupied_rows(&self, word: u128) -> u128 {
        let row_tops = self.row_starts << (self.q - 1);
        let below_tops = row_tops - self.row_starts;
        ((((word & below_tops) + below_tops) | word) & row_tops) >> (self.q - 1)
    }

    /// Stage 2: all bits of each block's leftmost occupied row.
    fn leftmost_row(&self, occupied: u128) -> u128 {
        let row = (1 << self.q) - 1;
        let reversed = occupied.wrapping_mul(self.shuffle) >> (self.q * (self.q - 1));
        let chosen = self.rmo(reversed & (self.block_starts * row));
        (chosen.wrapping_mul(self.shuffle) >> (self.q - 1) & self.row_starts) * row
    }

    /// Stage 3: the leftmost 1 inside each chosen row.
    fn leftmost_bit(&self, word: u128, rows: u128) -> u128 {
        let reversed = (word & rows).wrapping_mul(self.shuffle) & self.last_column;
        let chosen = self.rmo(reversed) >> (self.q - 1);
        chosen.wrapping_mul(self.shuffle) >> (self.q * (self.q - 1)) & rows
    }

    fn lmo(&self, word: u64) -> u64 {
        let word = u128::from(word & self.block_bits);
        self.leftmost_bit(word, self.leftmost_row(self.occupied_rows(word))) as u64
    }
}

/// `k` is in `1..=64`.
pub(super) fn lmo(word: u64, k: u32) -> u64 {
    let pass = Pass::new(k);
    let shifted = |index: u32| pass.lmo(word.unbounded_shr(index * k)).unbounded_shl(index * k);
    shifted(0) | shifted(1) | shifted(2) | shifted(3) | shifted(4) | shifted(5)
}
