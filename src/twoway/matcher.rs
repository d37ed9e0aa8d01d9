//! The matcher: one loop that queues blocks of candidates and then reduces each to its matches.
//!
//! Lemma 3.4 (short needles) is [`Search::confirm_short`]. Lemmas 3.5 and 3.6 (long needles) are
//! [`Search::confirm_long`], with [`Search::extend_run`] for short periods.

use core::hint::select_unpredictable;
use core::ops::Range;

use super::absent::Alphabet;
use super::factorisation::Factorisation;
use super::grams::{self, Schedule};
use super::plan::{Options, Plan, factorise};
use super::probes::Probes;
use crate::steps;
use crate::word::blocks::comb;
use crate::word::low_bits;
use crate::wssm::compare::agreement;
use crate::wssm::dispatch::Task;
use crate::wssm::hits::Hits;
use crate::wssm::mode::{Mode, Reading, with_mode};
use crate::wssm::sift::Sieve;
use crate::wssm::{BLOCK, Wssm};

/// The furthest that an iterator searches beyond a match that it has not yet yielded.
const LONGEST_LOOKAHEAD: usize = 256 << 10;

/// With hits closer together than this, sifting goes on through them.
const DENSE_GAP: usize = 2048;

/// A search in progress. Every call must be given the same needle, which is not empty, and text.
#[derive(Clone, Debug)]
pub(super) struct Search {
    /// The matches still to be yielded: those of one block, then the queue from `next_hit` on.
    mask: u64,
    base: usize,
    next_hit: usize,
    hits: Hits,

    /// Every earlier step has been decided.
    step: usize,
    /// A step, and how much of the needle is known to match there. A skip to any other step voids it.
    memory: (usize, usize),
    factorisation: Option<Factorisation>,
    options: Options,
    reverse: bool,
    overlapping: bool,

    probes: Probes,
    grams: Schedule,
    alphabet: Option<Alphabet>,
    /// A running mean of the distance between blocks with candidates.
    gap: usize,
    /// The step of the first match, from which the lookahead grows.
    first_match: Option<usize>,
}

/// What one pass knows about needle and text.
struct Pass<'a, W: Wssm> {
    w: W,
    needle: &'a [u8],
    text: &'a [u8],
    positions: usize,
    factorisation: Factorisation,
    /// What WSSM looks for: a short needle, or the start of a long one's right half.
    anchor: &'a [u8],
    /// The text, shifted so that the anchor of each position starts at that position.
    anchor_text: &'a [u8],
    prepared: W::Prepared,
    /// Whether matches of a short needle must be checked for overlaps.
    thinned: bool,
}

impl<W: Wssm> Pass<'_, W> {
    /// The first position in memory of the block at `base`, and its number of positions.
    #[inline(always)]
    fn block<M: Mode>(&self, base: usize) -> (usize, usize) {
        let width = BLOCK.min(self.positions - base);
        (M::offset(self.positions, base, width), width)
    }

    #[inline(always)]
    fn anchors<M: Mode>(&self, at: usize, live: u64) -> u64 {
        self.w.starts::<M>(&self.prepared, self.anchor, self.anchor_text, at, live)
    }

    /// The first step of `steps` at which needle and `window` differ, or its end.
    #[inline(always)]
    fn compare<M: Mode>(&self, window: &[u8], steps: Range<usize>) -> usize {
        let part = M::span(self.needle, steps.start, steps.end - steps.start);
        steps.start + agreement::<W, M>(self.w, part, M::after(window, steps.start))
    }
}

/// [`Search::run`] on a backend chosen at run time.
struct Refill<'a, M>(&'a mut Search, &'a [u8], &'a [u8], M);

impl<M: Mode> Task for Refill<'_, M> {
    type Output = ();

    #[inline(always)]
    fn run<W: Wssm>(self, w: W) {
        self.0.run::<W, M>(w, self.1, self.2);
    }
}

impl Search {
    #[inline]
    pub(super) fn new(plan: &Plan, needle: &[u8], step: usize, overlapping: bool) -> Search {
        Search {
            mask: 0,
            base: 0,
            next_hit: 0,
            hits: Hits::EMPTY,
            step,
            memory: (0, 0),
            factorisation: plan.factorisation,
            options: plan.options,
            reverse: plan.reverse,
            overlapping,
            probes: Probes::new(plan.seeds, needle.len(), step),
            grams: Schedule::new(needle.len(), step),
            alphabet: None,
            gap: DENSE_GAP,
            first_match: None,
        }
    }

    /// The next queued match. Moving on to another block takes no branch, which would be mispredicted.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<usize> {
        if self.mask == 0 {
            return None;
        }
        let found = self.base + self.mask.trailing_zeros() as usize;
        let rest = self.mask & (self.mask - 1);
        let (next_base, next_mask) = self.hits.get(self.next_hit);
        self.base = select_unpredictable(rest == 0, next_base, self.base);
        self.mask = select_unpredictable(rest == 0, next_mask, rest);
        self.next_hit += usize::from(rest == 0);
        Some(found)
    }

    /// Discards the queued matches and returns their number.
    pub(super) fn drain(&mut self) -> usize {
        let mut count = 0;
        while self.mask != 0 {
            count += self.mask.count_ones() as usize;
            self.mask = self.hits.get(self.next_hit).1;
            self.next_hit += 1;
        }
        count
    }

    /// Searches on with an empty queue, and returns the next match. Those after it may be queued.
    #[inline(never)]
    pub(super) fn refill(&mut self, needle: &[u8], text: &[u8]) -> Option<usize> {
        if self.step + needle.len() > text.len() {
            return None;
        }
        let Options { engine, fold, .. } = self.options;
        with_mode!(self.reverse, fold, M => engine.run(Refill::<M>(self, needle, text, Reading)));
        self.pop()
    }

    #[cfg(test)]
    pub(super) fn refill_on<W: Wssm, M: Mode>(&mut self, w: W, needle: &[u8], text: &[u8]) -> Option<usize> {
        if self.step + needle.len() <= text.len() {
            self.run::<W, M>(w, needle, text);
        }
        self.pop()
    }

    #[inline(always)]
    fn prepare<'a, W: Wssm, M: Mode>(&mut self, w: W, needle: &'a [u8], text: &'a [u8]) -> Pass<'a, W> {
        let len = needle.len();
        let factorisation = if len <= W::ALPHA {
            Factorisation { cut: 0, shift: 1, overlap: 0 }
        } else {
            *self.factorisation.get_or_insert_with(|| factorise(needle, self.reverse, self.options))
        };
        let anchor_len = W::ALPHA.min(len - factorisation.cut);
        let anchor_offset = M::offset(len, factorisation.cut, anchor_len);
        let anchor = &needle[anchor_offset..][..anchor_len];
        let (first, last) = (M::fold(needle[0]), M::fold(needle[len - 1]));
        let may_overlap = len <= W::ALPHA
            && (1..len)
                .any(|shift| M::fold(needle[shift]) == first && M::fold(needle[len - 1 - shift]) == last);
        Pass {
            w,
            needle,
            text,
            positions: text.len() - len + 1,
            factorisation,
            anchor,
            anchor_text: &text[anchor_offset..],
            prepared: w.prepare::<M>(anchor, text.len() - self.step),
            thinned: may_overlap && !self.overlapping,
        }
    }

    /// Fills the queue with at least one match, unless none is left.
    #[inline(always)]
    fn run<W: Wssm, M: Mode>(&mut self, w: W, needle: &[u8], text: &[u8]) {
        let pass = self.prepare::<W, M>(w, needle, text);
        let mut gram_set = None;
        self.grams.warm_up(self.step);
        // An iterator that has been advanced will probably go on, and batches share the cost of a pass.
        let lookahead = self.first_match.map_or(0, |first| LONGEST_LOOKAHEAD.min(self.step - first));
        let (mut end, mut matched) = (pass.positions, 0);
        while self.step < end && !Hits::is_full(matched) {
            steps::add(1);
            let (queued, reached) = if self.options.prefilter {
                self.queue_by_probes::<W, M>(&pass, &mut gram_set, matched, end)
            } else {
                self.queue_by_anchor::<W, M>(&pass, matched, end)
            };
            let earlier = matched;
            self.confirm::<W, M>(&pass, &mut matched, queued);
            self.step = self.step.max(reached);
            if earlier == 0 && matched > 0 {
                end = end.min(self.step + lookahead);
                self.first_match.get_or_insert(self.step);
            }
        }
        self.hits.mark_end(matched);
        (self.base, self.mask) = self.hits.get(0);
        self.next_hit = 1;
    }

    /// The paper's anchor step: queues, after `len` others, the next block in which the anchor occurs.
    /// Returns the queue's length and the step reached.
    #[inline(always)]
    fn queue_by_anchor<W: Wssm, M: Mode>(
        &mut self,
        pass: &Pass<W>,
        mut len: usize,
        end: usize,
    ) -> (usize, usize) {
        let mut base = self.step;
        while base < end {
            let (at, width) = pass.block::<M>(base);
            let mask = pass.anchors::<M>(at, low_bits(width));
            base += BLOCK;
            if mask != 0 {
                self.hits.push(&mut len, base - BLOCK, mask);
                break;
            }
        }
        (len, base)
    }

    /// Like [`queue_by_anchor`](Self::queue_by_anchor), for the blocks that pass the cheap tests.
    #[inline(always)]
    fn queue_by_probes<W: Wssm, M: Mode>(
        &mut self,
        pass: &Pass<W>,
        gram_set: &mut Option<grams::GramSet>,
        len: usize,
        end: usize,
    ) -> (usize, usize) {
        let &Pass { w, needle, text, .. } = pass;
        let mut dense = self.gap < DENSE_GAP;
        let steps = if self.step >= self.grams.resume_at {
            let probe_cost = self.probes.offsets().len() * (BLOCK / W::LANES).div_ceil(2);
            let steps =
                grams::skip::<W, M>(w, &mut self.grams, gram_set, probe_cost, (needle, text), self.step..end);
            self.step = steps.start;
            dense = true;
            steps.start..steps.end.min(pass.positions)
        } else {
            if self.step >= self.probes.review_at {
                self.probes.review(self.step);
            }
            if self.gap < DENSE_GAP / 4 && needle.len() <= 4 && self.probes.offsets().len() < needle.len() {
                self.probes.complete(needle.len());
            }
            let reach = if dense { self.step + 4 * DENSE_GAP.min(self.step / 4 + 128) } else { end };
            self.step..end.min(reach).min(self.probes.review_at).min(self.grams.resume_at)
        };
        self.probes.changed = false;
        let mut sieve =
            Sieve { probes: self.probes.offsets(), needle, text, dense, hits: &mut self.hits, len };
        let reached = sieve.run::<W, M>(w, steps.clone());
        let queued = sieve.len;
        if gram_set.is_none() {
            let gap = (reached - steps.start) / (queued - len).max(1);
            self.gap = (self.gap + gap.min(4 * DENSE_GAP)) / 2;
        }
        (queued, reached)
    }

    /// Reduces the blocks from `matched` to `queued` to their matches, in place and in step order.
    #[inline(always)]
    fn confirm<W: Wssm, M: Mode>(&mut self, pass: &Pass<W>, matched: &mut usize, queued: usize) {
        let probed = self.options.prefilter;
        let exact = !probed || self.probes.offsets().len() == pass.needle.len();
        for index in *matched..queued {
            steps::add(1);
            let (base, mask) = self.hits.get(index);
            let (at, width) = pass.block::<M>(base);
            let decided = self.step.saturating_sub(base);
            if decided >= width {
                continue;
            }
            let live = mask & M::lanes_after(width, decided);
            let matches = if pass.needle.len() <= W::ALPHA {
                let found = if exact { live } else { self.anchor_and_learn::<W, M>(pass, at, live) };
                self.confirm_short(pass, base, M::in_step_order(found, width))
            } else {
                // Two candidates are compared sooner than anchored, and still take constant time.
                let anchored = if probed && live.count_ones() > 2 {
                    self.anchor_and_learn::<W, M>(pass, at, live)
                } else {
                    live
                };
                self.confirm_long::<W, M>(pass, base, M::in_step_order(anchored, width))
            };
            self.step = self.step.max(base + width);
            self.hits.push(matched, base, matches);
        }
    }

    /// WSSM on the probes' survivors. One of those that it rejects teaches the probes.
    #[inline(always)]
    fn anchor_and_learn<W: Wssm, M: Mode>(&mut self, pass: &Pass<W>, at: usize, live: u64) -> u64 {
        let found = pass.anchors::<M>(at, live);
        if found != live {
            let start = at + (live ^ found).trailing_zeros() as usize;
            let window = &pass.text[start..][..pass.needle.len()];
            if self.probes.note_failure::<M>(M::offset(pass.positions, start, 1), pass.needle, window) {
                let cut = pass.factorisation.cut;
                let witness = pass.compare::<M>(window, cut..cut + pass.anchor.len());
                self.probes.propose(M::offset(pass.needle.len(), witness, 1));
            }
        }
        found
    }

    /// WSSM has found a short needle's occurrences. Drops those that overlap an earlier match.
    #[inline(always)]
    fn confirm_short<W: Wssm>(&mut self, pass: &Pass<W>, base: usize, mut occurrences: u64) -> u64 {
        if !pass.thinned {
            return occurrences;
        }
        let (covered, mut matches) = (low_bits(pass.needle.len()), 0);
        while occurrences != 0 {
            steps::add(1);
            let lane = occurrences.trailing_zeros();
            matches |= 1 << lane;
            occurrences &= !(covered << lane);
            self.step = base + lane as usize + pass.needle.len();
        }
        matches
    }

    /// Two-way on the candidates of one block: the right half, then the left, then a safe shift.
    #[inline(always)]
    fn confirm_long<W: Wssm, M: Mode>(&mut self, pass: &Pass<W>, base: usize, mut candidates: u64) -> u64 {
        let (len, Factorisation { cut, shift, overlap }) = (pass.needle.len(), pass.factorisation);
        let mut matches = 0;
        while candidates != 0 {
            let lane = candidates.trailing_zeros() as usize;
            let step = base + lane;
            let window = M::span(pass.text, step, len);
            let known = if self.memory.0 == step { self.memory.1 } else { 0 };
            let right = pass.compare::<M>(window, cut.max(known)..len);
            if right < len {
                self.step = step + right - cut + 1;
                self.after_mismatch::<W, M>(pass, step, window, right);
            } else {
                let left = pass.compare::<M>(window, cut.min(known)..cut);
                self.step = step + shift;
                self.memory = (self.step, overlap);
                if left < cut {
                    self.after_mismatch::<W, M>(pass, step, window, left);
                } else if !self.overlapping {
                    matches |= 1 << lane;
                    self.step = step + len;
                } else if overlap > 0 && lane + shift < BLOCK {
                    matches |= self.extend_run::<W, M>(pass, step, BLOCK - 1 - lane) << lane;
                } else {
                    matches |= 1 << lane;
                }
            }
            candidates &= !low_bits(self.step - base);
        }
        matches
    }

    /// After a match at `step`, the matches among the next `room` steps follow from how long the text
    /// keeps the period. Returns them all as a mask.
    #[inline(always)]
    fn extend_run<W: Wssm, M: Mode>(&mut self, pass: &Pass<W>, step: usize, room: usize) -> u64 {
        let Factorisation { shift: period, overlap, .. } = pass.factorisation;
        let following = M::span(pass.text, step + pass.needle.len(), room.min(pass.positions - 1 - step));
        let run = agreement::<W, M>(pass.w, following, M::after(pass.text, step + overlap));
        let matches = comb(period) & low_bits(run + 1);
        self.step = step + matches.ilog2() as usize + period;
        self.memory = (self.step, overlap);
        matches
    }

    /// Learns from a long needle's mismatch, and skips the following windows while they cannot match.
    #[inline(always)]
    fn after_mismatch<W: Wssm, M: Mode>(
        &mut self,
        pass: &Pass<W>,
        step: usize,
        window: &[u8],
        mismatch: usize,
    ) {
        if !self.options.prefilter {
            return;
        }
        let len = pass.needle.len();
        if self.probes.note_failure::<M>(step, pass.needle, window) {
            self.probes.propose(M::offset(len, mismatch, 1));
        }
        // One period holds all the needle's bytes. Reading them one by one waits until it is repaid.
        let period = len - pass.factorisation.overlap;
        if self.alphabet.is_none() && self.step / W::ALPHA >= period {
            self.alphabet = Some(Alphabet::of::<M>(&pass.needle[..period]));
        }
        if let Some(alphabet) = &self.alphabet {
            self.step = alphabet.skip::<M>(pass.text, len, self.step);
        }
    }
}
