//! The state of an iteration over all matches.

use core::hint::select_unpredictable;

use super::matcher::{Search, Wanted};
use super::opening::Opening;
use super::plan::Plan;
use crate::wssm::mode::{Backward, Forward, Mode};

/// Matches found by the opening alone, before the matcher's state is worth setting up.
const OPENINGS: usize = 3;

/// Every call must be given the same plan, needle and text.
#[derive(Clone, Debug)]
pub(crate) struct Cursor {
    /// The matches still to be yielded: those of one block, then the search's queue from `next_block` on.
    mask: u64,
    base: usize,
    next_block: usize,
    /// The first step at which the next match may lie.
    step: usize,
    openings: usize,
    search: Option<Search>,
}

impl Cursor {
    #[inline(always)]
    pub(crate) fn new() -> Cursor {
        Cursor { mask: 0, base: 0, next_block: 0, step: 0, openings: 0, search: None }
    }

    #[inline(always)]
    pub(crate) fn step(&self) -> usize {
        self.step
    }

    /// The step of the next match.
    ///
    /// Each path ends by storing the first three fields, which lets a caller's loop keep them in registers.
    #[inline(always)]
    pub(crate) fn next<const REVERSE: bool, const OVERLAPPING: bool>(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        text: &[u8],
    ) -> Option<usize> {
        let (base, mask, next_block) = match self.mask {
            0 => {
                let (base, mask) = self.advance::<REVERSE, OVERLAPPING>(plan, needle, text)?;
                (base, mask, 1)
            }
            mask => (self.base, mask, self.next_block),
        };
        let (found, rest) = (base + mask.trailing_zeros() as usize, mask & (mask - 1));
        let (next_base, next_mask) = self.search.as_ref().map_or((0, 0), |search| search.queued(next_block));
        // A branch to the next block would be mispredicted.
        self.base = select_unpredictable(rest == 0, next_base, base);
        self.mask = select_unpredictable(rest == 0, next_mask, rest);
        self.next_block = next_block + usize::from(rest == 0);
        self.step = found + if OVERLAPPING { 1 } else { needle.len().max(1) };
        Some(found)
    }

    /// The base and mask of the next block with matches, once the queue is empty.
    #[inline(always)]
    fn advance<const REVERSE: bool, const OVERLAPPING: bool>(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        text: &[u8],
    ) -> Option<(usize, u64)> {
        if self.step + needle.len() > text.len() {
            return None;
        }
        let mut from = self.step;
        if self.openings < OPENINGS {
            self.openings += usize::from(!needle.is_empty());
            match plan
                .open(needle, if REVERSE { Backward::after(text, from) } else { Forward::after(text, from) })
            {
                Opening::Found(step) => return Some((from + step, 1)),
                Opening::Undecided(step) => from += step,
                Opening::Absent => {
                    self.step = text.len() + 1;
                    return None;
                }
            }
        }
        Some(self.search_from(plan, needle, text, from, OVERLAPPING)).filter(|&(_, mask)| mask != 0)
    }

    #[inline(never)]
    fn search_from(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        text: &[u8],
        from: usize,
        overlapping: bool,
    ) -> (usize, u64) {
        self.openings = OPENINGS;
        let wanted = if overlapping { Wanted::Overlapping } else { Wanted::Apart };
        self.search.get_or_insert_with(|| Search::new(plan, needle, from, wanted)).refill(needle, text)
    }

    /// The number of matches left. It counts whole masks where `next` takes them apart.
    #[inline]
    pub(crate) fn count<const REVERSE: bool, const OVERLAPPING: bool>(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        text: &[u8],
    ) -> usize {
        let mut count = 0;
        while self.next::<REVERSE, OVERLAPPING>(plan, needle, text).is_some() {
            count += 1;
            while let (1.., Some(search)) = (self.mask, &self.search) {
                count += self.mask.count_ones() as usize;
                self.mask = search.queued(self.next_block).1;
                self.next_block += 1;
            }
        }
        count
    }
}
