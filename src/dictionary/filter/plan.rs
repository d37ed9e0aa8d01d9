//! Chooses a filter's tiers: one for all patterns, or one for the shortest and one for the rest.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::buckets::Bucket;
use super::fdr::Fdr;
use super::frequencies::{Frequencies, count_bytes};
use super::lookups::Conditions;
use super::model::{GramFilter, GramPlan, LONGEST, Model};
use super::rare_bytes::RareBytes;
#[cfg(any(x86_vectors, test))]
use super::triples::Triples;
use super::{BUCKETS, Filter, SHUFFLE_LANES, Teddy, Tier};
use crate::dictionary::patterns::Patterns;
use crate::simd::{BLOCK, Isa};

/// Tests of single bytes let nearly everything pass for more patterns than this.
const FEW: usize = 160;

/// The cycles that a search for single bytes takes for each position, and for each byte that it finds.
const BYTE_SEARCH_COST: f32 = 0.1;
const BYTE_FOUND_COST: f32 = 40.0;

enum Design {
    Teddy(Vec<Bucket>),
    FirstBytes(RareBytes),
    Grams(GramPlan),
}

struct TierPlan {
    method: Design,
    cost: f32,
}

struct Planner<'p> {
    patterns: &'p Patterns,
    conditions: Conditions,
    grams: Model,
}

impl Planner<'_> {
    fn best_tiers(&self) -> Vec<TierPlan> {
        let mut lens = (1..=LONGEST).filter(|&len| self.grams.count(len..len + 1) > 0);
        let shortest = lens.next().unwrap_or(1);
        let mut best = Vec::from([self.best_first_tier(shortest..LONGEST + 1, f32::MAX)]);
        for split in lens {
            let rest = self.best_grams(split..LONGEST + 1);
            let to_beat = best.iter().map(|plan| plan.cost).sum::<f32>() - rest.cost;
            if to_beat > 0.0 {
                let first = self.best_first_tier(shortest..split, to_beat);
                if first.cost < to_beat {
                    best = Vec::from([first, rest]);
                }
            }
            // Longer patterns blunt no filter.
            if split >= 8 {
                break;
            }
        }
        best
    }

    /// The best tier for the patterns whose lengths, cut to `LONGEST`, lie in `lens`. It takes less care over
    /// tiers that cost `to_beat` or more.
    fn best_first_tier(&self, lens: Range<usize>, to_beat: f32) -> TierPlan {
        let grams = self.best_grams(lens.clone());
        if self.grams.count(lens.clone()) > FEW {
            return grams;
        }
        let members = self.patterns.iter().filter(|pattern| lens.contains(&pattern.len().min(LONGEST)));
        let Conditions { frequencies, lanes, candidate_cost, .. } = &self.conditions;
        let match_cost = candidate_cost * self.grams.match_rate(lens.clone());
        let for_few = if *lanes >= SHUFFLE_LANES {
            let singles: Vec<_> = members.map(|pattern| Bucket::new(self.patterns, pattern)).collect();
            let best = self.conditions.best_buckets(&singles, to_beat.min(grams.cost) - match_cost);
            best.map(|(buckets, cost)| TierPlan { method: Design::Teddy(buckets), cost: cost + match_cost })
        } else {
            let heads = members.map(|pattern| &pattern[..1]).collect();
            RareBytes::new(self.patterns, heads, frequencies).map(|bytes| {
                let cost = BYTE_SEARCH_COST + (BYTE_FOUND_COST + candidate_cost) * bytes.rate(frequencies);
                TierPlan { method: Design::FirstBytes(bytes), cost }
            })
        };
        for_few.filter(|plan| plan.cost < grams.cost).unwrap_or(grams)
    }

    /// A filter of one table that might beat `full`.
    fn coarse_filter(&self, full: &Filter) -> Option<Filter> {
        let is_one_table = full.sole_teddy().is_some_and(Teddy::is_one_table);
        if is_one_table || self.conditions.lanes < SHUFFLE_LANES || self.patterns.count() > FEW {
            return None;
        }
        let singles: Vec<_> =
            self.patterns.iter().map(|pattern| Bucket::new(self.patterns, pattern)).collect();
        let buckets = self.conditions.coarse_buckets(&singles, full.coarse_budget())?;
        Some(Filter { teddy: Some(self.conditions.teddy(&buckets)), ..Filter::default() })
    }

    fn best_grams(&self, lens: Range<usize>) -> TierPlan {
        let plan = self.grams.best(lens);
        TierPlan { cost: plan.cost as f32, method: Design::Grams(plan) }
    }
}

impl Filter {
    pub(in crate::dictionary) fn new(patterns: &Patterns, isa: Isa, candidate_cost: f32) -> Filter {
        let counts = count_bytes(patterns);
        let general = Frequencies::general(&counts);
        let mut filter = Filter::default();
        if patterns.count() <= FEW {
            let heads = patterns.iter().map(|pattern| &pattern[..pattern.len().min(BLOCK)]).collect();
            filter.rare_bytes = RareBytes::new(patterns, heads, &general);
        }
        let conditions = Conditions {
            frequencies: general.with_sample(&counts),
            general,
            lanes: isa.lanes(),
            candidate_cost,
        };
        let grams = Model::new(patterns, &counts, isa, candidate_cost);
        let planner = Planner { patterns, conditions, grams };
        for plan in planner.best_tiers() {
            filter.cost += plan.cost;
            match plan.method {
                Design::Teddy(buckets) => filter.teddy = Some(planner.conditions.teddy(&buckets)),
                Design::FirstBytes(bytes) => filter.tiers.push(Tier::FirstBytes(bytes)),
                Design::Grams(plan) => filter.tiers.extend(gram_tiers(&plan, patterns)),
            }
        }
        filter.cost_without_matches = filter.cost - candidate_cost * planner.grams.match_rate(1..LONGEST + 1);
        filter.coarse = planner.coarse_filter(&filter).map(Box::new);
        filter
    }
}

/// A tier for each table of `plan`.
fn gram_tiers(plan: &GramPlan, patterns: &Patterns) -> impl Iterator<Item = Tier> {
    (0..plan.kind.tables()).map(move |table| {
        let in_table = plan.assign(patterns.iter()).filter(move |(bucket, _)| bucket / BUCKETS == table);
        let members = in_table.map(|(bucket, pattern)| ((bucket % BUCKETS) as u8, pattern));
        match plan.kind {
            #[cfg(any(x86_vectors, test))]
            GramFilter::Triples { columns, permutes, .. } => {
                Tier::Triples(Triples::new(members, columns, patterns.fold, permutes))
            }
            GramFilter::Fdr(shape) => Tier::Fdr(Fdr::new(members, shape, patterns.fold)),
        }
    })
}
