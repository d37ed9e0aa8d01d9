//! For a few dozen patterns: in each column, half a byte looks up the buckets that it fits, a vector at a time.

use crate::simd::{BLOCK, Simd};
use crate::word::operations;

/// The numbers of columns to choose from. Low halves alone tell letters apart nearly as well as whole bytes, for
/// half the instructions.
pub(super) const LOW_COLUMNS: [usize; 2] = [4, 6];
pub(super) const WHOLE_COLUMNS: [usize; 2] = [1, 3];

#[derive(Clone)]
pub(super) struct Shuffles {
    /// For each column and each value of a half, a bit for each bucket.
    low: [[u8; 16]; LOW_COLUMNS[1]],
    high: [[u8; 16]; WHOLE_COLUMNS[1]],
    columns: usize,
    /// Whether every column takes only ASCII, since a shuffle rejects other bytes for free.
    is_ascii: bool,
}

impl Shuffles {
    pub(super) fn new<'p>(
        members: impl Iterator<Item = (u8, &'p [u8])>,
        columns: usize,
        fold: bool,
    ) -> Shuffles {
        let (mut low, mut high, mut is_ascii) = ([[0; 16]; _], [[0; 16]; _], true);
        for (bucket, pattern) in members {
            is_ascii &= pattern.get(..columns).is_some_and(<[u8]>::is_ascii);
            let allow = |table: &mut [u8; 16], half: Option<u8>| match half {
                Some(half) => table[usize::from(half)] |= 1 << bucket,
                None => table.iter_mut().for_each(|entry| *entry |= 1 << bucket),
            };
            (0..low.len()).for_each(|at| allow(&mut low[at], pattern.get(at).map(|byte| byte % 16)));
            for (at, table) in high.iter_mut().enumerate() {
                allow(table, pattern.get(at).map(|byte| byte / 16));
                allow(
                    table,
                    pattern.get(at).map(|byte| if fold { byte.to_ascii_uppercase() } else { *byte } / 16),
                );
            }
        }
        Shuffles { low, high, columns, is_ascii }
    }

    /// Adds the candidates of a block of `text` to each mask.
    #[inline(always)]
    pub(super) fn test<V: Simd>(&self, v: V, text: &[u8], masks: &mut [u64]) {
        operations::count(masks.len());
        match (self.columns, self.is_ascii) {
            (1, _) => self.test_columns::<V, 1, false>(v, text, masks),
            (3, _) => self.test_columns::<V, 3, false>(v, text, masks),
            (4, false) => self.test_columns::<V, 4, false>(v, text, masks),
            (4, true) => self.test_columns::<V, 4, true>(v, text, masks),
            (_, false) => self.test_columns::<V, 6, false>(v, text, masks),
            (_, true) => self.test_columns::<V, 6, true>(v, text, masks),
        }
    }

    #[inline(always)]
    fn test_columns<V: Simd, const K: usize, const ASCII: bool>(&self, v: V, text: &[u8], masks: &mut [u64]) {
        let (low, high) = (self.low, self.high);
        for (block, mask) in masks.iter_mut().enumerate() {
            let (window, mut rejected) = (&text[block * BLOCK..][..BLOCK + K], [v.splat(0); BLOCK / 8]);
            for (vector, rejected) in rejected[..BLOCK / V::LANES].iter_mut().enumerate() {
                let mut buckets = v.splat(u8::MAX);
                for column in 0..K {
                    let bytes = v.load(&window[vector * V::LANES + column..]);
                    let halves = if ASCII { bytes } else { v.and(bytes, v.splat(15)) };
                    buckets = v.and(buckets, v.shuffle(&low[column], halves));
                    if K <= high.len() {
                        buckets = v.and(buckets, v.shuffle(&high[column], v.high_halves(bytes)));
                    }
                }
                *rejected = v.equal(buckets, v.splat(0));
            }
            *mask |= !v.block_bits(&rejected[..BLOCK / V::LANES]);
        }
    }
}
