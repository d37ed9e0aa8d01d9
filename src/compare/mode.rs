//! Direction and case folding, fixed at compile time.
//!
//! The search thinks forwards only. A *position* counts from the end at which it starts, an *offset* counts
//! from the start of memory, and a [`Mode`] turns one into the other.

use crate::simd::Simd;
use crate::word::bytes;

/// How needle and haystack are read.
pub(crate) trait Mode: 'static {
    /// Whether position 0 is the last byte.
    const REVERSE: bool;
    /// Whether A–Z equal a–z.
    const FOLD: bool;
    /// This mode, read from the other end.
    type Opposite: Mode;
    /// This mode, read from the start, so that code to which direction means nothing is compiled once.
    type Forward: Mode;

    /// The offset of the `count` items from `pos` on, out of `len`. It is its own inverse.
    #[cfg_attr(optimised, inline(always))]
    fn offset(len: usize, pos: usize, count: usize) -> usize {
        if Self::REVERSE { len - pos - count } else { pos }
    }

    /// The `count` bytes from `pos` on.
    #[cfg_attr(optimised, inline(always))]
    fn span(bytes: &[u8], pos: usize, count: usize) -> &[u8] {
        &bytes[Self::offset(bytes.len(), pos, count)..][..count]
    }

    /// All bytes from `pos` on.
    #[cfg_attr(optimised, inline(always))]
    fn after(bytes: &[u8], pos: usize) -> &[u8] {
        if Self::REVERSE { &bytes[..bytes.len() - pos] } else { &bytes[pos..] }
    }

    /// The byte at `pos`, as it is compared.
    #[cfg_attr(optimised, inline(always))]
    fn symbol(bytes: &[u8], pos: usize) -> u8 {
        Self::fold(bytes[Self::offset(bytes.len(), pos, 1)])
    }

    /// A byte as it is compared.
    #[cfg_attr(optimised, inline(always))]
    fn fold(byte: u8) -> u8 {
        if Self::FOLD { byte.to_ascii_lowercase() } else { byte }
    }

    #[cfg_attr(optimised, inline(always))]
    fn fold_word(word: u64) -> u64 {
        if Self::FOLD { bytes::fold(word) } else { word }
    }

    #[cfg_attr(optimised, inline(always))]
    fn fold_vector<V: Simd>(v: V, bytes: V::Vector) -> V::Vector {
        if Self::FOLD { v.fold(bytes) } else { bytes }
    }

    /// The first position in a mask of `width` lanes in memory order. For an empty mask, it is `width` or more.
    #[cfg_attr(optimised, inline(always))]
    fn first(mask: u64, width: usize) -> usize {
        if Self::REVERSE {
            mask.leading_zeros() as usize + width - 64
        } else {
            mask.trailing_zeros() as usize
        }
    }

    /// Turns a mask of `width` lanes, 1 to 64, from memory order to the search's order, or back.
    #[cfg_attr(optimised, inline(always))]
    fn reorder(mask: u64, width: usize) -> u64 {
        if Self::REVERSE { mask.reverse_bits() >> (64 - width) } else { mask }
    }
}

/// The four modes: either direction, with or without case folding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading<const REVERSE: bool, const FOLD: bool>;

impl<const FOLD: bool> Mode for Reading<false, FOLD> {
    const REVERSE: bool = false;
    const FOLD: bool = FOLD;
    type Opposite = Reading<true, FOLD>;
    type Forward = Self;
}

impl<const FOLD: bool> Mode for Reading<true, FOLD> {
    const REVERSE: bool = true;
    const FOLD: bool = FOLD;
    type Opposite = Reading<false, FOLD>;
    type Forward = Reading<false, FOLD>;
}

pub(crate) type Forward = Reading<false, false>;
pub(crate) type Backward = Reading<true, false>;
