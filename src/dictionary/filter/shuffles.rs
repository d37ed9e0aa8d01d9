//! For a few dozen patterns: in each column, half a byte looks up the buckets that it fits, a vector at a time.

use crate::simd::{BLOCK, Simd};
use crate::word::operations;

/// Low halves alone tell letters apart nearly as well as whole bytes, for half the instructions.
pub(super) const LOW_COLUMNS: usize = 6;
pub(super) const WHOLE_COLUMNS: usize = 3;

#[derive(Clone)]
pub(super) struct Shuffles {
    /// For each column and each value of a half, a bit for each bucket.
    low: [[u8; 16]; LOW_COLUMNS],
    high: Option<[[u8; 16]; WHOLE_COLUMNS]>,
    single_bytes: bool,
}

impl Shuffles {
    pub(super) fn new<'p>(
        members: impl Iterator<Item = (u8, &'p [u8])>,
        whole: bool,
        fold: bool,
    ) -> Shuffles {
        let (mut low, mut high) = ([[0; 16]; LOW_COLUMNS], [[0; 16]; WHOLE_COLUMNS]);
        let mut single_bytes = true;
        for (bucket, pattern) in members {
            single_bytes &= pattern.len() == 1;
            let allow = |table: &mut [u8; 16], half: Option<u8>| match half {
                Some(half) => table[usize::from(half)] |= 1 << bucket,
                None => table.iter_mut().for_each(|entry| *entry |= 1 << bucket),
            };
            (0..LOW_COLUMNS).for_each(|at| allow(&mut low[at], pattern.get(at).map(|byte| byte % 16)));
            for (at, table) in high.iter_mut().enumerate() {
                allow(table, pattern.get(at).map(|byte| byte / 16));
                allow(
                    table,
                    pattern.get(at).map(|byte| if fold { byte.to_ascii_uppercase() } else { *byte } / 16),
                );
            }
        }
        Shuffles { low, high: whole.then_some(high), single_bytes }
    }

    /// Adds the candidates of a block of `text` to each mask. Returns whether there are any.
    #[inline(always)]
    pub(super) fn test<V: Simd>(&self, v: V, text: &[u8], masks: &mut [u64]) -> bool {
        operations::count(masks.len());
        match self.high {
            Some([high, ..]) if self.single_bytes => self.test_columns::<V, 1>(v, Some([high]), text, masks),
            Some(high) => self.test_columns::<V, WHOLE_COLUMNS>(v, Some(high), text, masks),
            None => self.test_columns::<V, LOW_COLUMNS>(v, None, text, masks),
        }
    }

    #[inline(always)]
    fn test_columns<V: Simd, const K: usize>(
        &self,
        v: V,
        high: Option<[[u8; 16]; K]>,
        text: &[u8],
        masks: &mut [u64],
    ) -> bool {
        let (low, mut all_rejected) = (self.low, u64::MAX);
        for (block, mask) in masks.iter_mut().enumerate() {
            let (window, mut rejected) = (&text[block * BLOCK..][..BLOCK + K], 0);
            for vector in 0..BLOCK / V::LANES {
                let mut buckets = v.splat(u8::MAX);
                for column in 0..K {
                    let bytes = v.load(&window[vector * V::LANES + column..]);
                    buckets = v.and(buckets, v.shuffle(&low[column], v.and(bytes, v.splat(15))));
                    if let Some(high) = &high {
                        buckets = v.and(buckets, v.shuffle(&high[column], v.high_halves(bytes)));
                    }
                }
                rejected |= v.bits(v.equal(buckets, v.splat(0))) << (vector * V::LANES);
            }
            (*mask, all_rejected) = (*mask | !rejected, all_rejected & rejected);
        }
        all_rejected != u64::MAX
    }
}
