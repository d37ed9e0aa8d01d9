//! Direction and case folding, fixed at compile time.
//!
//! The matcher thinks forwards only. It counts *steps* from the end at which the search starts, and a
//! [`Mode`] turns them into offsets in memory.

use crate::word::{bytes, low_bits};

/// How needle and text are read.
pub(crate) trait Mode {
    /// Whether step 0 is the last byte.
    const REVERSE: bool;
    /// Whether A–Z equal a–z.
    const FOLD: bool;

    /// The offset of the `count` items that follow `step`, out of `len`. It is its own inverse.
    #[inline(always)]
    fn offset(len: usize, step: usize, count: usize) -> usize {
        if Self::REVERSE { len - step - count } else { step }
    }

    /// The `count` bytes that follow `step`.
    #[inline(always)]
    fn span(bytes: &[u8], step: usize, count: usize) -> &[u8] {
        let start = Self::offset(bytes.len(), step, count);
        &bytes[start..start + count]
    }

    /// All bytes that follow `step`.
    #[inline(always)]
    fn after(bytes: &[u8], step: usize) -> &[u8] {
        if Self::REVERSE { &bytes[..bytes.len() - step] } else { &bytes[step..] }
    }

    /// The byte at `step`, as it is compared.
    #[inline(always)]
    fn symbol(bytes: &[u8], step: usize) -> u8 {
        Self::fold(bytes[Self::offset(bytes.len(), step, 1)])
    }

    /// A byte as it is compared.
    #[inline(always)]
    fn fold(byte: u8) -> u8 {
        if Self::FOLD { byte.to_ascii_lowercase() } else { byte }
    }

    /// Eight bytes as they are compared.
    #[inline(always)]
    fn fold_word(word: u64) -> u64 {
        if Self::FOLD { bytes::fold(word) } else { word }
    }

    /// The lane that the search meets first, of a mask that is not empty.
    #[inline(always)]
    fn first_lane(mask: u64) -> usize {
        (if Self::REVERSE { 63 - mask.leading_zeros() } else { mask.trailing_zeros() }) as usize
    }

    /// A mask, which is not empty, less its [`first_lane`](Self::first_lane).
    #[inline(always)]
    fn without_first_lane(mask: u64) -> u64 {
        if Self::REVERSE { mask ^ 1 << mask.ilog2() } else { mask & (mask - 1) }
    }

    /// The lanes left of `width` after the first `steps`, which must be fewer.
    #[inline(always)]
    fn lanes_after(width: usize, steps: usize) -> u64 {
        if Self::REVERSE { low_bits(width - steps) } else { u64::MAX << steps }
    }

    /// Reorders a mask of `width` lanes, 1 to 64, from memory order to step order.
    #[inline(always)]
    fn in_step_order(mask: u64, width: usize) -> u64 {
        if Self::REVERSE { mask.reverse_bits() >> (64 - width) } else { mask }
    }
}

/// The four modes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading<const REVERSE: bool, const FOLD: bool>;

impl<const REVERSE: bool, const FOLD: bool> Mode for Reading<REVERSE, FOLD> {
    const REVERSE: bool = REVERSE;
    const FOLD: bool = FOLD;
}

pub(crate) type Forward = Reading<false, false>;
pub(crate) type Backward = Reading<true, false>;

/// Evaluates `$body` with `$M` naming the mode that two run-time flags select.
macro_rules! with_mode {
    ($reverse:expr, $fold:expr, $M:ident => $body:expr) => {
        match ($reverse, $fold) {
            (false, false) => $crate::wssm::mode::with_mode!(@ false, false, $M, $body),
            (true, false) => $crate::wssm::mode::with_mode!(@ true, false, $M, $body),
            (false, true) => $crate::wssm::mode::with_mode!(@ false, true, $M, $body),
            (true, true) => $crate::wssm::mode::with_mode!(@ true, true, $M, $body),
        }
    };
    (@ $reverse:literal, $fold:literal, $M:ident, $body:expr) => {{
        type $M = $crate::wssm::mode::Reading<$reverse, $fold>;
        $body
    }};
}
pub(crate) use with_mode;
