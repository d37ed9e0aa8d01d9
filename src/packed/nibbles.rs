//! Filters positions for a short packed needle, at all its places in a byte (its *phases*) at once.
//!
//! Each phase has a bucket, and each byte's two nibbles look up the buckets that they fit.

use crate::simd::{BLOCK, Isa, Simd, dispatch, prefetch, vectorized};
use crate::word::low_bits;

const MOST_COLUMNS: usize = 3;

/// For each value of a byte's low nibble, then of its high nibble, a bit for each of eight buckets.
type NibbleTable = [[u8; 16]; 2];

/// The buckets that `byte` fits.
#[cfg_attr(optimised, inline(always))]
fn buckets_of(table: &NibbleTable, byte: u8) -> u8 {
    table[0][usize::from(byte & 15)] & table[1][usize::from(byte >> 4)]
}

/// The positions of one block that pass the filter.
pub(super) struct Candidates {
    /// The block's first position.
    pub(super) base: usize,
    pub(super) mask: u64,
}

/// Tests a few offsets of each position against eight buckets of patterns.
#[derive(Clone, Debug)]
pub(super) struct NibbleFilter {
    isa: Isa,
    tables: [NibbleTable; MOST_COLUMNS],
    offsets: [usize; MOST_COLUMNS],
    columns: usize,
}

impl NibbleFilter {
    /// An empty filter on two or three rising offsets.
    pub(super) fn new(isa: Isa, offsets: &[usize]) -> NibbleFilter {
        let padded = core::array::from_fn(|column| offsets[column.min(offsets.len() - 1)]);
        NibbleFilter { isa, tables: Default::default(), offsets: padded, columns: offsets.len() }
    }

    /// Lets `bucket` accept, in `column`, the bytes that equal `value` in the bits of `mask`.
    pub(super) fn allow(&mut self, bucket: usize, column: usize, value: u8, mask: u8) {
        for (entries, shift) in self.tables[column].iter_mut().zip([0, 4]) {
            for nibble in (0..16).filter(|nibble| (nibble ^ value >> shift) & mask >> shift & 15 == 0) {
                entries[usize::from(nibble)] |= 1 << bucket;
            }
        }
    }

    /// The buckets that may start at `at`. Offsets beyond the text rule nothing out.
    #[inline]
    pub(super) fn buckets(&self, text: &[u8], at: usize) -> u8 {
        let column = |index: usize| {
            text.get(at + self.offsets[index]).map_or(u8::MAX, |&byte| buckets_of(&self.tables[index], byte))
        };
        (0..self.columns).fold(u8::MAX, |buckets, index| buckets & column(index))
    }

    /// The first block from `from` on with positions below `end` that pass.
    #[inline]
    pub(super) fn next_block(&self, text: &[u8], from: usize, end: usize) -> Option<Candidates> {
        let scan = Scan { filter: self, text, from, end };
        dispatch!(self.isa, v => vectorized!(Scan::run; v, scan))
    }
}

struct Scan<'a> {
    filter: &'a NibbleFilter,
    text: &'a [u8],
    from: usize,
    end: usize,
}

impl Scan<'_> {
    #[cfg_attr(optimised, inline(always))]
    fn run<W: Simd>(w: W, scan: Self) -> Option<Candidates> {
        let Candidates { mut base, mut mask } = match scan.filter.columns {
            2 => scan.whole_blocks::<W, 2>(w),
            _ => scan.whole_blocks::<W, MOST_COLUMNS>(w),
        };
        while mask == 0 && base < scan.end {
            let passes = |lane: &usize| scan.filter.buckets(scan.text, base + lane) != 0;
            mask = (0..BLOCK.min(scan.end - base)).filter(passes).map(|lane| 1 << lane).sum();
            base += if mask == 0 { BLOCK } else { 0 };
        }
        Some(Candidates { base, mask: mask & low_bits(scan.end.saturating_sub(base)) })
            .filter(|block| block.mask != 0)
    }

    /// The first block with candidates, or else the first that the vectors cannot reach, with an empty mask.
    #[cfg_attr(optimised, inline(always))]
    fn whole_blocks<W: Simd, const K: usize>(&self, w: W) -> Candidates {
        let NibbleFilter { tables, offsets, .. } = *self.filter;
        let reach = self.text.len().saturating_sub(offsets[K - 1]);
        let Some(blocks) = reach.checked_sub(self.from).map(|room| room / BLOCK) else {
            return Candidates { base: self.from, mask: 0 };
        };
        let blocks = blocks.min(self.end.saturating_sub(self.from).div_ceil(BLOCK));
        // The columns have one length, so the loop needs no bounds check.
        let mut columns: [&[[u8; BLOCK]]; K] = [&[]; K];
        for index in 0..K {
            let column = self.text.get(self.from + offsets[index]..).unwrap_or_default();
            columns[index] = &column.as_chunks().0[..blocks];
        }
        for block in 0..blocks {
            crate::word::operations::count(1);
            if let Some(ahead) = columns[0].get(block + 32) {
                prefetch(ahead.as_ptr());
            }
            let mut mask = 0;
            for lane in (0..BLOCK / W::LANES).map(|vector| vector * W::LANES) {
                let mut buckets = w.splat(u8::MAX);
                for index in 0..K {
                    let bytes = w.load(&columns[index][block][lane..]);
                    let low = w.shuffle(&tables[index][0], w.and(bytes, w.splat(15)));
                    let fitting = w.and(low, w.shuffle(&tables[index][1], w.high_nibbles(bytes)));
                    buckets = w.and(buckets, fitting);
                }
                mask |= w.bits(w.equal(buckets, w.splat(0))) << lane;
            }
            if mask != u64::MAX {
                return Candidates { base: self.from + block * BLOCK, mask: !mask };
            }
        }
        Candidates { base: self.from + blocks * BLOCK, mask: 0 }
    }
}
