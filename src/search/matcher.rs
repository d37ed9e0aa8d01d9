//! The matcher: filters queue blocks of candidates, and two-way reduces each to its matches.

use core::marker::PhantomData;
use core::ops::Range;

use super::guess::Guess;
use super::selector::{Failures, Selector};
use super::skipping::Skipping;
use super::tuning::{DENSE_GAP, GRAM_WARM_UP, LONGEST_LOOKAHEAD, MOST_COMPARED_WHOLE, VERIFICATION_COST};
use crate::compare::{Mode, agreement, equal};
use crate::filter::{GramSet, MOST_PROBES, Queue, Stretch, Tests, skip_period_breaks};
use crate::simd::BLOCK;
use crate::twoway::{Factorisation, Progress, TwoWay};
use crate::word::{low_bits, operations};
use crate::wssm::Wssm;

/// Which matches the caller will ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wanted {
    First,
    Apart,
    Overlapping,
}

/// A search in progress. Every call must be given the same needle, which is not empty, and haystack.
#[derive(Clone, Debug)]
pub(super) struct Matcher {
    /// After a refill, blocks of matches in the search's order, up to an empty mask.
    pub(super) queue: Queue,
    pub(super) progress: Progress,
    factorisation: Option<Factorisation>,
    selector: Selector,
    skipping: Skipping,
    /// The position from which breaks in the period may be looked for again.
    breaks_from: usize,
    /// How far to scan beyond a candidate before verifying it. It grows as they prove to be many.
    batch_len: u32,
    wanted: Wanted,
    /// Whether occurrences can overlap where matches must not.
    thinned: bool,
    fold: bool,
    reverse: bool,
}

/// The loops that depend on the backend or the mode. The rest of the matcher is compiled once.
pub(super) trait Loops {
    fn scan(&self, tests: &Tests, stretch: &mut Stretch) -> bool;
    fn skip(
        &self,
        matcher: &mut Matcher,
        grams: &mut Option<GramSet>,
        pass: &Pass,
        end: usize,
    ) -> Range<usize>;
    fn verify(&self, matcher: &mut Matcher, pass: &mut Pass, blocks: Range<usize>) -> usize;
}

impl<W: Wssm, M: Mode> Loops for (W, PhantomData<M>) {
    fn scan(&self, tests: &Tests, stretch: &mut Stretch) -> bool {
        tests.scan::<W, M>(self.0, stretch)
    }

    fn skip(
        &self,
        matcher: &mut Matcher,
        grams: &mut Option<GramSet>,
        pass: &Pass,
        end: usize,
    ) -> Range<usize> {
        // On 64-byte vectors, loads that cross cache lines halve a probe's speed.
        let test_cost = matcher.selector.cost() * (BLOCK / W::LANES).div_ceil(2);
        matcher.skipping.skip::<M>(
            grams,
            test_cost,
            (pass.needle, pass.haystack),
            matcher.progress.pos()..end,
        )
    }

    fn verify(&self, matcher: &mut Matcher, pass: &mut Pass, blocks: Range<usize>) -> usize {
        self.0.vectorized_with(matcher, pass, blocks, (), Matcher::verify::<W, M>)
    }
}

/// What one refill works with.
pub(super) struct Pass<'a> {
    needle: &'a [u8],
    haystack: &'a [u8],
    failures: Failures,
    /// Whether the tests pass only matches.
    exact: bool,
}

impl Matcher {
    /// Without a `guess`, there is no prefilter.
    pub(super) fn new(
        guess: Option<Guess>,
        factorisation: Option<Factorisation>,
        needle: &[u8],
        wanted: Wanted,
        longest_word: u8,
        (reverse, fold): (bool, bool),
    ) -> Matcher {
        let len = needle.len();
        let mut selector =
            Selector::new(guess.map(|guess| [guess.probes()[1], guess.probes()[0]]), longest_word);
        if guess.is_some_and(|guess| guess.strong) && longest_word == 4 {
            selector.use_words(4, len);
        }
        let same = |a: usize, b: usize| needle[a].eq_ignore_ascii_case(&needle[b]);
        let may_have_period = |shift: usize| same(0, shift) && same(len - 1 - shift, len - 1);
        Matcher {
            queue: Queue::EMPTY,
            progress: Progress::default(),
            factorisation,
            selector,
            skipping: Skipping::new(if guess.is_none() { 0 } else { len }),
            breaks_from: 0,
            batch_len: 0,
            wanted,
            fold,
            reverse,
            thinned: wanted == Wanted::Apart && (len > 16 || (1..len).any(may_have_period)),
        }
    }

    /// Leaves a haystack of `len` bytes for a stream's next, keeping what has been learned.
    #[cfg(feature = "alloc")]
    pub(super) fn end_haystack(&mut self, len: usize) {
        (self.progress, self.breaks_from) = (Progress::default(), 0);
        self.queue.mark_end(1);
        self.skipping.end_haystack(len);
    }

    /// Replaces the queue with the next blocks of matches.
    pub(super) fn refill(
        &mut self,
        loops: &dyn Loops,
        grams: &mut Option<GramSet>,
        needle: &[u8],
        haystack: &[u8],
    ) {
        let mut pass = Pass { needle, haystack, failures: Failures::default(), exact: false };
        let positions = (haystack.len() + 1).saturating_sub(needle.len());
        let (mut end, mut matched) = (positions, 0);
        while self.progress.pos() < end && !Queue::is_full(matched) {
            operations::count(1);
            let Range { start: pos, end: until } = self.next_stretch(loops, grams, &pass, end);
            if pos >= until.min(positions) {
                continue;
            }
            let lookahead = if grams.is_some() { until - pos } else { self.batch_len as usize };
            let dense = self.selector.gap() < DENSE_GAP && lookahead >= 2 * DENSE_GAP;
            let (queue, until) = (&mut self.queue, until.min(positions));
            let mut stretch =
                Stretch { needle, haystack, pos, end: until, lookahead, dense, queue, queued: matched };
            let tests = &self.selector.tests;
            pass.exact = loops.scan(tests, &mut stretch) && tests.probes().len() == needle.len();
            let (scanned, blocks) = (stretch.pos, matched..stretch.queued);
            self.selector.scanned(scanned - pos, blocks.len(), needle.len());
            if !blocks.is_empty() {
                // Blocks overlap only at the ends of a scan. Elsewhere, exact tests leave nothing to do.
                let apart = self.queue.get(matched).0 >= pos && scanned <= positions;
                matched = match pass.exact && apart && !self.thinned && !self.reverse {
                    true => blocks.end,
                    false => loops.verify(self, &mut pass, blocks.clone()),
                };
                self.selector.learn(&mut pass.failures, needle, haystack, self.fold);
                self.batch_len = (self.batch_len as usize).max(scanned / 4).min(LONGEST_LOOKAHEAD / 8) as u32;
                if blocks.start == 0 && matched > 0 {
                    end = end.min(scanned + self.lookahead(grams.as_ref(), scanned));
                }
            }
            self.progress.skip_to(scanned);
        }
        self.queue.mark_end(matched);
        if !self.skipping.streaming {
            self.skipping.resume_at = self.skipping.resume_at.max(self.progress.pos() + GRAM_WARM_UP);
        }
    }

    /// The positions to test next, before `end` or a little beyond, after any that grams skip.
    #[cfg_attr(optimised, inline(always))]
    fn next_stretch(
        &mut self,
        loops: &dyn Loops,
        grams: &mut Option<GramSet>,
        pass: &Pass,
        end: usize,
    ) -> Range<usize> {
        let (pos, len) = (self.progress.pos(), pass.needle.len());
        if pos >= self.skipping.resume_at {
            let unresolved = loops.skip(self, grams, pass, end);
            self.progress.skip_to(unresolved.start);
            return unresolved;
        }
        // Where candidates abound, testing all of a short needle is cheaper than verifying them.
        let cost = self.selector.cost();
        if len <= MOST_PROBES
            && (1..len).contains(&cost)
            && (len - cost) * self.selector.gap() < VERIFICATION_COST
        {
            self.selector.use_probes();
            (0..len).for_each(|offset| self.selector.tests.add_probe(offset));
        }
        pos..end.min(self.skipping.resume_at).min(pos + self.selector.horizon())
    }

    /// How far to search beyond a match at `pos`, so that several share the cost of a refill. It takes less
    /// time than the work already done, so a caller who stops early loses little.
    #[cfg_attr(optimised, inline(always))]
    fn lookahead(&self, grams: Option<&GramSet>, pos: usize) -> usize {
        match self.wanted {
            Wanted::First => 0,
            _ if self.skipping.streaming => LONGEST_LOOKAHEAD,
            _ => LONGEST_LOOKAHEAD.min((pos / 2).max(grams.map_or(0, |set| 2 * set.lookups_worth()))),
        }
    }

    /// Reduces the queued `blocks` in place to their matches, and returns the queue's new length.
    #[cfg_attr(optimised, inline(always))]
    fn verify<W: Wssm, M: Mode>(
        w: W,
        this: &mut Matcher,
        pass: &mut Pass,
        blocks: Range<usize>,
        _: (),
    ) -> usize {
        let Pass { needle, haystack, exact, .. } = *pass;
        let filtered = this.selector.cost() > 0;
        let (mut matched, mut decided, mut two_way) = (blocks.start, this.progress.pos(), None);
        operations::count(blocks.len());
        for index in blocks {
            let (base, mask) = this.queue.get(index);
            let candidates = M::reorder(mask, BLOCK) & !low_bits(decided.saturating_sub(base));
            let mut found = candidates;
            if !exact {
                let flooded = candidates.count_ones() > MOST_COMPARED_WHOLE;
                if filtered && !flooded && needle.len() <= BLOCK {
                    found = compare_whole::<W, M>(w, needle, haystack, base, candidates);
                    if found != candidates && this.selector.attentive() && !pass.failures.is_full() {
                        pass.log_failure::<W, M>(w, base + (found ^ candidates).trailing_zeros() as usize, 0);
                    }
                } else {
                    found = w.vectorized(
                        #[cfg_attr(optimised, inline(always))]
                        || this.two_way::<W, M>(w, &mut two_way, pass, base, candidates),
                    );
                    decided = decided.max(this.progress.pos());
                }
            }
            decided = decided.max(base + BLOCK);
            if this.thinned && found != 0 {
                found = thin(found, needle.len());
                decided = decided.max(base + found.ilog2() as usize + needle.len());
            }
            this.queue.push(&mut matched, base, found);
        }
        this.progress.skip_to(decided);
        matched
    }

    /// The occurrences among the candidates of one block.
    #[cfg_attr(optimised, inline(always))]
    fn two_way<'a, W: Wssm, M: Mode>(
        &mut self,
        w: W,
        two_way: &mut Option<TwoWay<'a, W, M>>,
        pass: &mut Pass<'a>,
        base: usize,
        candidates: u64,
    ) -> u64 {
        let (needle, haystack, filtered) = (pass.needle, pass.haystack, self.selector.cost() > 0);
        let mut factorise =
            || *self.factorisation.get_or_insert_with(|| Factorisation::new::<W, M>(w, needle));
        let two_way = match two_way {
            Some(two_way) => two_way,
            None => two_way.insert(TwoWay::new(w, needle, haystack, &mut factorise)),
        };
        let mut failure = None;
        let found = two_way
            .occurrences(&mut self.progress, base, candidates, |pos, hint| failure = Some((pos, hint)));
        if let Some((pos, hint)) = failure.filter(|_| filtered) {
            if self.selector.attentive() && !pass.failures.is_full() {
                pass.log_failure::<W, M>(w, pos, hint);
            }
            // Waiting for a needle's length pays for the search for a break, and for what two-way forgets.
            if found == 0 && pos >= self.breaks_from {
                let (from, factorisation) = (self.progress.pos().max(pos), factorise());
                if factorisation.overlap(needle.len()) > 0 {
                    let shape = (needle.len(), factorisation.shift.get());
                    self.progress.skip_to(skip_period_breaks::<M>(haystack, shape, from, &|a, b| {
                        agreement::<W, M::Opposite>(w, a, b)
                    }));
                }
                self.breaks_from = from + needle.len().max(4 * BLOCK);
            }
        }
        found
    }
}

impl Pass<'_> {
    /// The candidate at `pos` differs from the needle at or shortly after its position `hint`.
    #[inline(never)]
    fn log_failure<W: Wssm, M: Mode>(&mut self, w: W, pos: usize, hint: usize) {
        let len = self.needle.len();
        let agreed = agreement::<W, M>(w, M::after(self.needle, hint), M::after(self.haystack, pos + hint));
        self.failures.push(M::offset(self.haystack.len(), pos, len), M::offset(len, hint + agreed, 1));
    }
}

/// The `candidates` from `base` on at which the whole needle is equal.
#[cfg_attr(optimised, inline(always))]
fn compare_whole<W: Wssm, M: Mode>(
    w: W,
    needle: &[u8],
    haystack: &[u8],
    base: usize,
    mut candidates: u64,
) -> u64 {
    let mut found = 0;
    while candidates != 0 {
        let lane = candidates.trailing_zeros() as usize;
        found |= u64::from(equal::<W, M>(w, needle, M::span(haystack, base + lane, needle.len()))) << lane;
        candidates &= candidates - 1;
    }
    found
}

/// Drops the occurrences that overlap an earlier match.
#[cfg_attr(optimised, inline(always))]
fn thin(mut occurrences: u64, needle_len: usize) -> u64 {
    let (beyond_match, mut matches) = (!low_bits(needle_len), 0);
    while occurrences != 0 {
        operations::count(1);
        matches |= occurrences & occurrences.wrapping_neg();
        occurrences &= beyond_match << occurrences.trailing_zeros();
    }
    matches
}
