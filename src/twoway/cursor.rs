//! The state of an iteration over all matches.

use core::hint::select_unpredictable;

use super::gram_set::GramSet;
use super::matcher::{Search, Wanted};
use super::opening::Opening;
use super::plan::Plan;
use crate::wssm::mode::{Backward, Forward, Mode};

/// Matches found by the opening alone, before the matcher's state is worth setting up.
const OPENINGS: usize = 3;

/// Where a cursor's gram set lives.
pub(crate) trait GramStore: Default {
    fn with<R>(&mut self, pass: impl FnOnce(&mut Option<GramSet>) -> R) -> R;
}

/// On the stack, for the length of one pass.
impl GramStore for () {
    #[inline(always)]
    fn with<R>(&mut self, pass: impl FnOnce(&mut Option<GramSet>) -> R) -> R {
        pass(&mut None)
    }
}

/// In the cursor, which grows by 4 KiB.
pub(crate) type KeptGrams = Option<GramSet>;

impl GramStore for KeptGrams {
    #[inline(always)]
    fn with<R>(&mut self, pass: impl FnOnce(&mut Option<GramSet>) -> R) -> R {
        pass(self)
    }
}

/// Every call must be given the same plan, needle and text.
#[derive(Clone, Debug)]
pub(crate) struct Cursor<G = ()> {
    /// The matches still to be yielded: those of one block, then the search's queue from `next_block` on.
    mask: u64,
    base: usize,
    next_block: usize,
    /// The first step at which the next match may lie.
    step: usize,
    openings: usize,
    search: Option<Search>,
    grams: G,
}

impl<G: GramStore> Cursor<G> {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Cursor { mask: 0, base: 0, next_block: 0, step: 0, openings: 0, search: None, grams: G::default() }
    }

    #[inline(always)]
    pub(crate) fn step(&self) -> usize {
        self.step
    }

    /// Starts on a stream's next text, of `len` bytes, at step `from`.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn begin_text(&mut self, from: usize, len: usize) {
        // The opening only delays a matcher that is already set up, unless the text is short.
        let openings = if self.search.is_some() && len > super::opening::REACH { OPENINGS } else { 0 };
        (self.step, self.mask, self.openings) = (from, 0, openings);
    }

    /// Leaves a stream's text of `len` bytes.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn end_text(&mut self, len: usize) {
        if let Some(search) = &mut self.search {
            search.end_text(len);
        }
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
        let search = self.search.get_or_insert_with(|| Search::new(plan, needle, from, wanted));
        search.step = search.step.max(from);
        self.grams.with(|gram_set| search.refill(needle, text, gram_set))
    }

    /// The number of matches left, and the last one's step. It takes whole masks, which `next` cannot.
    #[inline]
    pub(crate) fn tally<const REVERSE: bool, const OVERLAPPING: bool>(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        text: &[u8],
    ) -> (usize, Option<usize>) {
        let (mut count, mut last) = (0, None);
        while let Some(step) = self.next::<REVERSE, OVERLAPPING>(plan, needle, text) {
            (count, last) = (count + 1, Some(step));
            while let (Some(lane), Some(search)) = (self.mask.checked_ilog2(), &self.search) {
                (count, last) = (count + self.mask.count_ones() as usize, Some(self.base + lane as usize));
                (self.base, self.mask) = search.queued(self.next_block);
                self.next_block += 1;
            }
        }
        (count, last)
    }
}
