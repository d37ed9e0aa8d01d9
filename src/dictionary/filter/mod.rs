//! Cheap tests that rule out most positions.
//!
//! Both kinds sort patterns into eight *buckets*, and pass a position if some bucket accepts it in every
//! *column*, that is at each of a few offsets. Patterns of one length share a bucket, so a short one blunts
//! only its own, and the shortest may get a filter to themselves.

mod model;
mod shift_or;
mod shuffles;

use alloc::vec::Vec;

use super::patterns::Patterns;
use crate::simd::{BLOCK, Hashing};
use crate::word::low_bits;
use model::{Kind, Model};
use shift_or::{ShiftOr, scratch_len};
use shuffles::Shuffles;

/// The most blocks tested at once.
pub(super) const BLOCKS: usize = 8;

/// How far beyond its last block a filter reads.
const REACH: usize = shift_or::SLACK + 8;

const PADDED_BLOCKS: usize = 2;

/// Room for tests, which is worth clearing only once and only for long ones.
pub(super) type Scratch = Option<[u32; scratch_len(BLOCKS)]>;

pub(super) type Masks = [u64; BLOCKS];

#[derive(Clone)]
enum Tier {
    Shuffles(Shuffles),
    ShiftOr(ShiftOr),
}

#[derive(Clone)]
pub(super) struct Filter(Vec<Tier>);

impl Filter {
    /// For a backend whose vectors have so many `lanes`.
    pub(super) fn new(patterns: &Patterns, lanes: usize) -> Filter {
        let plans = Model::new(patterns, lanes).best_tiers();
        let tables =
            plans.iter().flat_map(|plan| (0..plan.kind.tables() as u8).map(move |table| (plan, table)));
        let tiers = tables.map(|(plan, table)| {
            let members = plan.assign(patterns.iter()).filter(|member| member.0 / 8 == table);
            let members = members.map(|(bucket, pattern)| (bucket % 8, pattern));
            match plan.kind {
                Kind::LowHalves(_) => Tier::Shuffles(Shuffles::new(members, false, patterns.fold)),
                Kind::WholeBytes => Tier::Shuffles(Shuffles::new(members, true, patterns.fold)),
                Kind::Grams(shape) => Tier::ShiftOr(ShiftOr::new(members, shape, patterns.fold)),
            }
        });
        Filter(tiers.collect())
    }

    /// Adds the candidates among at most `count` first positions of `text` to the empty `masks`. Returns the
    /// number of positions tested, and whether there may be any.
    #[inline(always)]
    pub(super) fn test<V: Hashing>(
        &self,
        v: V,
        text: &[u8],
        count: usize,
        scratch: &mut Scratch,
        masks: &mut Masks,
    ) -> (usize, bool) {
        // Only a short end of the text is copied, to give the loads room.
        let in_place = text.len().saturating_sub(REACH) / BLOCK;
        let count = count.min(BLOCK * in_place.clamp(PADDED_BLOCKS, BLOCKS));
        let (blocks, mut any) = (count.div_ceil(BLOCK), false);
        let mut padded;
        let text = if text.len() >= blocks * BLOCK + REACH {
            text
        } else {
            padded = [0; PADDED_BLOCKS * BLOCK + REACH];
            padded[..text.len()].copy_from_slice(text);
            &padded
        };
        for tier in &self.0 {
            any |= match tier {
                Tier::Shuffles(tier) => tier.test(v, text, &mut masks[..blocks]),
                Tier::ShiftOr(tier) => {
                    let mut small;
                    let scratch: &mut [u32] = match scratch {
                        Some(large) => large,
                        None if blocks > PADDED_BLOCKS => scratch.insert([0; _]),
                        None => {
                            small = [0; scratch_len(PADDED_BLOCKS)];
                            &mut small
                        }
                    };
                    tier.test(v, text, count, scratch, &mut masks[..blocks])
                }
            };
        }
        masks[blocks - 1] &= low_bits(count - (blocks - 1) * BLOCK);
        (count, any)
    }

    pub(super) fn memory_usage(&self) -> usize {
        let table = |tier: &Tier| if let Tier::ShiftOr(tier) = tier { tier.memory_usage() } else { 0 };
        size_of_val(&self.0[..]) + self.0.iter().map(table).sum::<usize>()
    }
}
