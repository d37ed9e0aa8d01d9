//! Narrows down where a prefix of the needle that ends a chunk can begin.

use alloc::vec;
use alloc::vec::Vec;

use crate::memmem::{Finder, FinderBuilder};
use crate::word::bytes::{self, load, load_padded};

/// The tail is searched for this much of the needle.
const HEAD_LEN: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Tail {
    head: Finder<'static>,
    fold: bool,
    /// The needle's first eight bytes.
    first_word: u64,
    /// A bit for the hash of every eight adjacent bytes of the needle.
    words: Vec<u64>,
}

/// Where a hash lies in `Tail::words`.
struct Slot {
    index: usize,
    bit: u64,
}

impl Tail {
    pub(super) fn new(finder: &Finder<'_>) -> Tail {
        let needle = finder.needle();
        let options = finder.plan.options;
        let head = FinderBuilder { options }.build_forward_owned(&needle[..needle.len().min(HEAD_LEN)]);
        let mut tail = Tail {
            head,
            fold: options.fold(),
            first_word: 0,
            words: vec![0; needle.len().next_power_of_two()],
        };
        tail.first_word = tail.folded(load_padded(needle));
        for window in needle.windows(8) {
            let Slot { index, bit } = tail.slot(tail.folded(load(window)));
            tail.words[index] |= bit;
        }
        tail
    }

    #[inline(always)]
    fn folded(&self, word: u64) -> u64 {
        if self.fold { bytes::fold(word) } else { word }
    }

    #[inline(always)]
    fn slot(&self, word: u64) -> Slot {
        let hash = word.wrapping_mul(0x9E37_79B9_7F4A_7C15).swap_bytes();
        Slot { index: (hash >> 6) as usize & (self.words.len() - 1), bit: 1 << (hash % 64) }
    }

    /// An end of `text` that holds the needle's longest prefix that ends `text`. The needle is longer than `text`.
    #[inline]
    pub(super) fn narrow<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        let Some(&last) = text.last_chunk() else { return text };
        let last = self.folded(u64::from_le_bytes(last));
        let Slot { index, bit } = self.slot(last);
        let kept = if self.words[index] & bit == 0 {
            let is_prefix = |len: usize| (last >> (64 - 8 * len) ^ self.first_word) << (64 - 8 * len) == 0;
            (1..8).map(|len| len * usize::from(is_prefix(len))).fold(0, usize::max)
        } else {
            self.head.find(text).map_or(text.len().min(HEAD_LEN - 1), |at| text.len() - at)
        };
        &text[text.len() - kept..]
    }
}
