//! Chooses the buckets and the first lookups of a Teddy filter, by estimating their cost.

use alloc::vec::Vec;

use super::buckets::{Bucket, Clusters};
use super::frequencies::Frequencies;
use super::teddy::{LOOKUPS, Lookups, Teddy, ascii_lookups};
use super::{BUCKETS, MOST_TABLES, REACH, ones};

/// The cycles for each position, with vectors of 32 bytes: for a table, and in it for a lookup of ASCII's low nibble,
/// of any byte's low nibble, and of a high nibble.
const TABLE_COST: f32 = 0.04;
const ASCII_COST: f32 = 0.03;
const LOW_COST: f32 = 0.036;
const HIGH_COST: f32 = 0.042;

/// The cycles that a false candidate takes in a search for the first match, where it ends a loop unforeseen.
const SURPRISE_COST: f32 = 50.0;

/// The lean guess takes candidates to cost this share of what they do, since a search can add lookups but not
/// drop them.
const LEAN_SHARE: f32 = 0.15;

/// The share of the text that has such nibbles, raised to the power 7/8. Neighbouring bytes of real text depend on
/// each other, so each says less than its share suggests.
fn softened_share(frequencies: &Frequencies, lows: u16, highs: u16) -> f32 {
    if lows == u16::MAX && highs == u16::MAX {
        return 1.0;
    }
    let share = frequencies.of_nibbles(lows, highs);
    share / share.sqrt().sqrt().sqrt()
}

/// The share of positions that patterns with a bucket each pass under all lookups.
fn match_rate(singles: &[Bucket], frequencies: &Frequencies) -> f32 {
    let rate = |bucket: &Bucket| {
        let at = |offset: usize| softened_share(frequencies, bucket.lows[offset], bucket.highs[offset]);
        (0..REACH).map(at).product::<f32>()
    };
    singles.iter().map(rate).sum()
}

/// The shares of the text that a bucket passes at one offset, by the nibbles that are looked up there.
#[derive(Clone, Copy)]
struct Shares {
    low: f32,
    high: f32,
    both: f32,
}

impl Shares {
    fn new(frequencies: &Frequencies, lows: u16, highs: u16, is_ascii: bool) -> Shares {
        let softened = |lows, highs| softened_share(frequencies, lows, highs);
        Shares {
            low: softened(lows, if is_ascii { 0x00FF } else { u16::MAX }),
            high: softened(u16::MAX, highs),
            both: softened(lows, highs),
        }
    }
}

/// A bucket's rate under the lookups that have been chosen so far.
struct Estimate {
    rate: f32,
    /// What each further lookup would multiply the rate by.
    factors: [f32; LOOKUPS],
    shares: [Shares; REACH],
}

impl Estimate {
    fn new(frequencies: &Frequencies, bucket: &Bucket, ascii: Lookups) -> Estimate {
        let shares: [Shares; REACH] = core::array::from_fn(|offset| {
            Shares::new(frequencies, bucket.lows[offset], bucket.highs[offset], ascii >> offset & 1 == 1)
        });
        let factor =
            |lookup: usize| if lookup < REACH { shares[lookup].low } else { shares[lookup - REACH].high };
        Estimate { rate: 1.0, factors: core::array::from_fn(factor), shares }
    }

    fn apply(&mut self, lookup: usize) {
        self.rate *= self.factors[lookup];
        let other_nibble = (lookup + REACH) % LOOKUPS;
        self.factors[other_nibble] = self.shares[lookup % REACH].both / self.factors[lookup];
    }
}

/// Chooses lookups one by one, each time the one that saves most.
struct Greedy {
    estimates: Vec<Estimate>,
    /// The cycles that each lookup takes for a position.
    costs: [f32; LOOKUPS],
}

impl Greedy {
    fn new(buckets: &[Bucket], frequencies: &Frequencies, scale: f32) -> Greedy {
        let ascii = ascii_lookups(buckets);
        let cost_of = |lookup: usize| match lookup {
            REACH.. => scale * HIGH_COST,
            _ if ascii >> lookup & 1 == 1 => scale * ASCII_COST,
            _ => scale * LOW_COST,
        };
        let estimates = buckets.iter().map(|bucket| Estimate::new(frequencies, bucket, ascii)).collect();
        Greedy { estimates, costs: core::array::from_fn(cost_of) }
    }

    /// Adds lookups for as long as one saves more than it costs, and returns them.
    fn choose(&mut self, candidate_cost: f32) -> Lookups {
        let mut chosen: Lookups = 0;
        loop {
            let saving = |lookup: usize| {
                let rejected =
                    self.estimates.iter().map(|estimate| estimate.rate * (1.0 - estimate.factors[lookup]));
                candidate_cost * rejected.sum::<f32>() - self.costs[lookup]
            };
            // Of equals, the last in this order is taken.
            let unused = (0..LOOKUPS).rev().filter(|lookup| chosen >> lookup & 1 == 0);
            let best = unused.map(|lookup| (lookup, saving(lookup))).max_by(|(_, a), (_, b)| a.total_cmp(b));
            let Some((lookup, _)) = best.filter(|&(_, saving)| saving > 0.0) else { return chosen };
            self.estimates.iter_mut().for_each(|estimate| estimate.apply(lookup));
            chosen |= 1 << lookup;
        }
    }
}

/// What the cost of a filter depends on.
pub(super) struct Conditions {
    /// The bytes of any text in the patterns' script, and of one that the patterns are a sample of.
    pub(super) general: Frequencies,
    pub(super) frequencies: Frequencies,
    pub(super) lanes: usize,
    /// The cycles that an iterator takes for a candidate.
    pub(super) candidate_cost: f32,
}

impl Conditions {
    /// The cheapest buckets for patterns that have a bucket each in `singles`, if they cost less than `to_beat`.
    /// The cost leaves out true matches.
    pub(super) fn best_buckets(&self, singles: &[Bucket], to_beat: f32) -> Option<(Vec<Bucket>, f32)> {
        let scale = self.scale(&singles[..1]);
        let affordable = (to_beat / (scale * (TABLE_COST + 2.0 * ASCII_COST))) as usize;
        let most_tables = singles.len().div_ceil(BUCKETS).min(MOST_TABLES).min(affordable);
        if most_tables == 0 {
            return None;
        }
        let mut clusters = Clusters::new(singles, &self.frequencies, most_tables * BUCKETS);
        let match_rate = match_rate(singles, &self.frequencies);
        let choices = (1..=most_tables).rev().map(|tables| {
            clusters.reduce_to(tables * BUCKETS);
            let buckets = clusters.buckets();
            let cost = self.cost(&buckets, &self.frequencies, match_rate);
            (buckets, cost)
        });
        choices.filter(|&(_, cost)| cost < to_beat).min_by(|(_, a), (_, b)| a.total_cmp(b))
    }

    /// The buckets of one table, if that would cost less than `to_beat` on a text that is unlike the patterns.
    pub(super) fn coarse_buckets(&self, singles: &[Bucket], to_beat: f32) -> Option<Vec<Bucket>> {
        let buckets = Clusters::new(singles, &self.general, BUCKETS).buckets();
        let cost = self.cost(&buckets, &self.general, match_rate(singles, &self.general));
        (cost < to_beat).then_some(buckets)
    }

    /// The cycles for each position of the best lookups for `buckets`, false candidates included.
    fn cost(&self, buckets: &[Bucket], frequencies: &Frequencies, match_rate: f32) -> f32 {
        let scale = self.scale(buckets);
        let mut greedy = Greedy::new(buckets, frequencies, scale);
        let lookups = greedy.choose(self.candidate_cost);
        let scan_cost = scale * TABLE_COST + ones(lookups).map(|lookup| greedy.costs[lookup]).sum::<f32>();
        let rate: f32 = greedy.estimates.iter().map(|estimate| estimate.rate).sum();
        scan_cost + self.candidate_cost * (rate - match_rate).max(0.0)
    }

    /// What the costs of one table are multiplied by.
    fn scale(&self, buckets: &[Bucket]) -> f32 {
        buckets.len().div_ceil(BUCKETS) as f32 * 32.0 / self.lanes.min(48) as f32
    }

    pub(super) fn teddy(&self, buckets: &[Bucket]) -> Teddy {
        let scale = self.scale(buckets);
        let careful_guess = Greedy::new(buckets, &self.frequencies, scale).choose(SURPRISE_COST);
        let lean_guess = Greedy::new(buckets, &self.general, scale).choose(LEAN_SHARE * self.candidate_cost);
        Teddy::new(buckets, careful_guess, lean_guess, scale * LOW_COST, self.candidate_cost)
    }
}
