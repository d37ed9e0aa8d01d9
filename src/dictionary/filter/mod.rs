//! Cheap tests that rule out most positions.
//!
//! All kinds sort patterns into eight *buckets*, and pass a position if some bucket accepts it in every
//! *column*, that is at each of a few offsets. Patterns of one length share a bucket, so a short one blunts
//! only its own, and the shortest may get a filter to themselves.

mod model;
mod shift_or;
mod shuffles;
#[cfg(any(x86_vectors, test))]
mod triples;

use alloc::vec::Vec;

use super::patterns::Patterns;
use crate::simd::{BLOCK, Engine, Simd};
use crate::word::low_bits;
use model::{Kind, Model};
use shift_or::ShiftOr;
use shuffles::Shuffles;
#[cfg(any(x86_vectors, test))]
use triples::Triples;

/// How far beyond its last block a filter reads.
const REACH: usize = 12;

#[derive(Clone)]
enum Tier {
    Shuffles(Shuffles),
    #[cfg(any(x86_vectors, test))]
    Triples(Triples),
    ShiftOr(ShiftOr),
}

#[derive(Clone)]
pub(super) struct Filter {
    tiers: Vec<Tier>,
    /// About the cycles for each position, candidates included.
    #[cfg_attr(not(feature = "approximate"), expect(dead_code))]
    pub(super) cost: f64,
}

impl Filter {
    pub(super) fn new(patterns: &Patterns, engine: Engine) -> Filter {
        let plans = Model::new(patterns, engine).best_tiers();
        let tables =
            plans.iter().flat_map(|plan| (0..plan.kind.tables() as u8).map(move |table| (plan, table)));
        let tiers = tables.map(|(plan, table)| {
            let members = plan.assign(patterns.iter()).filter(|member| member.0 / 8 == table);
            let (members, fold) = (members.map(|(bucket, pattern)| (bucket % 8, pattern)), patterns.fold);
            match plan.kind {
                Kind::LowHalves { columns, .. } | Kind::WholeBytes(columns) => {
                    Tier::Shuffles(Shuffles::new(members, columns, fold))
                }
                #[cfg(any(x86_vectors, test))]
                Kind::Triples { columns, permutes, .. } => {
                    Tier::Triples(Triples::new(members, columns, fold, permutes))
                }
                Kind::Grams(shape) => Tier::ShiftOr(ShiftOr::new(members, shape, fold)),
            }
        });
        Filter { tiers: tiers.collect(), cost: plans.iter().map(|plan| plan.cost).sum() }
    }

    /// The whole blocks of `text` that [`test`](Self::test) can take.
    #[inline(always)]
    pub(super) fn blocks_in(text: &[u8]) -> usize {
        text.len().saturating_sub(REACH) / BLOCK
    }

    /// Adds the candidates of a block of `text` to each mask.
    #[inline(always)]
    pub(super) fn test<V: Simd>(&self, v: V, text: &[u8], masks: &mut [u64]) {
        for tier in &self.tiers {
            match tier {
                Tier::Shuffles(tier) => tier.test(v, text, masks),
                #[cfg(any(x86_vectors, test))]
                Tier::Triples(tier) => tier.test(text, masks),
                Tier::ShiftOr(tier) => tier.test(v, text, masks),
            }
        }
    }

    /// The candidates among at most `count` first positions of a block. A short text is copied, to give the
    /// loads room.
    #[inline(always)]
    pub(super) fn test_one<V: Simd>(&self, v: V, text: &[u8], count: usize) -> u64 {
        let (mut padded, mut mask) = (None, [0]);
        let window = text.first_chunk().unwrap_or_else(|| {
            let padded = padded.insert([0; BLOCK + REACH]);
            padded[..text.len()].copy_from_slice(text);
            padded
        });
        self.test(v, window, &mut mask);
        mask[0] & low_bits(count)
    }

    pub(super) fn memory_usage(&self) -> usize {
        let table = |tier: &Tier| match tier {
            Tier::Shuffles(_) => 0,
            #[cfg(any(x86_vectors, test))]
            Tier::Triples(_) => Triples::MEMORY_USAGE,
            Tier::ShiftOr(tier) => tier.memory_usage(),
        };
        size_of_val(&self.tiers[..]) + self.tiers.iter().map(table).sum::<usize>()
    }
}
