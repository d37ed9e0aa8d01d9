//! Constant-time operations on the blocks of an integer.
//!
//! A word is cut into blocks of `block` bits, starting at its least significant bit; the topmost block
//! is shorter when `block` does not divide 64. As in the paper, "left" means more significant.

pub(crate) mod blocks;
pub(crate) mod bytes;
pub(crate) mod convolution;
mod multiply;
pub(crate) mod operations;
pub(crate) mod slub;

use blocks::Blocks;

/// Keeps the leftmost (most significant) 1 of each block.
///
/// A `block` of 64 or more is the whole word. Blocks of no bits hold no 1, so 0 gives 0.
///
/// ```
/// assert_eq!(packmatch::word::lmo(0b011_000_111, 3), 0b010_000_100);
/// ```
#[inline]
pub fn lmo(word: u64, block: u32) -> u64 {
    Blocks::new(block).map_or(0, |blocks| blocks.lmo(word))
}

/// Keeps the rightmost (least significant) 1 of each block, which are sized as for [`lmo`].
///
/// ```
/// assert_eq!(packmatch::word::rmo(0b110_000_111, 3), 0b010_000_001);
/// ```
#[inline]
pub fn rmo(word: u64, block: u32) -> u64 {
    Blocks::new(block).map_or(0, |blocks| blocks.rmo(word))
}

/// [`lmo`] by the multiplications of the paper's section 5, with no bit reversal.
///
/// It gives the same results several times more slowly, so searches do not call it.
pub fn lmo_by_multiplication(word: u64, block: u32) -> u64 {
    if block == 0 { 0 } else { multiply::lmo(word, block.min(u64::BITS)) }
}

/// A word with its lowest `count` bits set, or all of them.
#[inline(always)]
pub(crate) const fn low_bits(count: usize) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// Marks a branch as unlikely, so that the compiler keeps its costs off the other branches.
#[cold]
#[cfg_attr(optimised, inline(always))]
pub(crate) fn cold_path() {}

/// Marks `None` as rare. The compiler then gives each check a branch, which takes fewer instructions than merging them.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn or_cold<T>(option: Option<T>) -> Option<T> {
    if option.is_none() {
        cold_path();
    }
    option
}

/// Checks `starts(pattern, len, text)` on every binary pattern of up to 8 bytes, in binary texts that
/// cover every byte the answer depends on.
#[cfg(test)]
fn assert_word_matcher(starts: impl Fn(u64, usize, u128) -> u64) {
    use std::vec::Vec;
    for letters in [[0x00, 0xFF], [b'a', b'c'], [0x7F, 0x80]] {
        let spell = |code: usize, len: usize| (0..len).map(|at| letters[code >> at & 1]).collect::<Vec<u8>>();
        let stride = if crate::texts::thinning() > 1 {
            37
        } else if letters[0] == 0 {
            1
        } else {
            11
        };
        for len in 1..=8 {
            let texts: Vec<_> = (0..1 << (len + 7)).map(|code| spell(code, 16)).collect();
            for pattern in (0..1 << len).map(|code| spell(code, len)) {
                for text in texts.iter().step_by(stride) {
                    let expected: u64 = (0..8).map(|at| u64::from(text[at..at + len] == pattern) << at).sum();
                    let found = starts(bytes::load_padded(&pattern), len, bytes::load_padded_pair(text));
                    assert_eq!(found, expected, "{pattern:?} in {text:?}");
                }
            }
        }
    }
}
