//! Hyperscan's Teddy, for up to about a hundred patterns: each nibble looks up the buckets that it fits.
//!
//! A *lookup* tests one nibble of the byte at one offset. Tables are ready for all, and a search picks the few that
//! its text needs.

use alloc::vec::Vec;

use super::buckets::Bucket;
use super::program::{Program, Table, group_len, unrolled};
use super::{BUCKETS, REACH, SHUFFLE_LANES, ones};
use crate::simd::{BLOCK, Simd, vectorized};

/// Lookups are numbered by offset: first those of the low nibbles, and then those of the high ones.
pub(super) const LOOKUPS: usize = 2 * REACH;

/// With this much text left, a search passes over groups of blocks.
const FAR: usize = 5 * BLOCK;

/// A bit for each lookup.
pub(in crate::dictionary) type Lookups = u32;

#[derive(Clone)]
pub(in crate::dictionary) struct Teddy {
    first_table: Table,
    more_tables: Vec<Table>,
    /// The low lookups at whose offsets all patterns have ASCII. A shuffle rejects other bytes for free.
    ascii_lookups: Lookups,
    /// The lookups for a text that is like the patterns, and the fewer that will do if it is not.
    pub(super) careful_guess: Lookups,
    pub(super) lean_guess: Lookups,
    /// The lookups for the end of a text. If they lie within the shortest pattern, they leave no start untested.
    final_guess: Lookups,
    /// The cycles that a lookup takes for each position, and that a candidate takes.
    pub(super) lookup_cost: f32,
    pub(super) candidate_cost: f32,
}

/// The low lookups that need accept nothing but ASCII.
pub(super) fn ascii_lookups(buckets: &[Bucket]) -> Lookups {
    let is_ascii = |&offset: &usize| buckets.iter().all(|bucket| bucket.highs[offset] < 1 << 8);
    (0..REACH).filter(is_ascii).map(|offset| 1 << offset).sum()
}

impl Teddy {
    pub(super) fn new(
        buckets: &[Bucket],
        careful_guess: Lookups,
        lean_guess: Lookups,
        lookup_cost: f32,
        candidate_cost: f32,
    ) -> Teddy {
        let table = |buckets: &[Bucket]| {
            let mut table = [[0; 16]; LOOKUPS];
            for (bit, bucket) in buckets.iter().enumerate() {
                for (entries, &nibbles) in table.iter_mut().zip(bucket.lows.iter().chain(&bucket.highs)) {
                    ones(nibbles.into()).for_each(|nibble| entries[nibble] |= 1 << bit);
                }
            }
            table
        };
        let within_all = |&offset: &usize| buckets.iter().all(|bucket| bucket.highs[offset] != u16::MAX);
        let offsets: Lookups = (0..REACH).filter(within_all).map(|offset| 1 << offset).sum();
        let within = careful_guess & (offsets | offsets << REACH);
        let final_guess =
            if 3 * within.count_ones() >= 2 * careful_guess.count_ones() { within } else { careful_guess };
        let (first, more) = buckets.split_at(buckets.len().min(BUCKETS));
        Teddy {
            first_table: table(first),
            more_tables: more.chunks(BUCKETS).map(table).collect(),
            ascii_lookups: ascii_lookups(buckets),
            careful_guess,
            lean_guess,
            final_guess,
            lookup_cost,
            candidate_cost,
        }
    }

    /// About the cycles for each position. Turning the answers into masks costs as much as a lookup.
    pub(super) fn scan_cost(&self, lookups: Lookups) -> f32 {
        self.lookup_cost * (1 + lookups.count_ones()) as f32
    }

    /// Sorts `lookups` by the instructions that they take.
    #[inline(always)]
    fn program(&self, lookups: Lookups) -> Program<'_> {
        let offsets = [lookups & self.ascii_lookups, lookups & !self.ascii_lookups, lookups >> REACH];
        let offsets = offsets.map(|offsets| offsets as u16);
        Program { first_table: &self.first_table, more_tables: &self.more_tables, offsets, counts: None }
    }

    pub(super) fn is_one_table(&self) -> bool {
        self.more_tables.is_empty()
    }

    fn tables(&self) -> impl Iterator<Item = &Table> {
        core::iter::once(&self.first_table).chain(&self.more_tables)
    }

    /// Sets each mask to the candidates of a block of `text`.
    #[inline(always)]
    pub(super) fn test<V: Simd>(&self, v: V, lookups: Lookups, text: &[u8], masks: &mut [u64]) {
        let program = self.program(lookups);
        let grouped = masks.len() - masks.len() % group_len::<V>();
        if grouped > 0 {
            unrolled!(V, program => program.test_groups(v, text, &mut masks[..grouped]));
        }
        for (block, mask) in masks.iter_mut().enumerate().skip(grouped) {
            *mask = program.test_block(v, &text[block * BLOCK..][..BLOCK + REACH]);
        }
    }

    /// The candidates in the first block of `text`, unless that is too short.
    #[inline(always)]
    pub(in crate::dictionary) fn test_start<V: Simd>(&self, v: V, text: &[u8]) -> Option<u64> {
        let window = text.first_chunk::<{ BLOCK + REACH }>().filter(|_| V::LANES >= SHUFFLE_LANES)?;
        Some(self.program(self.careful_guess).test_block(v, window))
    }

    /// A block of `text` with the first candidates from `base` on, and those. If there are none, the mask is 0,
    /// and comes with the first position that is too near the end to be tested.
    #[inline(always)]
    pub(in crate::dictionary) fn seek<V: Simd>(&self, v: V, text: &[u8], mut base: usize) -> (usize, u64) {
        if V::LANES < SHUFFLE_LANES {
            return (base, 0);
        }
        if base + FAR <= text.len() {
            match vectorized!(Teddy::seek_in_groups; v, self, text, base) {
                (end, 0) => base = end,
                found => return found,
            }
        }
        let program = self.program(self.final_guess);
        let Some(last_block) = text.len().checked_sub(BLOCK + program.reach()) else { return (base, 0) };
        while base < last_block + BLOCK {
            // The last block overlaps the one before it.
            let block = base.min(last_block);
            let mask = program.test_block(v, &text[block..]) & u64::MAX << (base - block);
            if mask != 0 {
                return (block, mask);
            }
            base = block + BLOCK;
        }
        (base, 0)
    }

    #[inline(always)]
    fn seek_in_groups<V: Simd>(v: V, teddy: &Teddy, text: &[u8], base: usize) -> (usize, u64) {
        let program = teddy.program(teddy.careful_guess);
        unrolled!(V, program => program.seek_in_groups(v, text, base))
    }

    /// The further lookups that would each reject a position that `lookups` pass. `window` begins there.
    pub(super) fn rejecting(&self, lookups: Lookups, window: &[u8; REACH]) -> Lookups {
        let nibble =
            |lookup: usize| if lookup < REACH { window[lookup] % 16 } else { window[lookup - REACH] / 16 };
        let mut accepting: Lookups = 0;
        for table in self.tables() {
            let buckets_of = |lookup: usize| table[lookup][usize::from(nibble(lookup))];
            let buckets = ones(lookups).fold(u8::MAX, |buckets, lookup| buckets & buckets_of(lookup));
            if buckets != 0 {
                accepting |= (0..LOOKUPS)
                    .map(|lookup| u32::from(buckets & buckets_of(lookup) != 0) << lookup)
                    .sum::<u32>();
            }
        }
        // Another tier passed the position if no bucket does.
        if accepting == 0 { 0 } else { !accepting }
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.more_tables[..])
    }
}
