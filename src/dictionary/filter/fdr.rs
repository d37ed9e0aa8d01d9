//! Hyperscan's FDR, for any number of patterns: shift-or on hashed grams.
//!
//! One lookup of the gram at a position tells which buckets reject it in each column, and so speaks for five
//! starts at once. With a stride, only every second or fourth gram is looked up, and each start hears from
//! fewer columns.

use alloc::boxed::Box;
use alloc::vec;

use super::REACH;
use crate::simd::{BLOCK, Simd};
use crate::word::bytes::{load, load_padded, splat};
use crate::word::operations;

pub(super) const COLUMNS: usize = 5;

/// An entry is a byte for each column, the last first, and then zeros. A load from up to that many bytes
/// before it is therefore the entry already shifted.
const GAP: usize = 8 - COLUMNS;

/// The table fits a first-level cache, or else a second-level one.
pub(super) const SMALL: u32 = 12;
pub(super) const LARGE: u32 = 15;

#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    /// From 1 to 8 bytes, and at most the shortest pattern's length.
    pub(super) gram_len: usize,
    /// 1, 2 or 4.
    pub(super) stride: usize,
    pub(super) hash_bits: u32,
}

/// The blocks whose lookups are done before vectors read their results, which must have left the store buffer.
const GROUP: usize = 4;

type LookUp = fn(&Fdr, &[u8], &mut [[u8; BLOCK]]);

#[derive(Clone)]
pub(super) struct Fdr {
    table: Box<[u8]>,
    /// Its low zeros push the bytes beyond a gram out.
    multiplier: u64,
    stride: usize,
    look_up: LookUp,
}

/// Forcing the case bit merges a few more bytes than folding does, which a filter can afford.
#[inline(always)]
fn slot(word: u64, multiplier: u64, hash_bits: u32, fold: bool) -> usize {
    ((word | splat(u8::from(fold) << 5)).wrapping_mul(multiplier) >> (64 - hash_bits)) as usize
}

impl Fdr {
    pub(super) fn new<'p>(members: impl Iterator<Item = (u8, &'p [u8])>, shape: Shape, fold: bool) -> Fdr {
        let Shape { gram_len, stride, hash_bits } = shape;
        let multiplier = 0x9E37_79B9_85EB_CA6B << (64 - 8 * gram_len);
        let mut accepted = vec![0u64; 1 << hash_bits];
        let mut everywhere = 0;
        for (bucket, pattern) in members {
            for column in 0..COLUMNS {
                let bit = 1 << (8 * (COLUMNS - 1 - column) + usize::from(bucket));
                match pattern.get(column..column + gram_len) {
                    Some(gram) => accepted[slot(load_padded(gram), multiplier, hash_bits, fold)] |= bit,
                    None => everywhere |= bit,
                }
            }
        }
        let mut table = vec![0; GAP + (8 << hash_bits)].into_boxed_slice();
        for (entry, accepted) in table[GAP..].as_chunks_mut().0.iter_mut().zip(accepted) {
            *entry = (!(accepted | everywhere) & u64::MAX >> (8 * GAP)).to_le_bytes();
        }
        let by_stride = match (hash_bits, fold) {
            (SMALL, false) => by_stride::<SMALL, false>(),
            (SMALL, true) => by_stride::<SMALL, true>(),
            (_, false) => by_stride::<LARGE, false>(),
            (_, true) => by_stride::<LARGE, true>(),
        };
        Fdr { table, multiplier, stride, look_up: by_stride[stride / 2] }
    }

    /// Adds the candidates of a block of `text` to each mask.
    #[inline(always)]
    pub(super) fn test<V: Simd>(&self, v: V, text: &[u8], masks: &mut [u64]) {
        operations::count(masks.len() * BLOCK / self.stride);
        let mut rejections = [[0; BLOCK]; GROUP];
        for (group, masks) in masks.chunks_mut(GROUP).enumerate() {
            (self.look_up)(self, &text[group * GROUP * BLOCK..], &mut rejections[..masks.len()]);
            for (mask, rejections) in masks.iter_mut().zip(&rejections) {
                let mut rejected = [v.splat(0); BLOCK / 8];
                for (vector, rejected) in rejected[..BLOCK / V::LANES].iter_mut().enumerate() {
                    *rejected = v.equal(v.load(&rejections[vector * V::LANES..]), v.splat(u8::MAX));
                }
                *mask |= !v.block_bits(&rejected[..BLOCK / V::LANES]);
            }
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.table.len()
    }
}

fn by_stride<const BITS: u32, const FOLD: bool>() -> [LookUp; 3] {
    [look_up::<BITS, FOLD, 1>, look_up::<BITS, FOLD, 2>, look_up::<BITS, FOLD, 4>]
}

/// Writes a byte for each position: the buckets that reject it.
fn look_up<const BITS: u32, const FOLD: bool, const STRIDE: usize>(
    filter: &Fdr,
    text: &[u8],
    blocks: &mut [[u8; BLOCK]],
) {
    let table = &filter.table[..GAP + (8 << BITS)];
    let multiplier = filter.multiplier;
    // The grams at four positions speak for those and for the four before.
    let entries = |bytes: &[u8]| {
        let entry = |at| load(&table[8 * slot(load(&bytes[at..]), multiplier, BITS, FOLD) + GAP - at..]);
        (0..4 / STRIDE).fold(0, |entries, step| entries | entry(step * STRIDE))
    };
    let mut pending = (entries(text) >> 32) as u32;
    for (block, rejections) in blocks.iter_mut().enumerate() {
        let window = &text[block * BLOCK..][..BLOCK + REACH];
        // The compiler does not unroll this by itself.
        for (step, rejections) in rejections.as_chunks_mut::<16>().0.iter_mut().enumerate() {
            let mut word = |at: usize| {
                let entries = entries(&window[16 * step + at + 4..]);
                rejections[at..at + 4].copy_from_slice(&(pending | entries as u32).to_le_bytes());
                pending = (entries >> 32) as u32;
            };
            word(0);
            word(4);
            word(8);
            word(12);
        }
    }
}
