//! The search for long or hard haystacks. Filters queue blocks of candidates, the verifier reduces them to
//! matches, and the false candidates teach the filters.

use core::ops::Range;

use super::guess::Guess;
use super::kernels::{Kernels, Traits};
use super::selector::Selector;
use super::skipping::{Input, Skipping};
use super::tuning::{DENSE_GAP, LONGEST_LOOKAHEAD};
use super::verifier::{Pass, Verifier};
use crate::filter::{GramSet, Queue, Stretch, WIDE_WORDS_FROM, WORDS_FROM};
use crate::simd::BLOCK;
use crate::word::operations;

/// Which matches the caller will ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wanted {
    First,
    NonOverlapping,
    Overlapping,
}

/// Whether two occurrences may overlap, by a quick test that errs towards yes.
#[inline]
pub(super) fn may_overlap_itself(needle: &[u8]) -> bool {
    let len = needle.len();
    let same = |a: usize, b: usize| needle[a].eq_ignore_ascii_case(&needle[b]);
    let may_have_period = |shift: usize| same(0, shift) && same(len - 1 - shift, len - 1);
    len > 16 || (1..len).any(may_have_period)
}

/// A search in progress. Every call must be given the same needle, which is not empty, and haystack.
#[derive(Clone, Debug)]
pub(super) struct Matcher {
    /// After a refill, blocks of matches in the search's order, up to an empty mask.
    pub(super) queue: Queue,
    pub(super) verifier: Verifier,
    selector: Selector,
    skipping: Skipping,
    /// How far to scan beyond a candidate before verifying it. It grows as candidates prove to be many.
    batch_len: u32,
    wanted: Wanted,
}

impl Matcher {
    /// Without a `guess`, there is no prefilter.
    pub(super) fn new(traits: &Traits, guess: Option<Guess>, needle: &[u8], wanted: Wanted) -> Matcher {
        let len = needle.len();
        let longest_word =
            2 * u8::from(traits.words) * (u8::from(len >= WORDS_FROM) + u8::from(len >= WIDE_WORDS_FROM));
        let mut selector = Selector::new(
            guess.map(|guess| [guess.rarest_probes()[1], guess.rarest_probes()[0]]),
            longest_word,
        );
        if guess.is_some_and(|guess| guess.strong) {
            selector.expect_small_alphabet(len);
        }
        let drops_overlaps = wanted == Wanted::NonOverlapping && may_overlap_itself(needle);
        let verifier = Verifier { drops_overlaps, ..Verifier::default() };
        let skipping = Skipping::new(if guess.is_some() { len } else { 0 });
        Matcher { queue: Queue::EMPTY, verifier, selector, skipping, batch_len: 0, wanted }
    }

    /// Leaves a haystack of `len` bytes for a stream's next, keeping what has been learned.
    #[cfg(feature = "alloc")]
    pub(super) fn end_haystack(&mut self, len: usize) {
        self.verifier.progress = Default::default();
        self.verifier.breaks_from = 0;
        self.queue.mark_end(1);
        self.skipping.end_haystack(len);
    }

    /// Replaces the queue with the next blocks of matches. `scan_anchors` takes the filters' place if it returns true.
    #[inline(always)]
    pub(super) fn refill(
        &mut self,
        kernels: &dyn Kernels,
        scan_anchors: impl Fn(&mut Stretch) -> bool,
        grams: &mut Option<GramSet>,
        needle: &[u8],
        haystack: &[u8],
    ) {
        let mut pass = Pass { needle, haystack, filtered: self.selector.cost() > 0, ..Pass::default() };
        let traits = kernels.traits();
        let positions = (haystack.len() + 1).saturating_sub(needle.len());
        let mut limit = positions;
        let mut matched = 0;
        while self.verifier.progress.pos() < limit && !Queue::is_full(matched) {
            operations::count(1);
            let Range { start: pos, end } = self.next_stretch(traits, grams, &pass, limit);
            let end = end.min(positions);
            if pos >= end {
                continue;
            }
            let lookahead = match grams {
                Some(_) => end - pos,
                None if self.selector.is_on_trial() => DENSE_GAP,
                None => self.batch_len as usize,
            };
            let dense = self.selector.gap() < DENSE_GAP && lookahead >= 2 * DENSE_GAP;
            let queue = &mut self.queue;
            let mut stretch =
                Stretch { needle, haystack, pos, end, lookahead, dense, queue, queued: matched };
            let tests = &self.selector.tests;
            pass.exact = match scan_anchors(&mut stretch) {
                true => needle.len() <= traits.alpha,
                false => kernels.scan(tests, &mut stretch) && tests.probes().len() == needle.len(),
            };
            let scanned = stretch.pos;
            let blocks = matched..stretch.queued;
            self.selector.scanned(scanned - pos, blocks.len(), needle.len());
            if !blocks.is_empty() {
                let (first_base, _) = self.queue.get(matched);
                // Blocks overlap only at the ends of a scan. Elsewhere, exact tests leave nothing to do.
                let disjoint = first_base >= pos && scanned < positions;
                pass.logs_failures = self.selector.logs_failures();
                matched = match pass.exact && disjoint && !self.verifier.drops_overlaps && !traits.reverse {
                    true => blocks.end,
                    false => kernels.verify(&mut self.verifier, &mut pass, &mut self.queue, blocks.clone()),
                };
                self.selector.learn(&mut pass.failures, needle, haystack, traits.fold);
                self.batch_len = (self.batch_len as usize).max(scanned / 4).min(LONGEST_LOOKAHEAD / 8) as u32;
                if blocks.start == 0 && matched > 0 {
                    limit = limit.min(scanned + self.lookahead(grams.as_ref(), scanned));
                }
            }
            self.verifier.progress.skip_to(scanned);
        }
        self.queue.mark_end(matched);
        self.skipping.lose_set(self.verifier.progress.pos());
    }

    /// The positions to test next, before `end` or a little beyond, after any that grams skip.
    fn next_stretch(
        &mut self,
        traits: &Traits,
        grams: &mut Option<GramSet>,
        pass: &Pass,
        end: usize,
    ) -> Range<usize> {
        let pos = self.verifier.progress.pos();
        if pos < self.skipping.resume_at {
            self.selector.complete_if_cheaper(pass.needle.len());
            return pos..end.min(self.skipping.resume_at).min(pos + self.selector.horizon());
        }
        // On 64-byte vectors, loads that cross cache lines halve a probe's speed.
        let cost = self.selector.cost() * (BLOCK >> traits.lanes.ilog2()).div_ceil(2);
        let input = Input { needle: pass.needle, haystack: pass.haystack };
        let unresolved = (traits.skip)(&mut self.skipping, grams, cost, input, pos..end);
        self.verifier.progress.skip_to(unresolved.start);
        unresolved
    }

    /// How far to search beyond a match at `pos`, so that several share the cost of a refill. It takes less
    /// time than the work already done, so a caller who stops early loses little.
    fn lookahead(&self, grams: Option<&GramSet>, pos: usize) -> usize {
        match self.wanted {
            Wanted::First => 0,
            _ if self.skipping.streaming => LONGEST_LOOKAHEAD,
            _ => LONGEST_LOOKAHEAD.min((pos / 2).max(grams.map_or(0, |set| 2 * set.lookups_worth()))),
        }
    }
}
