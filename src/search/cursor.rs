//! The state of an iteration over all matches.

use core::hint::select_unpredictable;

use super::matcher::{Matcher, Wanted};
use super::outcome::{Answer, Outcome};
use super::plan::Plan;
use super::tuning::{QUICK_MATCHES, quick_match_cost};
use crate::compare::{Backward, Forward, Mode};
use crate::filter::GramSet;

const NONE: usize = usize::MAX;

/// Where a cursor's gram set lives.
pub(crate) trait GramStore: Default {
    fn with(&mut self, refill: impl FnOnce(&mut Option<GramSet>));
}

/// Keeps the set on the stack, for the length of one refill.
impl GramStore for () {
    #[inline(always)]
    fn with(&mut self, refill: impl FnOnce(&mut Option<GramSet>)) {
        refill(&mut None);
    }
}

/// Keeps the set in the cursor, which grows by 4 KiB.
pub(crate) type KeptGrams = Option<GramSet>;

impl GramStore for KeptGrams {
    #[inline(always)]
    fn with(&mut self, refill: impl FnOnce(&mut Option<GramSet>)) {
        refill(self);
    }
}

/// The matches that were left in a search.
pub(crate) struct Tally {
    pub(crate) count: usize,
    /// The last match's position, in the order of the search.
    #[cfg_attr(not(feature = "parallel"), allow(dead_code))]
    pub(crate) last: Option<usize>,
}

/// How far an iteration has come. Every call must be given the same plan, needle and haystack.
///
/// The matcher comes last, so that a new cursor is written with a few aligned stores.
#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Cursor<G = ()> {
    /// The matches still to be yielded: those of one block, then the matcher's queue from `next_block` on.
    mask: u64,
    base: usize,
    next_block: usize,
    /// The match last taken from `mask`, or else `NONE`.
    last: usize,
    /// The position to search from, unless the matcher has gone beyond it.
    from: usize,
    /// How many more matches the quick search may find.
    quick_matches: usize,
    matcher: Option<Matcher>,
    grams: G,
}

impl<G: GramStore> Cursor<G> {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Cursor {
            mask: 0,
            base: 0,
            next_block: 0,
            last: NONE,
            from: 0,
            quick_matches: QUICK_MATCHES,
            matcher: None,
            grams: G::default(),
        }
    }

    /// The first position at which the next match may lie.
    #[inline(always)]
    pub(crate) fn pos<const OVERLAPPING: bool>(&self, needle: &[u8]) -> usize {
        if self.last == NONE {
            self.from
        } else {
            self.last + if OVERLAPPING { 1 } else { needle.len().max(1) }
        }
    }

    /// Starts on a stream's next haystack, of `len` bytes, at `from`.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn begin_haystack(&mut self, from: usize, len: usize) {
        // The quick search only delays a matcher that is already set up, unless the haystack is short.
        let skipped = self.matcher.is_some() && len > super::tuning::QUICK_CHUNK;
        self.from = from;
        self.last = NONE;
        self.mask = 0;
        self.quick_matches = if skipped { 0 } else { QUICK_MATCHES };
    }

    /// Leaves a stream's haystack of `len` bytes.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn end_haystack(&mut self, len: usize) {
        if let Some(matcher) = &mut self.matcher {
            matcher.end_haystack(len);
        }
    }

    /// The position of the next match.
    #[inline(always)]
    pub(crate) fn next<const REVERSE: bool, const OVERLAPPING: bool>(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        haystack: &[u8],
    ) -> Option<usize> {
        if self.has_match() {
            return Some(self.take());
        }
        let outcome = self.search_quickly::<REVERSE>(plan, needle, haystack)?;
        self.resume::<OVERLAPPING>(plan, needle, haystack, outcome)
    }

    /// Whether the matcher has left a match to [`take`](Self::take).
    #[inline(always)]
    pub(crate) fn has_match(&self) -> bool {
        self.mask != 0
    }

    #[inline(always)]
    pub(crate) fn take(&mut self) -> usize {
        let Cursor { base, mask, next_block, .. } = *self;
        let found = base + mask.trailing_zeros() as usize;
        let rest = mask & (mask - 1);
        let (next_base, next_mask) =
            self.matcher.as_ref().map_or((0, 0), |matcher| matcher.queue.get(next_block));
        // A branch to the next block would be mispredicted.
        self.base = select_unpredictable(rest == 0, next_base, base);
        self.mask = select_unpredictable(rest == 0, next_mask, rest);
        self.next_block = next_block + usize::from(rest == 0);
        self.last = found;
        found
    }

    /// The quick search's outcome, which counts from `self.from`, unless no match is left.
    #[inline(always)]
    pub(crate) fn search_quickly<const REVERSE: bool>(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        haystack: &[u8],
    ) -> Option<Outcome> {
        if haystack.len().checked_sub(self.from)? < needle.len() {
            return None;
        } else if self.quick_matches == 0 {
            return Some(Outcome::undecided(0));
        }
        let rest =
            if REVERSE { Backward::after(haystack, self.from) } else { Forward::after(haystack, self.from) };
        let outcome = plan.quick(needle, rest);
        if outcome == Outcome::ABSENT {
            self.from = NONE;
            return None;
        }
        Some(outcome)
    }

    /// The match that the quick search has found, or else the matcher's next.
    #[inline(always)]
    pub(crate) fn resume<const OVERLAPPING: bool>(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        haystack: &[u8],
        outcome: Outcome,
    ) -> Option<usize> {
        match outcome.answer() {
            Answer::Settled(pos) => {
                let found = self.from + pos?;
                self.from = found + if OVERLAPPING { 1 } else { needle.len().max(1) };
                self.quick_matches = self.quick_matches.saturating_sub(quick_match_cost(needle.len()));
                Some(found)
            }
            Answer::UndecidedFrom(pos) => self.refill::<OVERLAPPING>(plan, needle, haystack, pos),
        }
    }

    /// Has the matcher queue more matches, given so many more `positions` that have none, and takes the first.
    #[inline(never)]
    fn refill<const OVERLAPPING: bool>(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        haystack: &[u8],
        positions: usize,
    ) -> Option<usize> {
        let wanted = if OVERLAPPING { Wanted::Overlapping } else { Wanted::NonOverlapping };
        self.from += positions;
        self.quick_matches = 0;
        let matcher = self.matcher.get_or_insert_with(|| plan.matcher(needle, wanted));
        matcher.verifier.progress.skip_to(self.from);
        self.grams.with(|grams| plan.refill(matcher, grams, needle, haystack));
        (self.base, self.mask) = matcher.queue.get(0);
        self.next_block = 1;
        self.has_match().then(|| self.take())
    }

    /// Counts the matches left. It takes whole masks, which `next` cannot.
    #[inline]
    pub(crate) fn tally<const REVERSE: bool, const OVERLAPPING: bool>(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        haystack: &[u8],
    ) -> Tally {
        let mut count = 0;
        let mut last = None;
        while let Some(found) = self.next::<REVERSE, OVERLAPPING>(plan, needle, haystack) {
            count += 1;
            last = Some(found);
            while let (Some(lane), Some(matcher)) = (self.mask.checked_ilog2(), &self.matcher) {
                count += self.mask.count_ones() as usize;
                last = Some(self.base + lane as usize);
                (self.base, self.mask) = matcher.queue.get(self.next_block);
                self.next_block += 1;
            }
        }
        Tally { count, last }
    }
}
