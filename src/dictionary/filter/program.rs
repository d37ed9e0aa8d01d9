//! The vector loops of a Teddy filter.

use core::hint::select_unpredictable;

use super::REACH;
use crate::simd::{BLOCK, Simd};
use crate::word::{low_bits, operations};

/// The most vectors that are tested together.
const MOST_VECTORS: usize = 8;

/// For each lookup and each value of its nibble, a bit for each bucket.
pub(super) type Table = [[u8; 16]; 2 * REACH];

/// For each position of some blocks, a byte that is 0 if no bucket accepts it.
type Group<V> = [<V as Simd>::Vector; MOST_VECTORS];

/// The blocks that share the loops over tables and lookups.
#[inline(always)]
pub(super) fn group_len<V: Simd>() -> usize {
    if V::LANES >= 32 { 4 } else { 2 }
}

/// Tables, and the lookups to make in them.
#[derive(Clone, Copy)]
pub(super) struct Program<'s> {
    pub(super) first_table: &'s Table,
    pub(super) more_tables: &'s [Table],
    /// A bit for each offset of each sort of lookup: the low nibble of ASCII, any low nibble, and a high nibble.
    pub(super) offsets: [u16; 3],
    /// The numbers of those bits, where the compiler is to know them.
    pub(super) counts: Option<[u32; 3]>,
}

/// Evaluates `$body`, in a copy of its own for each of the commonest programs. A copy has no loop over lookups, and
/// keeps its tables in registers.
macro_rules! unrolled {
    ($V:ty, $program:ident => $body:expr) => {
        unrolled!(@ $V, $program => $body; [1, 0, 1], [2, 0, 1], [2, 0, 2], [3, 0, 0], [3, 0, 1], [4, 0, 0], [5, 0, 0], [6, 0, 0], [0, 3, 0], [0, 4, 0])
    };
    (@ $V:ty, $program:ident => $body:expr; $([$ascii:literal, $low:literal, $high:literal]),*) => {
        match $program.offsets.map(u16::count_ones) {
            $([$ascii, $low, $high] if <$V>::PREFERRED && $program.more_tables.is_empty() => {
                let $program = Program { more_tables: &[], counts: Some([$ascii, $low, $high]), ..$program };
                $body
            })*
            _ => $body,
        }
    };
}
pub(super) use unrolled;

impl Program<'_> {
    /// How far beyond a block it reads.
    #[inline(always)]
    pub(super) fn reach(&self) -> usize {
        let [ascii, low, high] = self.offsets;
        (ascii | low | high | 1).ilog2() as usize
    }

    /// For each position of the first `blocks` blocks of `text`, a bit for each bucket of `table` that accepts it.
    #[inline(always)]
    fn look_up<V: Simd>(&self, v: V, table: &Table, text: &[u8], blocks: usize) -> Group<V> {
        operations::count(blocks);
        let mut buckets = [v.splat(u8::MAX); MOST_VECTORS];
        // A macro, since a closure would not inherit the CPU's features.
        macro_rules! look_up_sort {
            ($sort:literal, $table:expr, $bytes:ident => $nibbles:expr) => {
                let mut offsets = u32::from(self.offsets[$sort]);
                let mut done = 0;
                while self.counts.map_or(offsets != 0, |counts| done < counts[$sort]) {
                    let offset = offsets.trailing_zeros() as usize % REACH;
                    let column = &text[offset..offset + blocks * BLOCK];
                    for (vector, buckets) in buckets[..blocks * BLOCK / V::LANES].iter_mut().enumerate() {
                        let $bytes = v.load(&column[vector * V::LANES..]);
                        *buckets = v.and(*buckets, v.shuffle(&$table[offset], $nibbles));
                    }
                    offsets &= offsets.wrapping_sub(1);
                    done += 1;
                }
            };
        }
        look_up_sort!(0, table, bytes => bytes);
        look_up_sort!(1, table, bytes => v.and(bytes, v.splat(15)));
        look_up_sort!(2, table[REACH..], bytes => v.high_nibbles(bytes));
        buckets
    }

    #[inline(always)]
    fn look_up_in_all<V: Simd>(&self, v: V, text: &[u8], blocks: usize) -> Group<V> {
        let mut merged = self.look_up(v, self.first_table, text, blocks);
        for table in self.more_tables {
            let buckets = self.look_up(v, table, text, blocks);
            for vector in 0..blocks * BLOCK / V::LANES {
                merged[vector] = v.or(merged[vector], buckets[vector]);
            }
        }
        merged
    }

    /// The candidates in the first block of `text`.
    #[inline(always)]
    pub(super) fn test_block<V: Simd>(&self, v: V, text: &[u8]) -> u64 {
        block_mask(v, &self.look_up_in_all(v, text, 1), 0)
    }

    /// Sets each mask to the candidates of a block of `text`. The masks make whole groups.
    #[inline(always)]
    pub(super) fn test_groups<V: Simd>(&self, v: V, mut text: &[u8], masks: &mut [u64]) {
        let blocks = group_len::<V>();
        for masks in masks.chunks_exact_mut(blocks) {
            let group = self.look_up_in_all(v, &text[..blocks * BLOCK + REACH], blocks);
            for (block, mask) in masks.iter_mut().enumerate() {
                *mask = block_mask(v, &group, block);
            }
            text = &text[blocks * BLOCK..];
        }
    }

    /// The first block of `text` from `base` on that has candidates, and those, with one branch for each group.
    /// The mask is 0 where no whole group is left.
    #[inline(always)]
    pub(super) fn seek_in_groups<V: Simd>(&self, v: V, text: &[u8], base: usize) -> (usize, u64) {
        let blocks = group_len::<V>().min(4 * V::LANES / BLOCK).max(2);
        let mut rest = &text[base..];
        while rest.len() >= blocks * BLOCK + REACH {
            let group = self.look_up_in_all(v, &rest[..blocks * BLOCK + REACH], blocks);
            let mut merged = group[0];
            for &buckets in &group[1..blocks * BLOCK / V::LANES] {
                merged = v.or(merged, buckets);
            }
            if v.spread_bits(v.equal(merged, v.splat(0))) != low_bits(V::LANES * V::SPREAD) {
                let base = text.len() - rest.len();
                let mut first = (base + (blocks - 1) * BLOCK, block_mask(v, &group, blocks - 1));
                for block in (0..blocks - 1).rev() {
                    let mask = block_mask(v, &group, block);
                    first = select_unpredictable(mask != 0, (base + block * BLOCK, mask), first);
                }
                return first;
            }
            rest = &rest[blocks * BLOCK..];
        }
        (text.len() - rest.len(), 0)
    }
}

/// A bit for each position of a block that some bucket accepts.
#[inline(always)]
fn block_mask<V: Simd>(v: V, group: &Group<V>, block: usize) -> u64 {
    let vectors = BLOCK / V::LANES;
    let mut rejected = [v.splat(0); MOST_VECTORS];
    for vector in 0..vectors {
        rejected[vector] = v.equal(group[block * vectors + vector], v.splat(0));
    }
    !v.block_bits(&rejected[..vectors])
}
