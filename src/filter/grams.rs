//! Skips text by looking it up in a fixed-size set of the needle's *grams*: its substrings of 8 or 16 bytes.
//!
//! A match at any of `stride` adjacent positions puts one of the needle's first `stride` grams at the last of
//! them, so a single lookup can rule them all out.

use core::ops::Range;

use crate::compare::Mode;
use crate::simd::{PREFETCH_DISTANCE, STREAMED, prefetch};
use crate::word::bytes::{self, splat};
use crate::word::{cold_path, operations};

const TABLE_BYTES: usize = 4096;

/// More grams would fill the set, and skipping further gains little.
const LONGEST_STRIDE: usize = 1984;

/// Up to this many grams each get a byte of the table, whose lookup takes half the instructions of a bit's.
const MOST_BYTE_ENTRIES: usize = 128;

const CACHE_LINE: usize = 64;

/// Text of this size is taken to be out of cache. Hardware prefetchers do not follow long strides there.
const UNCACHED: usize = 2 << 20;
const PREFETCHED_STRIDES: usize = 64;

/// How a set is laid out for a needle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// Whether grams have 16 bytes, not 8.
    wide: bool,
    /// Whether entries are bits, not bytes.
    bits: bool,
    /// A hit counts only if the gram this much further on is in the set too.
    second_gram: usize,
    pub(crate) longest_stride: usize,
}

impl Shape {
    /// The needle has at least 16 bytes, and 24 for `wide` grams.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn new(needle_len: usize, wide: bool, text_len: usize) -> Shape {
        let second_gram = (needle_len / 16).min(8);
        let longest_stride = LONGEST_STRIDE.min(needle_len + 1 - second_gram - if wide { 16 } else { 8 });
        // Memory streams every line faster than it serves every second one.
        let streams = text_len >= STREAMED && longest_stride < 5 * CACHE_LINE / 2;
        let longest_stride = if streams { longest_stride.min(CACHE_LINE) } else { longest_stride };
        Shape { wide, bits: longest_stride > MOST_BYTE_ENTRIES, second_gram, longest_stride }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn gram_len(&self) -> usize {
        if self.wide { 16 } else { 8 }
    }
}

/// Evaluates `$body` with the constants that describe a shape's table.
macro_rules! with_layout {
    ($shape:expr, $Q:ident, $BITS:ident => $body:expr) => {
        match ($shape.wide, $shape.bits) {
            (false, false) => with_layout!(@ $Q = 8, $BITS = false, $body),
            (false, true) => with_layout!(@ $Q = 8, $BITS = true, $body),
            (true, _) => with_layout!(@ $Q = 16, $BITS = true, $body),
        }
    };
    (@ $Q:ident = $len:literal, $BITS:ident = $bits:literal, $body:expr) => {{
        const $Q: usize = $len;
        const $BITS: bool = $bits;
        $body
    }};
}

#[derive(Clone, Debug)]
pub(crate) struct GramSet {
    table: [u8; TABLE_BYTES],
    shape: Shape,
    stride: usize,
}

/// The outcome of a run of lookups.
pub(crate) struct Skipped {
    /// The positions that a hit has left unresolved. Without a hit, it is empty and starts at the position reached.
    pub(crate) unresolved: Range<usize>,
    /// The positions covered by hits that the second gram refuted.
    pub(crate) refuted: usize,
}

impl GramSet {
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn new(shape: Shape) -> GramSet {
        operations::count(TABLE_BYTES / CACHE_LINE);
        GramSet { table: [0; TABLE_BYTES], shape, stride: 0 }
    }

    /// The distance that lookups cover in the time that building this set took.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn lookups_worth(&self) -> usize {
        self.stride * self.stride
    }

    /// Lengthens the stride if the distances `covered` and `remaining` justify it. Returns the distance
    /// after which to ask again.
    ///
    /// Inserting a gram costs about one lookup, so the stride grows with the root of the distance.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn grow<M: Mode>(&mut self, needle: &[u8], covered: usize, remaining: usize) -> usize {
        let stride = self.shape.longest_stride.min(256.max(2 * self.stride));
        if stride > self.stride && covered >= self.lookups_worth() / 2 && remaining > 2 * self.lookups_worth()
        {
            self.add::<M>(needle, self.stride..stride);
        }
        match (self.lookups_worth() / 2).saturating_sub(covered) {
            due @ 1.. if self.stride < self.shape.longest_stride => due,
            _ => usize::MAX,
        }
    }

    /// Adds the grams that take the stride from `strides.start` to `strides.end`.
    #[inline(never)]
    fn add<M: Mode>(&mut self, needle: &[u8], strides: Range<usize>) {
        let added = strides.start..strides.end + self.shape.second_gram;
        with_layout!(self.shape, Q, BITS => self.insert::<M, Q, BITS>(needle, added));
        self.stride = strides.end;
    }

    /// Skips whole strides that begin within `positions`.
    #[inline(never)]
    pub(crate) fn first_hit<M: Mode>(&self, text: &[u8], positions: Range<usize>) -> Skipped {
        with_layout!(self.shape, Q, BITS => self.scan::<M, Q, BITS>(text, positions))
    }

    #[cfg_attr(optimised, inline(always))]
    fn insert<M: Mode, const Q: usize, const BITS: bool>(&mut self, needle: &[u8], positions: Range<usize>) {
        operations::count(positions.len());
        for gram in M::span(needle, positions.start, positions.len() + Q - 1).windows(Q) {
            let hash = hash::<M, Q>(gram);
            if BITS {
                let word = &mut self.table.as_chunks_mut().0[word_index(hash)];
                *word = (u32::from_le_bytes(*word) | bit_in_word(hash)).to_le_bytes();
            } else {
                self.table[byte_index(hash)] = 1;
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn contains<M: Mode, const Q: usize, const BITS: bool>(&self, text: &[u8], pos: usize) -> bool {
        operations::count(1);
        let hash = hash::<M, Q>(M::span(text, pos, Q));
        if BITS {
            u32::from_le_bytes(self.table.as_chunks().0[word_index(hash)]) & bit_in_word(hash) != 0
        } else {
            self.table[byte_index(hash)] != 0
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn scan<M: Mode, const Q: usize, const BITS: bool>(
        &self,
        text: &[u8],
        positions: Range<usize>,
    ) -> Skipped {
        let stride = self.stride.min(LONGEST_STRIDE);
        let second_gram = self.shape.second_gram.min(8);
        // From here on, the gram at a stride's first position is the one to look up.
        let text = M::after(text, stride - 1);
        let mut pos = positions.start;
        let mut refuted = 0;
        let prefetching = text.len() >= if stride > CACHE_LINE { UNCACHED } else { STREAMED };
        let distance = PREFETCH_DISTANCE.max(PREFETCHED_STRIDES * stride);
        let round_len = 3 * stride + Q + second_gram;
        let mut rest = M::span(text, pos, (text.len() - pos).min(positions.len() - 1 + Q + second_gram));
        while rest.len() >= round_len + stride {
            if prefetching && rest.len() >= distance + round_len {
                let upcoming = M::span(rest, distance, round_len);
                for at in [0, stride, 2 * stride, 3 * stride] {
                    prefetch(M::span(upcoming, at + Q / 2, 1).as_ptr());
                }
            }
            let round = M::span(rest, 0, round_len);
            for at in [0, stride, 2 * stride, 3 * stride] {
                if self.contains::<M, Q, BITS>(round, at) {
                    cold_path();
                    if self.contains::<M, Q, BITS>(round, at + second_gram) {
                        return Skipped { unresolved: pos + at..pos + at + stride, refuted };
                    }
                    refuted += stride;
                }
            }
            pos += 4 * stride;
            rest = M::after(rest, 4 * stride);
        }
        while pos < positions.end {
            if self.contains::<M, Q, BITS>(text, pos) && self.contains::<M, Q, BITS>(text, pos + second_gram)
            {
                return Skipped { unresolved: pos..pos + stride, refuted };
            }
            pos += stride;
        }
        Skipped { unresolved: pos..pos, refuted }
    }
}

#[cfg_attr(optimised, inline(always))]
fn hash<M: Mode, const Q: usize>(gram: &[u8]) -> u64 {
    // Forcing the case bit merges a few more bytes than folding does, which a filter can afford.
    let word = |at: usize| bytes::load(&gram[at..]) | if M::FOLD { splat(0x20) } else { 0 };
    let mixed = if Q > 8 { word(0).wrapping_add(word(Q - 8).rotate_left(28)) } else { word(0) };
    mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

#[cfg_attr(optimised, inline(always))]
fn byte_index(hash: u64) -> usize {
    (hash >> (64 - TABLE_BYTES.ilog2())) as usize
}

#[cfg_attr(optimised, inline(always))]
fn word_index(hash: u64) -> usize {
    byte_index(hash) / 4
}

#[cfg_attr(optimised, inline(always))]
fn bit_in_word(hash: u64) -> u32 {
    1 << (hash >> 49 & 31)
}
