//! Word-size string matching that tests two well-chosen bytes first (section 4.2), after O(α) preparation.
//!
//! The bytes come from the paper's *slub*: the longest prefix `z` that recurs in the pattern with another byte
//! after it, first as `za` and then as `zb`.
//!
//! Candidates are the low bits of byte lanes. Text positions rise with significance, so the paper's
//! "leftmost candidate" is found by `rmo` here, and its "rightmost" by `lmo`.

use super::blocks::{Blocks, comb};
use super::bytes::{LOW, gather, splat, zero_lanes};
use super::low_bits;

/// A prefix of the pattern, with the masks that check it at one candidate per block of its length.
#[derive(Clone, Copy, Debug)]
struct Prefix {
    bytes: u64,
    ones: u64,
    bits: u32,
    blocks: Blocks,
    even_blocks: u64,
}

impl Prefix {
    fn new(pattern: u64, len: usize) -> Prefix {
        let ones = low_bits(8 * len);
        Prefix {
            bytes: pattern & ones,
            ones,
            bits: 8 * len as u32,
            blocks: Blocks::starting_at(comb(8 * len)),
            even_blocks: comb(16 * len).wrapping_mul(ones),
        }
    }

    /// The candidates at which the prefix occurs. Odd and even blocks go apart so that copies never touch.
    #[inline]
    fn verify(&self, candidates: u64, text: u128) -> u64 {
        self.verify_apart(candidates & self.even_blocks, text)
            | self.verify_apart(candidates & !self.even_blocks, text)
    }

    #[inline]
    fn verify_apart(&self, candidates: u64, text: u128) -> u64 {
        let starts = u128::from(candidates);
        let agreeing = !(text ^ (starts * u128::from(self.bytes))) & (starts * u128::from(self.ones));
        // The carry from a copy's first bit leaves its far end only if every bit agrees.
        ((agreeing + starts) >> self.bits) as u64 & candidates
    }
}

/// One of the two pattern bytes that are tested first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SampledByte {
    pub(crate) offset: usize,
    /// The byte in all lanes.
    pub(crate) lanes: u64,
}

/// A pattern of 1 to 8 bytes, prepared.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slub {
    /// The `a` after the first `z`, and the `b` after the second.
    sample: [SampledByte; 2],
    za: Prefix,
    period: Prefix,
    /// The lanes by which the pattern outlasts its period, each holding 1.
    overhang: u64,
}

impl Slub {
    pub(crate) fn new(pattern: u64, len: usize) -> Slub {
        let mut longest = None;
        let mut period = len;
        for shift in (1..len).rev() {
            match (pattern ^ pattern >> (8 * shift)) & low_bits(8 * (len - shift)) {
                0 => period = shift,
                differing => longest = longest.max(Some((differing.trailing_zeros() as usize / 8, shift))),
            }
        }
        // A run of one byte has no slub. With `z` empty, steps 1 and 2 remove no occurrence of it.
        let (z, second_z) = longest.unwrap_or((0, len - 1));
        let probe = |offset: usize| SampledByte { offset, lanes: splat((pattern >> (8 * offset)) as u8) };
        Slub {
            sample: [probe(z), probe(second_z + z)],
            za: Prefix::new(pattern, z + 1),
            period: Prefix::new(pattern, period),
            overhang: LOW & low_bits(8 * (len - period)),
        }
    }

    /// The two-symbol deterministic sample of Lemma 4.6.
    #[inline(always)]
    pub(crate) fn sample(&self) -> [SampledByte; 2] {
        self.sample
    }

    /// Bit `j`, for `j` below 8, tells whether the pattern starts at byte `j` of `text`.
    #[inline]
    pub(crate) fn starts(&self, text: u128) -> u64 {
        let [a, b] = self.sample.map(|byte| (text >> (8 * byte.offset)) as u64 ^ byte.lanes);
        let sampled = self.za.blocks.rmo(zero_lanes(a | b) >> 7);
        let with_za = self.za.verify(sampled, text);
        if with_za == 0 {
            return 0;
        }
        let with_period = self.period.verify(self.period.blocks.lmo(with_za), text);
        gather(with_period << 7 & self.period_lasts(text))
    }

    /// Step 4: the high bit of each lane from which the text repeats itself for the pattern's length.
    #[inline]
    fn period_lasts(&self, text: u128) -> u64 {
        let differing = text ^ text >> self.period.bits;
        let breaks = |half: u64| u128::from(!zero_lanes(half) >> 7 & LOW);
        let breaks = breaks(differing as u64) | breaks((differing >> 64) as u64) << 64;
        let breaks_in_window = breaks.wrapping_mul(self.overhang.into());
        zero_lanes((breaks_in_window >> self.overhang.checked_ilog2().unwrap_or(0)) as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::super::bytes::load_padded;
    use super::*;

    #[test]
    fn the_papers_examples_have_their_slubs() {
        let offsets =
            |pattern: &[u8]| Slub::new(load_padded(pattern), pattern.len()).sample.map(|byte| byte.offset);
        assert_eq!(offsets(b"aaaab"), [3, 4]);
        assert_eq!(offsets(b"abbbb"), [0, 4]);
    }

    #[test]
    fn finds_what_naive_search_finds() {
        super::super::assert_word_matcher(|pattern, len, text| Slub::new(pattern, len).starts(text));
    }
}
