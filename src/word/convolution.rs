//! Word-size string matching by integer multiplication (section 4.1). It needs no preparation.

use super::bytes::{LOW, gather, zero_lanes};
use super::low_bits;

/// In lane `j`, the number of bits in which the pattern differs from the text at position `j`.
///
/// `pattern` holds `len` bytes, 1 to 8. Only the first `text_len` bytes of `text` take part, so a pattern
/// that overhangs the end is compared as far as the text goes.
#[inline]
pub(crate) fn mismatch_counts(pattern: u64, len: usize, text: u128, text_len: usize) -> u64 {
    let pattern_lanes = LOW & low_bits(8 * len);
    let text_lanes = (u128::MAX / 0xFF) & !u128::MAX.unbounded_shl(8 * text_len.min(16) as u32);
    // A product convolves, and matching correlates: one operand has to run backwards.
    let reversed = pattern.swap_bytes() >> (64 - 8 * len);
    let mut counts = 0u128;
    // Each bit plane is a binary string padded to byte fields, which hold the largest sum, 64.
    for plane in 0..8 {
        let (x, t) = (reversed >> plane & pattern_lanes, text >> plane & text_lanes);
        let (not_x, not_t) = (x ^ pattern_lanes, t ^ text_lanes);
        counts += t.wrapping_mul(not_x.into()) + not_t.wrapping_mul(x.into());
    }
    (counts >> (8 * (len - 1))) as u64
}

/// Bit `j`, for `j` below 8, tells whether the pattern starts at byte `j` of `text`.
#[inline]
pub(crate) fn starts(pattern: u64, len: usize, text: u128) -> u64 {
    gather(zero_lanes(mismatch_counts(pattern, len, text, 16)))
}

#[cfg(test)]
mod tests {
    use super::super::bytes::{load_padded, load_padded_pair};
    use super::*;

    fn counts(pattern: &[u8], text: &[u8]) -> [u8; 8] {
        mismatch_counts(load_padded(pattern), pattern.len(), load_padded_pair(text), text.len()).to_le_bytes()
    }

    #[test]
    fn figure_2() {
        assert_eq!(counts(&[1, 0, 1], &[0, 1, 1, 0, 1, 0, 1, 0]), [2, 2, 0, 3, 0, 3, 0, 1]);
    }

    #[test]
    fn a_pattern_that_is_no_palindrome() {
        assert_eq!(counts(&[1, 1, 0], &[0, 1, 1, 0, 1, 0, 1, 0]), [2, 0, 2, 1, 2, 1, 1, 1]);
    }

    #[test]
    fn the_largest_count_fits_its_field() {
        assert_eq!(counts(&[0xFF; 8], &[0; 16]), [64; 8]);
    }

    #[test]
    fn finds_what_naive_search_finds() {
        super::super::assert_word_matcher(starts);
    }
}
