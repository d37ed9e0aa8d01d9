//! The positions that the filter passes, a few blocks at a time.

use core::hint::select_unpredictable;
use core::num::NonZero;
use core::ops::Range;

use super::filter::{Filter, Learner};
use crate::simd::{BLOCK, Simd};
use crate::word::low_bits;

/// The most blocks that are filtered at once.
const BLOCKS: usize = 64;

/// The cycles that a search for rare bytes must save to be worth its start and its end.
const SKIP_COST: f32 = 300.0;

/// Long skips make up for only a few short ones, since a text may change.
const MOST_CREDIT: f32 = 4.0 * SKIP_COST;

/// The search for rare bytes rests for at most this many bytes.
const LONGEST_REST: usize = 1 << 20;

/// A bit for each candidate among the positions from `base` to `end`.
pub(super) struct Candidates {
    /// A mask for each block, and an empty one to end on.
    masks: [u64; BLOCKS + 1],
    /// A bit for each mask that has any.
    occupied: u64,
    pub(super) base: usize,
    pub(super) end: usize,
}

impl Candidates {
    pub(super) const EMPTY: Candidates = Candidates { masks: [0; _], occupied: 0, base: 0, end: 0 };

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.occupied == 0
    }

    /// A bit for each of the first `N` masks that has candidates.
    #[inline(always)]
    fn occupied_among<const N: usize>(&self) -> u64 {
        (0..N).fold(0, |bits, block| bits | u64::from(self.masks[block] != 0) << block)
    }

    /// The positions, rising. It crosses blocks without a branch, which no CPU would predict.
    #[inline(always)]
    pub(super) fn positions(&self) -> impl Iterator<Item = usize> {
        let mut block = self.occupied.trailing_zeros() as usize;
        let mut mask = self.masks[block];
        let mut later_blocks = self.occupied & self.occupied.wrapping_sub(1);
        core::iter::from_fn(move || {
            let position = self.base + block * BLOCK + NonZero::new(mask)?.trailing_zeros() as usize;
            let next_block = later_blocks.trailing_zeros() as usize;
            let next_mask = self.masks[next_block];
            mask &= mask - 1;
            let is_done = mask == 0;
            block = select_unpredictable(is_done, next_block, block);
            mask = select_unpredictable(is_done, next_mask, mask);
            later_blocks &= later_blocks.wrapping_sub(is_done.into());
            Some(position)
        })
    }
}

/// What a search knows about how to filter its text. Every call must be given the same filter and text.
#[derive(Clone, Debug, Default)]
pub(super) struct Filtering {
    /// The blocks to filter next. Their number starts small, so that a near match is found soon.
    blocks: usize,
    pub(super) learner: Learner,
    /// The cycles that searches for rare bytes have saved of late.
    skip_credit: f32,
    /// Without credit, they rest until this position. Each rest in a row is twice as long.
    skips_from: usize,
    rest_len: usize,
}

impl Filtering {
    /// Filters about `len` positions next time.
    #[inline(always)]
    pub(super) fn pace(&mut self, len: usize) {
        let blocks = len.div_ceil(BLOCK).min(BLOCKS);
        // Filters are fastest on whole groups of four.
        self.blocks = if blocks < 4 { blocks } else { blocks - blocks % 4 };
    }

    /// Filters `starts`, which is not empty, until there are candidates or the starts end. `found` must be empty.
    #[inline(always)]
    pub(super) fn next_candidates<V: Simd>(
        &mut self,
        v: V,
        full: &Filter,
        text: &[u8],
        starts: Range<usize>,
        found: &mut Candidates,
    ) {
        found.end = starts.start;
        loop {
            found.base = found.end + self.skip(full, text, found.end..starts.end);
            if self.learner.update(full, text, found.base) {
                self.blocks = 0;
            }
            let (filter, lookups) = self.learner.choice(full);
            let rest = &text[found.base..];
            let count = starts.end - found.base;
            let wanted = if self.blocks == 0 { 4 } else { self.blocks };
            // A skip may have passed all starts.
            let blocks = wanted.min(count.div_ceil(BLOCK)).max(1);
            filter.test_to_end(v, lookups, rest, &mut found.masks[..blocks]);
            found.masks[blocks - 1] &= low_bits(count - (blocks - 1) * BLOCK);
            found.occupied =
                if blocks <= 4 { found.occupied_among::<4>() } else { found.occupied_among::<BLOCKS>() };
            found.end = starts.end.min(found.base + blocks * BLOCK);
            if found.occupied != 0 || found.end == starts.end {
                return;
            }
            self.pace(2 * blocks * BLOCK);
        }
    }

    /// How many of `starts` a search for rare bytes passes over, unless it is resting.
    #[inline(always)]
    fn skip(&mut self, filter: &Filter, text: &[u8], starts: Range<usize>) -> usize {
        let could_pay = starts.start >= self.skips_from && starts.len() > 16 * BLOCK;
        let Some(rare_bytes) = filter.rare_bytes.as_ref().filter(|_| could_pay) else {
            return 0;
        };
        let skipped = rare_bytes.skip(&text[starts.start..], starts.len());
        let saved = skipped as f32 * filter.cost_without_matches - SKIP_COST;
        self.skip_credit = (self.skip_credit + saved).min(MOST_CREDIT);
        if self.skip_credit >= 0.0 {
            self.rest_len /= 2;
            self.blocks = 0;
        } else {
            self.skip_credit = 0.0;
            self.rest_len = (2 * self.rest_len + BLOCKS * BLOCK).min(LONGEST_REST);
            self.skips_from = starts.start + self.rest_len;
        }
        skipped
    }
}
