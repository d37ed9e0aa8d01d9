//! The query: the pattern to report at each position where one starts, in linear time.
//!
//! The index verifies the positions that the filter passes. Where that costs more than reading every byte
//! would, the automaton takes over for a stretch.

use alloc::vec::Vec;
use core::ops::Range;

use super::automaton::Automaton;
use super::filter::Filter;
use super::patterns::NO_PATTERN;
use super::tables::Tables;
use crate::simd::{BLOCK, Simd, dispatch, vectorized};
use crate::word::low_bits;

/// The most blocks that are filtered at once.
const BLOCKS: usize = 32;

/// The steps of verification that each position pays for, and the most by which it may run ahead of them.
const ALLOWANCE: usize = 3;
pub(super) const MOST_DEBT: usize = 256;

/// The automaton's stretches double up to this, while verification keeps failing.
const LONGEST_STRETCH: usize = 64 << 10;

/// A search in progress. Every call must be given the same tables and text.
#[derive(Clone, Debug, Default)]
pub(super) struct Scanner {
    /// Whether the match kind applies.
    apart: bool,
    /// Whether only the first match will be asked for, so that nothing need be allocated.
    once: bool,
    /// The candidates left among the positions from `base` to `tested`.
    masks: [u64; BLOCKS],
    /// A bit for each mask that has any.
    occupied: u32,
    base: usize,
    tested: usize,
    /// The blocks filtered last time. Their number starts small, so that a near match is found soon.
    blocks: usize,
    /// The automaton's answers for the rest of its stretch, the last first.
    queue: Vec<(usize, u32)>,
    stretch_len: usize,
    stretch_end: usize,
    /// The steps of verification that the positions up to `charged_at` have not paid for.
    debt: usize,
    charged_at: usize,
}

impl Scanner {
    #[inline]
    pub(super) fn new(apart: bool, once: bool) -> Scanner {
        Scanner { apart, once, ..Scanner::default() }
    }

    /// The first of `starts` at which there is a pattern to report, and its rank.
    #[inline]
    pub(super) fn next(
        &mut self,
        tables: &Tables,
        text: &[u8],
        starts: Range<usize>,
    ) -> Option<(usize, u32)> {
        let starts = starts.start..starts.end.min(tables.end_of_starts(text));
        dispatch!(tables.engine, v => vectorized!(Scanner::search; v, self, tables, text, starts))
    }

    #[inline(always)]
    fn search<V: Simd>(
        v: V,
        this: &mut Scanner,
        tables: &Tables,
        text: &[u8],
        starts: Range<usize>,
    ) -> Option<(usize, u32)> {
        let Tables { patterns, choice, index, .. } = tables;
        while let Some(found) = this.queue.pop() {
            if found.0 >= starts.start {
                return Some(found);
            }
        }
        loop {
            // One loop serves all blocks, since the end of each would be a branch that no CPU predicts.
            let mut occupied = this.occupied;
            while occupied != 0 {
                let block = occupied.trailing_zeros() as usize % BLOCKS;
                let mask = this.masks[block];
                let at = this.base + block * BLOCK + mask.trailing_zeros() as usize;
                this.masks[block] = mask & (mask - 1);
                occupied &= occupied - u32::from(this.masks[block] == 0);
                let rest = &text[at..];
                let Some(probe) = index.probe(patterns, rest) else { continue };
                if at < starts.start || !choice.may_start(text, at) {
                    continue;
                }
                this.debt = this.debt.saturating_sub(ALLOWANCE.saturating_mul(at - this.charged_at));
                this.charged_at = at;
                if this.debt > MOST_DEBT + tables.longest_len
                    && let Some(automaton) = tables.automaton(core::mem::take(&mut this.debt))
                {
                    match this.read_stretch(tables, automaton, text, at..starts.end) {
                        None => break,
                        first => return first,
                    }
                }
                let longest = index.longest(patterns, rest, probe, &mut this.debt);
                let rank = choice.choose(patterns, longest, rest, this.apart);
                if rank != NO_PATTERN {
                    this.occupied = occupied;
                    return Some((at, rank));
                }
            }
            (this.occupied, this.base) = (0, this.tested.max(starts.start));
            if this.base >= starts.end {
                return None;
            }
            vectorized!(Scanner::filter; v, &mut *this, &tables.filter, text, starts.end);
        }
    }

    /// Filters from `base` on, until there are candidates or the starts end.
    #[inline(always)]
    fn filter<V: Simd>(v: V, this: &mut Scanner, filter: &Filter, text: &[u8], end: usize) {
        loop {
            let (rest, count) = (&text[this.base..], end - this.base);
            this.blocks =
                (2 * this.blocks + 2).min(BLOCKS).min(Filter::blocks_in(rest)).min(count.div_ceil(BLOCK));
            this.masks = [0; BLOCKS];
            match this.blocks {
                0 => (this.masks[0], this.blocks) = (filter.test_one(v, rest, count), 1),
                blocks => filter.test(v, rest, &mut this.masks[..blocks]),
            }
            this.masks[this.blocks - 1] &= low_bits(count - (this.blocks - 1) * BLOCK);
            this.occupied =
                (0..BLOCKS).fold(0, |bits, block| bits | u32::from(this.masks[block] != 0) << block);
            this.tested = end.min(this.base + this.blocks * BLOCK);
            if this.occupied != 0 || this.tested == end {
                return;
            }
            this.base = this.tested;
        }
    }

    /// Has the automaton answer the first of `starts`, and returns its first answer. A stretch depends on no
    /// other, and is longer than what is read beyond its end.
    #[inline(never)]
    fn read_stretch(
        &mut self,
        tables: &Tables,
        automaton: &Automaton,
        text: &[u8],
        starts: Range<usize>,
    ) -> Option<(usize, u32)> {
        let Tables { patterns, choice, longest_len, .. } = tables;
        let still_failing = starts.start < self.stretch_end + self.stretch_len + MOST_DEBT;
        self.stretch_len =
            if still_failing { LONGEST_STRETCH.min(2 * self.stretch_len) } else { 0 }.max(MOST_DEBT);
        let (from, mut first) = (starts.start, None);
        let end = starts.end.min(from + self.stretch_len.max(2 * longest_len));
        automaton.read(&text[from..text.len().min(end + longest_len - 1)], end - from, |offset, longest| {
            let (at, rank) =
                (from + offset, choice.choose(patterns, longest, &text[from + offset..], self.apart));
            if rank != NO_PATTERN && choice.may_start(text, at) {
                self.queue.extend(first.replace((at, rank)).filter(|_| !self.once));
            }
        });
        (self.occupied, self.tested, self.stretch_end) = (0, end, end);
        first
    }
}
