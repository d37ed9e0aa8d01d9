//! Fits the filter to the text, from the false candidates that a search meets.
//!
//! A search adds each lookup that would have paid for itself. Once it has gone some way, it makes a *trial*: it starts
//! again from the cheapest test that might do, and returns to the full filter if that passes too much.

use super::teddy::{LOOKUPS, Lookups, Teddy};
use super::{Filter, ones};

/// The false candidates that a review looks at.
const SAMPLE: usize = 16;

/// A trial takes as long as searching 10 KiB, so the first waits. One follows each period, since a text may change.
const FIRST_TRIAL: usize = 64 << 10;
const TRIAL_PERIOD: usize = 1 << 20;

/// A trial is given up at once if its false candidates cost this many times what the full filter does.
const FLOOD: f32 = 4.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Stage {
    #[default]
    Unstarted,
    /// The full filter with its careful guess, and what has been added.
    Careful,
    /// The coarse filter, or the full one, with the lean guess and what has been added.
    Coarse,
    Full,
}

#[derive(Clone, Debug, Default)]
pub(in crate::dictionary) struct Learner {
    stage: Stage,
    next_trial: usize,
    added: Lookups,
    /// The latest false candidates, in a ring.
    sample: [usize; SAMPLE],
    /// The false candidates from the position `counted_from` on.
    misses: usize,
    counted_from: usize,
    /// The reviews in a row that changed nothing. Each doubles the wait for the next.
    idle_reviews: u32,
}

impl Learner {
    /// Takes note of a candidate, without a branch. A match may stay in the sample, where it sways nothing.
    #[inline(always)]
    pub(in crate::dictionary) fn note(&mut self, position: usize, is_miss: bool) {
        self.sample[self.misses % SAMPLE] = position;
        self.misses += usize::from(is_miss);
    }

    /// Learns from the text before `position`. Returns whether a trial begins, which should take small steps.
    #[inline(always)]
    pub(in crate::dictionary) fn update(&mut self, full: &Filter, text: &[u8], position: usize) -> bool {
        if self.stage == Stage::Unstarted {
            self.begin(Stage::Careful, position, position + FIRST_TRIAL);
        }
        let is_trial_due = position >= self.next_trial;
        if is_trial_due {
            let stage = if full.coarse.is_some() { Stage::Coarse } else { Stage::Full };
            self.begin(stage, position, position + TRIAL_PERIOD);
        } else if self.misses >= SAMPLE << self.idle_reviews {
            self.review(full, text, position);
        }
        is_trial_due
    }

    /// The filter to use now, and the lookups for its Teddy.
    #[inline(always)]
    pub(in crate::dictionary) fn choice<'f>(&self, full: &'f Filter) -> (&'f Filter, Lookups) {
        let filter = full.coarse.as_deref().filter(|_| self.stage == Stage::Coarse).unwrap_or(full);
        let lookups = match (&filter.teddy, self.stage) {
            (None, _) => 0,
            (Some(teddy), Stage::Careful) => teddy.careful_guess | self.added,
            (Some(teddy), _) => teddy.lean_guess | self.added,
        };
        (filter, lookups)
    }

    #[inline(always)]
    fn begin(&mut self, stage: Stage, position: usize, next_trial: usize) {
        self.stage = stage;
        self.next_trial = next_trial;
        self.added = 0;
        self.misses = 0;
        self.counted_from = position;
        // A review takes as long as forty candidates, and a careful guess seldom needs one.
        self.idle_reviews = if stage == Stage::Careful { 4 } else { 0 };
    }

    #[cold]
    fn review(&mut self, full: &Filter, text: &[u8], position: usize) {
        let miss_rate = self.misses as f32 / (position - self.counted_from) as f32;
        self.misses = 0;
        self.counted_from = position;
        let (filter, lookups) = self.choice(full);
        let Some(teddy) = &filter.teddy else { return };
        let miss_cost = miss_rate * teddy.candidate_cost;
        if miss_cost <= teddy.lookup_cost {
            return;
        }
        if self.stage != Stage::Careful && miss_cost > FLOOD * full.cost_without_matches {
            return self.begin(Stage::Careful, position, self.next_trial);
        }
        let (best, rejected) = self.best_lookup(teddy, lookups, text);
        let saving = miss_cost * rejected as f32 / SAMPLE as f32;
        let pays = rejected > 1 && saving > teddy.lookup_cost;
        let least_cost = teddy.scan_cost(lookups) + if pays { teddy.lookup_cost } else { miss_cost };
        if self.stage == Stage::Coarse && least_cost > full.coarse_budget() {
            self.begin(Stage::Full, position, self.next_trial);
        } else if pays {
            self.added |= 1 << best;
            self.idle_reviews = 0;
        } else {
            self.idle_reviews = (self.idle_reviews + 1).min(10);
        }
    }

    /// The further lookup that rejects most of the sample, and how many it rejects.
    fn best_lookup(&self, teddy: &Teddy, lookups: Lookups, text: &[u8]) -> (usize, usize) {
        let mut rejected = [0; LOOKUPS];
        for window in self.sample.iter().filter_map(|&miss| text[miss..].first_chunk()) {
            for lookup in ones(teddy.rejecting(lookups, window)) {
                rejected[lookup] += 1;
            }
        }
        // Of equals, the last in this order is taken: low halves cost less.
        rejected.into_iter().enumerate().rev().max_by_key(|&(_, count)| count).unwrap_or_default()
    }
}
