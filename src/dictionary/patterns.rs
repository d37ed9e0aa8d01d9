//! The distinct patterns in sorted order. A pattern's place in that order is its *rank*.
//!
//! The patterns that start at one position of a text are all prefixes of the longest, so that one tells all.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;
use core::ops::Range;

use crate::engine::list::PatternList;
use crate::word::bytes::{self, load_padded};
use crate::word::operations;

pub(super) const NO_PATTERN: u32 = u32::MAX;

/// An occurrence of a pattern, or none. It can be picked without a branch.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hit {
    /// The end is kept, and not the start, so that a tokenizer's next search need not wait for the rank.
    pub(super) end: usize,
    /// The rank in the low half, and the length in the high one. With three fields, a hit would be returned through
    /// memory and not in registers.
    rank_and_len: u64,
}

impl Hit {
    pub(super) const NONE: Hit = Hit::new(0, NO_PATTERN, 0);

    #[inline(always)]
    pub(super) const fn new(start: usize, rank: u32, len: u32) -> Hit {
        Hit { end: start + len as usize, rank_and_len: rank as u64 | (len as u64) << 32 }
    }

    #[inline(always)]
    pub(super) fn rank(self) -> u32 {
        self.rank_and_len as u32
    }

    #[inline(always)]
    pub(super) fn start(self) -> usize {
        self.end - (self.rank_and_len >> 32) as usize
    }

    #[inline(always)]
    pub(super) fn is_match(self) -> bool {
        self.rank() != NO_PATTERN
    }
}

pub(super) fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>, TryReserveError> {
    let mut vec = Vec::new();
    vec.try_reserve_exact(len)?;
    vec.resize(len, value);
    Ok(vec)
}

#[derive(Clone, Copy)]
struct Entry {
    start: u32,
    /// The first index under which the pattern was given.
    index: u32,
    /// The rank of the longest other pattern that starts this one.
    shorter: u32,
}

#[derive(Clone)]
pub(super) struct Patterns {
    /// Lowercase if `fold`, with a word of padding.
    bytes: Vec<u8>,
    /// With one more entry, which ends the last pattern.
    entries: Vec<Entry>,
    /// The patterns that equal an earlier one: the first index in the high half, and the later in the low. They rise.
    duplicates: Vec<u64>,
    pub(super) fold: bool,
}

/// How a pattern compares with the start of a text.
struct Comparison {
    /// The length of their common prefix.
    agreed: usize,
    sorts_no_later: bool,
}

/// It has no padding, since these keys are the peak of a dictionary's memory.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
struct SortKey {
    /// A pattern's first sixteen bytes, as numbers that sort as the bytes do. They settle most comparisons.
    head: [u64; 2],
    index: u32,
}

/// The first of each set of equal patterns, in sorted order. The others go to `duplicates`.
fn sorted_distinct(given: &PatternList, duplicates: &mut Vec<u64>) -> Result<Vec<SortKey>, TryReserveError> {
    let mut order = filled(given.len(), SortKey::default())?;
    for (index, (key, pattern)) in (0u32..).zip(order.iter_mut().zip(given.iter())) {
        let head = [0, 8].map(|at| load_padded(pattern.get(at..).unwrap_or_default()).swap_bytes());
        *key = SortKey { head, index };
    }
    let pattern = |key: &SortKey| given.get(key.index as usize);
    order.sort_unstable_by(|a, b| {
        { a.head }.cmp(&{ b.head }).then_with(|| (pattern(a), a.index).cmp(&(pattern(b), b.index)))
    });
    order.dedup_by(|later, first| {
        let is_equal = { later.head } == { first.head } && pattern(later) == pattern(first);
        if is_equal {
            duplicates.push(u64::from(first.index) << 32 | u64::from(later.index));
        }
        is_equal
    });
    duplicates.sort_unstable();
    duplicates.shrink_to_fit();
    Ok(order)
}

impl Patterns {
    /// `given` are not empty, and are lowercase if `fold`.
    pub(super) fn new(given: &PatternList, fold: bool) -> Result<Patterns, TryReserveError> {
        let mut duplicates = Vec::new();
        let order = sorted_distinct(given, &mut duplicates)?;
        // Collecting reuses the keys' memory.
        let entry_of = |SortKey { index, .. }| Entry { start: 0, index, shorter: NO_PATTERN };
        let mut entries: Vec<Entry> = order.into_iter().map(entry_of).collect();
        entries.try_reserve_exact(1)?;
        entries.shrink_to(entries.len() + 1);
        let mut sorted = Patterns { bytes: Vec::new(), entries, duplicates, fold };
        sorted.bytes.try_reserve_exact(given.total_len() + 8)?;
        for entry in &mut sorted.entries {
            entry.start = sorted.bytes.len() as u32;
            sorted.bytes.extend_from_slice(given.get(entry.index as usize));
        }
        sorted.entries.push(Entry { start: sorted.bytes.len() as u32, index: 0, shorter: NO_PATTERN });
        sorted.bytes.extend([0; 8]);
        sorted.bytes.shrink_to_fit();
        for rank in 1..sorted.count() as u32 {
            let mut shorter = rank - 1;
            while shorter != NO_PATTERN && !sorted.get(rank).starts_with(sorted.get(shorter)) {
                shorter = sorted.shorter(shorter);
            }
            sorted.entries[rank as usize].shorter = shorter;
        }
        Ok(sorted)
    }

    pub(super) fn total_len(&self) -> usize {
        self.bytes.len()
    }

    pub(super) fn count(&self) -> usize {
        self.entries.len() - 1
    }

    #[inline(always)]
    fn span(&self, rank: u32) -> Range<usize> {
        self.entries[rank as usize].start as usize..self.entries[rank as usize + 1].start as usize
    }

    #[inline]
    pub(super) fn get(&self, rank: u32) -> &[u8] {
        &self.bytes[self.span(rank)]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u8]> + Clone {
        (0..self.count() as u32).map(|rank| self.get(rank))
    }

    #[inline(always)]
    pub(super) fn len(&self, rank: u32) -> usize {
        self.span(rank).len()
    }

    #[inline(always)]
    pub(super) fn index(&self, rank: u32) -> usize {
        self.entries[rank as usize].index as usize
    }

    #[inline(always)]
    pub(super) fn shorter(&self, rank: u32) -> u32 {
        self.entries[rank as usize].shorter
    }

    /// The occurrence at `start` of the pattern of `rank`, which may be `NO_PATTERN`.
    #[inline(always)]
    pub(super) fn hit(&self, start: usize, rank: u32) -> Hit {
        if rank == NO_PATTERN { Hit::NONE } else { Hit::new(start, rank, self.len(rank) as u32) }
    }

    /// The bytes of a text that match `byte` of a pattern. They are the same one twice, unless it is a folded letter.
    pub(super) fn spellings(&self, byte: u8) -> [u8; 2] {
        [byte, if self.fold { byte.to_ascii_uppercase() } else { byte }]
    }

    /// The first eight bytes of `text` as they are compared, padded with zeros.
    #[inline(always)]
    pub(super) fn word(&self, text: &[u8]) -> u64 {
        if self.fold { bytes::fold(load_padded(text)) } else { load_padded(text) }
    }

    /// Compares the pattern of `rank` with the start of `text`. Adds the words read to `work`.
    #[inline(always)]
    fn compare(&self, rank: u32, text: &[u8], work: &mut usize) -> Comparison {
        let span = self.span(rank);
        let common = span.len().min(text.len());
        let mut at = 0;
        loop {
            *work += 1;
            operations::count(1);
            let pattern_word = bytes::load(&self.bytes[span.start + at..]);
            let text_word = self.word(&text[at..]);
            let agreed = at + (pattern_word ^ text_word).trailing_zeros() as usize / 8;
            if agreed >= common {
                return Comparison { agreed: common, sorts_no_later: common == span.len() };
            }
            if pattern_word != text_word {
                return Comparison {
                    agreed,
                    sorts_no_later: pattern_word.swap_bytes() < text_word.swap_bytes(),
                };
            }
            at += 8;
        }
    }

    /// Whether the pattern of `rank` starts `text`.
    #[inline(always)]
    pub(super) fn is_prefix(&self, rank: u32, text: &[u8], work: &mut usize) -> bool {
        self.compare(rank, text, work).agreed == self.len(rank)
    }

    /// The longest pattern that starts `text`, if `ranks` are those that share its first `shared` bytes.
    #[inline(always)]
    pub(super) fn longest_among(
        &self,
        ranks: Range<u32>,
        shared: usize,
        text: &[u8],
        work: &mut usize,
    ) -> u32 {
        // Every pattern that starts the text also starts the last one that sorts before it.
        let Range { mut start, mut end } = ranks;
        let mut rank = NO_PATTERN;
        let mut agreed = 0;
        while start < end {
            let middle = start + (end - start) / 2;
            let comparison = self.compare(middle, text, work);
            if comparison.sorts_no_later {
                start = middle + 1;
                rank = middle;
                agreed = comparison.agreed;
            } else {
                end = middle;
            }
        }
        if agreed < shared {
            return NO_PATTERN;
        }
        while rank != NO_PATTERN && self.len(rank) > agreed {
            *work += 1;
            operations::count(1);
            rank = self.shorter(rank);
        }
        rank
    }

    /// The longest pattern that starts `text`.
    #[cold]
    pub(super) fn longest_of_all(&self, text: &[u8], work: &mut usize) -> u32 {
        self.longest_among(0..self.count() as u32, 0, text, work)
    }

    /// Whether a longer pattern starts with `text`. Adds the words read to `work`.
    pub(super) fn any_extends(&self, text: &[u8], work: &mut usize) -> bool {
        // Such patterns come first among those that sort after the text.
        let mut ranks = 0..self.count() as u32;
        while !ranks.is_empty() {
            let middle = ranks.start.midpoint(ranks.end);
            match self.compare(middle, text, work) {
                Comparison { sorts_no_later: true, .. } => ranks.start = middle + 1,
                Comparison { agreed, .. } if agreed == text.len() => return true,
                _ => ranks.end = middle,
            }
        }
        false
    }

    /// The indices of the later patterns that equal the one at `index`.
    pub(super) fn duplicates_of(&self, index: usize) -> impl Iterator<Item = usize> {
        let first_of = |pair: &u64| (pair >> 32) as usize;
        let later = &self.duplicates[self.duplicates.partition_point(|pair| first_of(pair) < index)..];
        later.iter().take_while(move |pair| first_of(pair) == index).map(|&pair| pair as u32 as usize)
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.bytes.len() + size_of_val(&self.entries[..]) + size_of_val(&self.duplicates[..])
    }
}
