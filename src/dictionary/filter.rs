//! Cheap tests that rule out most positions before the automaton sees them.
//!
//! A first stage, chosen by the dictionary's size, proposes positions. A second hashes the bytes there and
//! bounds the length of any pattern that starts with them, which is how much the automaton must read.

use core::ops::Range;

use super::grams::{GramSet, LONGEST_GRAM, LONGEST_STRIDE, Reaches};
use crate::Backend;
use crate::filter::{ASCII_COLUMNS, MOST_COLUMNS, NibbleFilter};
use crate::search::Options;
use crate::simd::BLOCK;
use crate::word::operations;

/// With more than two patterns in a bucket, the nibble filter passes too much of ordinary text.
const MOST_NIBBLE_PATTERNS: usize = 16;

/// Grams are made long enough that text with the patterns' letter frequencies hits about this rarely.
const HIT_RATE: f64 = 1.0 / 128.0;

#[derive(Clone)]
enum FirstStage {
    Nibbles(NibbleFilter),
    /// Holds the grams at the first `stride` offsets of every pattern.
    Grams(GramSet),
}

#[derive(Clone)]
pub(super) struct Filter {
    first: FirstStage,
    stride: usize,
    reaches: Reaches,
}

/// Proposed positions: bit `i` of `mask` stands for the `stride` of them from `base + i * stride`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Proposals {
    pub(super) base: usize,
    pub(super) mask: u64,
    /// No other position before this one is proposed.
    pub(super) until: usize,
}

impl Filter {
    pub(super) fn new(patterns: &[&[u8]], shortest: usize, options: Options) -> Filter {
        let reaches = Reaches::new(patterns, shortest.min(LONGEST_GRAM), options.fold());
        let collision = collision_rate(patterns);
        let vectors = !matches!(options.engine().backend(), Backend::Scalar | Backend::BitParallel);
        let ascii =
            || patterns.iter().all(|pattern| pattern.get(..ASCII_COLUMNS).is_some_and(<[u8]>::is_ascii));
        let columns = if ascii() { ASCII_COLUMNS } else { shortest.min(MOST_COLUMNS) };
        let nibbles_suffice =
            shortest <= 8 || patterns.len() as f64 * collision.powi(columns as i32) < HIT_RATE / 8.0;
        if vectors && patterns.len() <= MOST_NIBBLE_PATTERNS && nibbles_suffice {
            return Filter {
                first: FirstStage::Nibbles(nibbles(patterns, columns, options)),
                stride: 1,
                reaches,
            };
        }
        let stride_of = |gram_len: usize| LONGEST_STRIDE.min(shortest - gram_len + 1);
        let rare = |&gram_len: &usize| {
            (patterns.len() * stride_of(gram_len)) as f64 * collision.powi(gram_len as i32) <= HIT_RATE
        };
        let gram_len = (1..shortest.min(LONGEST_GRAM)).find(rare).unwrap_or(shortest.min(LONGEST_GRAM));
        let stride = stride_of(gram_len);
        let grams = GramSet::new(patterns, gram_len, stride, options.fold());
        Filter { first: FirstStage::Grams(grams), stride, reaches }
    }

    #[inline(always)]
    pub(super) fn stride(&self) -> usize {
        self.stride
    }

    /// The next positions of `starts`, or beyond, at which a pattern may start.
    #[inline]
    pub(super) fn propose(&self, text: &[u8], starts: Range<usize>) -> Option<Proposals> {
        match &self.first {
            FirstStage::Nibbles(filter) => filter
                .next_block(text, starts.start, starts.end)
                .map(|(base, mask)| Proposals { base, mask, until: starts.end.min(base + BLOCK) }),
            FirstStage::Grams(grams) => starts.clone().step_by(BLOCK * self.stride).find_map(|base| {
                operations::count(BLOCK);
                let mask = grams.sample(text.get(base + self.stride - 1..)?, self.stride);
                (mask != 0).then_some(Proposals { base, mask, until: base + BLOCK * self.stride })
            }),
        }
    }

    /// No pattern that starts `text` is longer than this.
    #[inline(always)]
    pub(super) fn reach(&self, text: &[u8]) -> usize {
        operations::count(1);
        self.reaches.get(text)
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.reaches.memory_usage()
            + if let FirstStage::Grams(grams) = &self.first { grams.memory_usage() } else { 0 }
    }
}

/// The chance that two bytes drawn from the patterns are equal.
fn collision_rate(patterns: &[&[u8]]) -> f64 {
    let mut counts = [0u32; 256];
    patterns.iter().copied().flatten().for_each(|&byte| counts[usize::from(byte)] += 1);
    let pairs = |count: f64| count * (count - 1.0);
    let equal_pairs: f64 = counts.iter().map(|&count| pairs(count.into())).sum();
    (equal_pairs / pairs(counts.iter().sum::<u32>().into())).max(1.0 / 256.0)
}

fn nibbles(patterns: &[&[u8]], columns: usize, options: Options) -> NibbleFilter {
    let mut filter = NibbleFilter::new(options.engine(), &[0, 1, 2, 3, 4][..columns]);
    for (index, pattern) in patterns.iter().enumerate() {
        for (column, &byte) in pattern[..columns].iter().enumerate() {
            filter.allow(
                index % 8,
                column,
                byte,
                if options.fold() && byte.is_ascii_alphabetic() { !0x20 } else { 0xFF },
            );
        }
    }
    filter
}
