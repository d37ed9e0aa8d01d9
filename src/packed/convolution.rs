//! Filters positions for a short packed needle by integer multiplication (section 4.1), where there are no vectors.
//!
//! Each bit of text gets a field of four bits. One product then counts, at 16 starts, the bits that differ from the
//! needle's first ones.

use core::ops::Range;

use super::symbols::Symbols;
use crate::simd::BLOCK;
use crate::word::operations;

/// The most differing bits that a field can count.
const PATTERN_BITS: usize = 15;
/// A 1 in each of the 16 fields.
const ONES: u64 = u64::MAX / 15;

/// Each byte with a field for each bit. Its first bit, the most significant, is in the lowest field.
static FIELDS: [u32; 256] = {
    let mut table = [0; 256];
    let mut byte = 1;
    while byte < 256 {
        table[byte] = table[byte / 2] >> 4 | (byte as u32 % 2) << 28;
        byte += 1;
    }
    table
};

#[derive(Clone, Debug)]
pub(super) struct Convolution {
    /// What a 1 in the text adds to the counts, compared with a 0. The needle runs backwards in it.
    weights: i64,
    /// The counts for a text of zeros.
    counts_for_zeros: i128,
    /// The top bit of each field at which a symbol starts.
    symbol_starts: u64,
}

impl Convolution {
    pub(super) fn new<const BITS: usize>(needle: Symbols<'_, BITS>) -> Convolution {
        let bits = needle.iter().flat_map(|symbol| (0..BITS).rev().map(move |bit| symbol >> bit & 1));
        let mut fields_by_bit = [0i64; 2];
        for (index, bit) in bits.take(PATTERN_BITS).enumerate() {
            fields_by_bit[usize::from(bit)] |= 1 << (4 * (PATTERN_BITS - index));
        }
        let [zeros, ones] = fields_by_bit;
        Convolution {
            weights: zeros - ones,
            counts_for_zeros: i128::from(ONES) * i128::from(ones),
            symbol_starts: (0..16).step_by(BITS).map(|field| 8 << (4 * field)).sum(),
        }
    }

    /// What the two bytes at `at` add to the counts of the 15 starts before them and of their own 16.
    #[inline(always)]
    fn counts(&self, text: &[u8], at: usize) -> u128 {
        let fields = |at: usize| text.get(at).map_or(0, |&byte| i64::from(FIELDS[usize::from(byte)]));
        let spread = fields(at) | fields(at + 1) << 32;
        (i128::from(spread) * i128::from(self.weights) + self.counts_for_zeros) as u128
    }

    /// Gives `on_candidate` the byte and the bit of each start in `bytes` that passes, in rising order.
    ///
    /// It stops a block after the first, or a byte after `bytes` at most, and returns where.
    #[inline]
    pub(super) fn scan(
        &self,
        text: &[u8],
        bytes: Range<usize>,
        mut on_candidate: impl FnMut(usize, usize),
    ) -> usize {
        let Range { start: mut at, mut end } = bytes;
        let mut earlier = self.counts(text, at);
        while at < end {
            operations::count(1);
            let later = self.counts(text, at + 2);
            let counts = (earlier >> (4 * PATTERN_BITS)) as u64 + ((later as u64) << 4);
            let differing = ((counts & (7 * ONES)) + 7 * ONES) | counts;
            let mut starts = !differing & self.symbol_starts;
            while starts != 0 {
                let bit = starts.trailing_zeros() as usize / 4;
                on_candidate(at + bit / 8, bit % 8);
                starts &= starts - 1;
                end = end.min(at + BLOCK);
            }
            earlier = later;
            at += 2;
        }
        at
    }
}
