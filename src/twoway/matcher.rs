//! The matcher: one loop that queues blocks of candidates and has [`confirm`](super::confirm) reduce
//! each to its matches.

use super::absent::Alphabet;
use super::confirm::Pass;
use super::factorisation::Factorisation;
use super::gram_set::GramSet;
use super::grams::Schedule;
use super::plan::{Options, Plan, factorise};
use super::probes::Probes;
use crate::steps;
use crate::word::low_bits;
use crate::wssm::dispatch::Task;
use crate::wssm::hits::Hits;
use crate::wssm::mode::{Mode, Reading, with_mode};
use crate::wssm::sift::Sieve;
use crate::wssm::{BLOCK, Wssm};

/// The furthest that a search goes beyond a match that it has not yet reported.
const LONGEST_LOOKAHEAD: usize = 512 << 10;

/// With hits closer together than this, every block is queued without a branch.
const DENSE_GAP: usize = 1024;

/// Which matches the caller will ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wanted {
    First,
    Apart,
    Overlapping,
}

/// A search in progress. Every call must be given the same needle, which is not empty, and text.
#[derive(Clone, Debug)]
pub(super) struct Search {
    pub(super) hits: Hits,
    /// Every earlier step has been decided.
    pub(super) step: usize,
    /// A step, and how much of the needle is known to match there. A skip to any other step voids it.
    pub(super) memory: (usize, usize),
    factorisation: Option<Factorisation>,
    pub(super) options: Options,
    reverse: bool,
    pub(super) wanted: Wanted,

    pub(super) probes: Probes,
    pub(super) alphabet: Option<Alphabet>,
    grams: Schedule,
    /// A running mean of the distance between blocks with candidates.
    gap: usize,
    /// The step at which the first match was reported, from which the lookahead grows.
    first_match: Option<usize>,
    /// Whether the text is one of many, all searched to their ends.
    streaming: bool,
}

/// [`Search::run`] on a backend chosen at run time.
struct Refill<'a, M>(&'a mut Search, &'a [u8], &'a [u8], &'a mut Option<GramSet>, M);

impl<M: Mode> Task for Refill<'_, M> {
    type Output = (usize, u64);

    #[inline(always)]
    fn run<W: Wssm>(self, w: W) -> (usize, u64) {
        self.0.run::<W, M>(w, self.1, self.2, self.3)
    }
}

impl Search {
    #[inline]
    pub(super) fn new(plan: &Plan, needle: &[u8], step: usize, wanted: Wanted) -> Search {
        Search {
            hits: Hits::EMPTY,
            step,
            memory: (0, 0),
            factorisation: plan.factorisation,
            options: plan.options,
            reverse: plan.reverse,
            wanted,
            probes: Probes::new(&plan.seeds, needle.len(), step),
            alphabet: None,
            grams: Schedule::new(needle.len(), step),
            gap: 2 * DENSE_GAP,
            first_match: None,
            streaming: false,
        }
    }

    /// Leaves a text of `len` bytes for the stream's next, keeping what has been learned.
    #[cfg(feature = "alloc")]
    pub(super) fn end_text(&mut self, len: usize) {
        (self.step, self.memory, self.streaming) = (0, (0, 0), true);
        self.first_match = self.first_match.map(|_| 0);
        self.hits.mark_end(1);
        self.probes.end_text(len);
        self.grams.end_text(len);
    }

    /// The base and mask of a queued block of matches. An empty mask follows the last one.
    #[inline(always)]
    pub(super) fn queued(&self, index: usize) -> (usize, u64) {
        self.hits.get(index)
    }

    /// Replaces the queue with the next blocks of matches, and returns the first.
    #[inline(never)]
    pub(super) fn refill(
        &mut self,
        needle: &[u8],
        text: &[u8],
        gram_set: &mut Option<GramSet>,
    ) -> (usize, u64) {
        let Options { engine, fold, .. } = self.options;
        with_mode!(self.reverse, fold, M => engine.run(Refill::<M>(self, needle, text, gram_set, Reading)))
    }

    /// [`refill`](Self::refill) on a given backend.
    #[inline(always)]
    pub(super) fn run<W: Wssm, M: Mode>(
        &mut self,
        w: W,
        needle: &[u8],
        text: &[u8],
        gram_set: &mut Option<GramSet>,
    ) -> (usize, u64) {
        if self.step + needle.len() > text.len() {
            return (0, 0);
        }
        let factorisation = if needle.len() <= W::ALPHA {
            Factorisation::UNUSED
        } else {
            *self.factorisation.get_or_insert_with(|| factorise(needle, self.reverse, self.options))
        };
        let pass = Pass::new::<M>(w, needle, text, factorisation, self);
        if gram_set.is_none() && self.first_match.is_some() {
            self.grams.warm_up(self.step);
        }
        let (mut end, mut matched) = (pass.positions, 0);
        while self.step < end && !Hits::is_full(matched) {
            steps::add(1);
            let (queued, sifted) = if self.options.prefilter {
                self.queue_by_probes::<W, M>(&pass, gram_set, matched, end)
            } else {
                self.queue_by_anchor::<W, M>(&pass, matched, end)
            };
            let first_in_pass = matched == 0;
            if queued > matched {
                matched = w.outlined(
                    #[inline(always)]
                    || self.confirm::<W, M>(&pass, matched..queued, sifted),
                );
            }
            self.step = self.step.max(sifted);
            if first_in_pass && matched > 0 {
                end = end.min(self.step + self.lookahead(gram_set.as_ref()));
                self.first_match.get_or_insert(self.step);
            }
        }
        self.hits.mark_end(matched);
        self.hits.get(0)
    }

    /// How far to search beyond a match, so that several share the cost of a pass. It takes no longer
    /// than the work already done, so a caller who stops early loses at most a factor of two.
    #[inline(always)]
    fn lookahead(&self, gram_set: Option<&GramSet>) -> usize {
        if self.wanted == Wanted::First {
            return 0;
        }
        if self.streaming {
            return LONGEST_LOOKAHEAD;
        }
        let iterated = self.first_match.map_or(0, |first| self.step - first);
        LONGEST_LOOKAHEAD.min(iterated.max(gram_set.map_or(0, |set| 2 * set.lookups_worth())))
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
        let mask = pass.w.outlined(
            #[inline(always)]
            || {
                while base < end {
                    let (at, width) = pass.block::<M>(base);
                    base += BLOCK;
                    match pass.anchors::<M>(at, low_bits(width)) {
                        0 => {}
                        mask => return mask,
                    }
                }
                0
            },
        );
        self.hits.push(&mut len, base - BLOCK, mask);
        (len, base)
    }

    /// Like [`queue_by_anchor`](Self::queue_by_anchor), for the blocks that pass the cheap tests.
    #[inline(always)]
    fn queue_by_probes<W: Wssm, M: Mode>(
        &mut self,
        pass: &Pass<W>,
        gram_set: &mut Option<GramSet>,
        len: usize,
        end: usize,
    ) -> (usize, usize) {
        let &Pass { w, needle, text, .. } = pass;
        // Narrower vectors take more instructions to queue a block.
        let dense_gap = if W::LANES < BLOCK { DENSE_GAP / 2 } else { DENSE_GAP };
        let (end, patience) = if self.step >= self.grams.resume_at {
            // On 64-byte vectors, loads that cross cache lines halve a probe's speed.
            let probe_cost = self.probes.offsets().len() * (BLOCK / W::LANES).div_ceil(2);
            let steps = w.outlined(
                #[inline(always)]
                || self.grams.skip::<W, M>(w, gram_set, probe_cost, (needle, text), self.step..end),
            );
            self.step = steps.start;
            (steps.end.min(pass.positions), steps.len())
        } else {
            let matches_abound = self.gap < DENSE_GAP / 2 && needle.len() <= 4;
            if matches_abound && self.probes.offsets().len() < needle.len() {
                self.probes.complete(needle.len(), self.step);
            }
            if self.step >= self.probes.review_at {
                // Among frequent candidates, a trial costs more than one of a few probes does.
                self.probes
                    .review(self.step, self.gap < 3 * DENSE_GAP / 2 && self.probes.offsets().len() <= 4);
            }
            (end.min(self.probes.review_at).min(self.grams.resume_at), self.patience())
        };
        let (probes, dense) = (self.probes.offsets(), self.gap < dense_gap && patience >= DENSE_GAP);
        let mut sieve =
            Sieve { probes, needle, text, step: self.step, end, patience, dense, hits: &mut self.hits, len };
        sieve.run::<W, M>(w);
        let (queued, sifted) = (sieve.len, sieve.step);
        if gram_set.is_none() && (queued > len || sifted - self.step > self.gap) {
            let gap = (sifted - self.step).min(1 << 20) as u32 / (queued - len).max(1) as u32;
            self.gap = (self.gap + (gap as usize).min(4 * DENSE_GAP)) / 2;
        }
        (queued, sifted)
    }

    /// How far to sift beyond a candidate before confirming it: not far while probes are being learned,
    /// or while it may well be the only match wanted.
    #[inline(always)]
    fn patience(&self) -> usize {
        let patience = match self.first_match {
            _ if self.streaming && self.probes.changed_at == 0 => usize::MAX,
            Some(first) => self.step - first.max(self.probes.changed_at).min(self.step),
            None if !self.probes.attentive(self.step) => self.step.saturating_sub(self.probes.changed_at) / 4,
            None => self.probes.last_failure.saturating_sub(self.probes.changed_at) / 4,
        };
        patience.min(LONGEST_LOOKAHEAD / 8)
    }
}
