//! Cheap tests that rule out most positions.
//!
//! Filters sort patterns into *buckets*, eight to a table, and pass a position if some bucket accepts it at each of
//! a few offsets. A short pattern blunts only its own bucket, and the shortest may get a *tier* of their own, whose
//! candidates are added to the others.

mod buckets;
mod fdr;
pub(super) mod frequencies;
mod learner;
mod lookups;
mod model;
mod plan;
mod program;
mod rare_bytes;
mod teddy;
#[cfg(test)]
mod tests;
#[cfg(any(x86_vectors, test))]
mod triples;

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::simd::{BLOCK, Simd};
use crate::word::low_bits;
use fdr::Fdr;
pub(super) use learner::Learner;
use rare_bytes::RareBytes;
use teddy::Lookups;
pub(super) use teddy::Teddy;
#[cfg(any(x86_vectors, test))]
use triples::Triples;

/// How far beyond its last block a filter reads.
const REACH: usize = 16;

const BUCKETS: usize = 8;
const MOST_TABLES: usize = 4;

/// Vectors with fewer lanes have no shuffle instruction.
const SHUFFLE_LANES: usize = 16;

/// The places of the bits that are set, rising.
#[inline(always)]
fn ones(mut bits: u32) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let place = core::num::NonZero::new(bits)?.trailing_zeros();
        bits &= bits - 1;
        Some(place as usize)
    })
}

#[derive(Clone)]
enum Tier {
    FirstBytes(RareBytes),
    #[cfg(any(x86_vectors, test))]
    Triples(Triples),
    Fdr(Fdr),
}

#[derive(Clone, Default)]
pub(super) struct Filter {
    /// The one tier that a search can adjust.
    teddy: Option<Teddy>,
    tiers: Vec<Tier>,
    /// A way past all tiers, for as long as the text has few of these bytes.
    pub(super) rare_bytes: Option<RareBytes>,
    /// One table of Teddy for all patterns, where the full filter is more but some texts need no more.
    coarse: Option<Box<Filter>>,
    /// About the cycles for each position, with all candidates and with only the false ones.
    pub(super) cost: f32,
    pub(super) cost_without_matches: f32,
}

impl Filter {
    /// What the coarse filter may cost. The full one's cost is a cautious estimate, so it is less than that.
    fn coarse_budget(&self) -> f32 {
        0.7 * self.cost_without_matches
    }

    /// The lookups of a search that does not learn.
    #[inline(always)]
    pub(super) fn careful_guess(&self) -> Lookups {
        self.teddy.as_ref().map_or(0, |teddy| teddy.careful_guess)
    }

    /// Teddy, if it is the only tier.
    #[inline(always)]
    pub(super) fn sole_teddy(&self) -> Option<&Teddy> {
        self.teddy.as_ref().filter(|_| self.tiers.is_empty())
    }

    /// Writes the candidates of a block of `text` into each mask, which must be 0.
    #[inline(always)]
    fn test<V: Simd>(&self, v: V, lookups: Lookups, text: &[u8], masks: &mut [u64]) {
        if V::LANES >= SHUFFLE_LANES
            && let Some(teddy) = &self.teddy
        {
            teddy.test(v, lookups, text, masks);
        }
        for tier in &self.tiers {
            match tier {
                Tier::FirstBytes(tier) => tier.test(text, masks),
                #[cfg(any(x86_vectors, test))]
                Tier::Triples(tier) => tier.test(text, masks),
                Tier::Fdr(tier) => tier.test(v, text, masks),
            }
        }
    }

    /// Like [`test`](Self::test), for blocks that may reach the end of `text`. Those are copied, to give the loads
    /// room.
    #[inline(always)]
    pub(super) fn test_to_end<V: Simd>(&self, v: V, lookups: Lookups, text: &[u8], masks: &mut [u64]) {
        let roomy_blocks = masks.len().min(text.len().saturating_sub(REACH) / BLOCK);
        let (roomy, last) = masks.split_at_mut(roomy_blocks);
        // The copy comes first, so that its stores are done with when vectors load it.
        let mut padded = None;
        if !last.is_empty() {
            let end = &text[roomy_blocks * BLOCK..];
            padded.insert([0; 2 * BLOCK + REACH])[..end.len()].copy_from_slice(end);
        }
        for (text, masks) in [(text, roomy), (padded.as_ref().map_or(&[][..], |padded| padded), last)] {
            if !masks.is_empty() {
                self.test(v, lookups, text, masks);
            }
        }
    }

    /// The candidates among at most `count` first positions of a block. A short text is copied, to give the
    /// loads room.
    #[inline(always)]
    pub(super) fn test_one<V: Simd>(&self, v: V, lookups: Lookups, text: &[u8], count: usize) -> u64 {
        let mut padded = None;
        let window = text.first_chunk().unwrap_or_else(|| {
            let padded = padded.insert([0; BLOCK + REACH]);
            padded[..text.len()].copy_from_slice(text);
            padded
        });
        let mut mask = [0];
        self.test(v, lookups, window, &mut mask);
        mask[0] & low_bits(count)
    }

    pub(super) fn memory_usage(&self) -> usize {
        let table = |tier: &Tier| match tier {
            Tier::FirstBytes(_) => 0,
            #[cfg(any(x86_vectors, test))]
            Tier::Triples(_) => Triples::MEMORY_USAGE,
            Tier::Fdr(tier) => tier.memory_usage(),
        };
        let teddy = self.teddy.as_ref().map_or(0, Teddy::memory_usage);
        let coarse = self.coarse.as_ref().map_or(0, |_| size_of::<Filter>());
        teddy + coarse + size_of_val(&self.tiers[..]) + self.tiers.iter().map(table).sum::<usize>()
    }
}
