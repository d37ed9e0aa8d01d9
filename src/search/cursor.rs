//! The state of an iteration over all matches.

use core::hint::select_unpredictable;

use super::matcher::{Matcher, Wanted};
use super::plan::Plan;
use super::tuning::QUICK_MATCHES;
use crate::compare::{Backward, Forward, Mode};
use crate::filter::GramSet;

const NONE: usize = usize::MAX;

/// Where a cursor's gram set lives.
pub(crate) trait GramStore: Default {
    fn with(&mut self, refill: impl FnOnce(&mut Option<GramSet>));
}

/// On the stack, for the length of one refill.
impl GramStore for () {
    #[inline(always)]
    fn with(&mut self, refill: impl FnOnce(&mut Option<GramSet>)) {
        refill(&mut None);
    }
}

/// In the cursor, which grows by 4 KiB.
pub(crate) type KeptGrams = Option<GramSet>;

impl GramStore for KeptGrams {
    #[inline(always)]
    fn with(&mut self, refill: impl FnOnce(&mut Option<GramSet>)) {
        refill(self);
    }
}

/// Every call must be given the same plan, needle and haystack.
///
/// The matcher comes last, so that a new cursor is written with a few aligned stores.
#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Cursor<G = ()> {
    /// The matches still to be yielded: those of one block, then the matcher's queue from `next_block` on.
    mask: u64,
    base: usize,
    next_block: usize,
    /// The match last taken, or else `NONE`, and the position to search from.
    last: usize,
    from: usize,
    quick_matches: u8,
    ended: bool,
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
            quick_matches: 0,
            ended: false,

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
        self.ended = false;
        let skipped = self.matcher.is_some() && len > super::tuning::QUICK_CHUNK;
        (self.from, self.last, self.mask, self.quick_matches) =
            (from, NONE, 0, if skipped { QUICK_MATCHES } else { 0 });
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
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn next<const REVERSE: bool, const OVERLAPPING: bool>(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        haystack: &[u8],
    ) -> Option<usize> {
        (self.has_match() || self.advance::<REVERSE, OVERLAPPING>(plan, needle, haystack))
            .then(|| self.take())
    }

    /// Whether there is one to [`take`](Self::take).
    #[inline(always)]
    pub(crate) fn has_match(&self) -> bool {
        self.mask != 0
    }

    #[inline(always)]
    pub(crate) fn take(&mut self) -> usize {
        let Cursor { base, mask, next_block, .. } = *self;
        let (found, rest) = (base + mask.trailing_zeros() as usize, mask & (mask - 1));
        let (next_base, next_mask) =
            self.matcher.as_ref().map_or((0, 0), |matcher| matcher.queue.get(next_block));
        // A branch to the next block would be mispredicted.
        self.base = select_unpredictable(rest == 0, next_base, base);
        self.mask = select_unpredictable(rest == 0, next_mask, rest);
        self.next_block = next_block + usize::from(rest == 0);
        self.last = found;
        found
    }

    /// Looks for more matches once all have been taken, and returns whether there are any.
    #[inline(always)]
    fn advance<const REVERSE: bool, const OVERLAPPING: bool>(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        haystack: &[u8],
    ) -> bool {
        self.advance_quickly::<REVERSE, OVERLAPPING>(plan, needle, haystack)
            .unwrap_or_else(|| self.refill(plan, needle, haystack, OVERLAPPING))
    }

    /// The first half of [`advance`](Self::advance). `None` calls for the second, [`refill`](Self::refill).
    #[inline(always)]
    pub(crate) fn advance_quickly<const REVERSE: bool, const OVERLAPPING: bool>(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        haystack: &[u8],
    ) -> Option<bool> {
        let from = self.pos::<OVERLAPPING>(needle);
        if self.ended || from > haystack.len() || haystack.len() - from < needle.len() {
            return Some(false);
        }
        (self.from, self.last, self.next_block) = (from, NONE, 1);
        if self.quick_matches >= QUICK_MATCHES {
            return None;
        }
        self.quick_matches += u8::from(!needle.is_empty());
        let rest = if REVERSE { Backward::after(haystack, from) } else { Forward::after(haystack, from) };
        match plan.quick(needle, rest).answer() {
            Ok(Some(pos)) => (self.base, self.mask) = (from + pos, 1),
            Ok(None) => self.ended = true,
            Err(pos) => {
                self.from = from + pos;
                return None;
            }
        }
        Some(self.has_match())
    }

    #[inline(never)]
    pub(crate) fn refill(&mut self, plan: &Plan, needle: &[u8], haystack: &[u8], overlapping: bool) -> bool {
        self.quick_matches = QUICK_MATCHES;
        let wanted = if overlapping { Wanted::Overlapping } else { Wanted::Apart };
        let matcher = self.matcher.get_or_insert_with(|| plan.matcher(needle, wanted));
        matcher.verifier.progress.skip_to(self.from);
        self.grams.with(|grams| matcher.refill(plan.kernels(), grams, needle, haystack));
        (self.base, self.mask) = matcher.queue.get(0);
        self.has_match()
    }

    /// The number of matches left, and the last one's position. It takes whole masks, which `next` cannot.
    #[inline]
    pub(crate) fn tally<const REVERSE: bool, const OVERLAPPING: bool>(
        &mut self,
        plan: &Plan,
        needle: &[u8],
        haystack: &[u8],
    ) -> (usize, Option<usize>) {
        let (mut count, mut last) = (0, None);
        while self.has_match() || self.advance::<REVERSE, OVERLAPPING>(plan, needle, haystack) {
            (count, last) = (count + 1, Some(self.take()));
            while let (Some(lane), Some(matcher)) = (self.mask.checked_ilog2(), &self.matcher) {
                (count, last) = (count + self.mask.count_ones() as usize, Some(self.base + lane as usize));
                (self.base, self.mask) = matcher.queue.get(self.next_block);
                self.next_block += 1;
            }
        }
        (count, last)
    }
}
