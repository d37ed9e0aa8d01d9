//! For any number of patterns: shift-or on hashed grams.
//!
//! One lookup of the gram at a position tells which buckets reject it in each column, and so speaks for five
//! starts at once. With a stride, only every second or fourth gram is looked up, and each start hears from
//! fewer columns.

use alloc::boxed::Box;
use alloc::vec;

use crate::simd::{BLOCK, BitParallel, Hashing, bytes_of};
use crate::word::bytes::load;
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

/// The words of scratch space that a test of so many blocks takes. The text is cut into words of four bytes,
/// and grams at the same place in their words are hashed together.
pub(super) const fn scratch_len(blocks: usize) -> usize {
    5 * (blocks * BLOCK + SLACK) / 4
}

/// Grams are hashed in whole vectors, of at most this many bytes.
pub(super) const SLACK: usize = 64;

#[derive(Clone)]
pub(super) struct ShiftOr {
    table: Box<[u8]>,
    hasher: Hasher,
    stride: usize,
    look_up: fn(&[u8], &[u32], &mut [u32]) -> bool,
}

#[derive(Clone, Copy)]
struct Hasher {
    /// One for each of a gram's words. Their low zeros push the bytes beyond the gram out.
    multipliers: [u32; 2],
    /// Forcing the case bit merges a few more bytes than folding does, which a filter can afford.
    case_bit: u8,
    shift: u32,
}

impl Hasher {
    /// The slots of the grams at every fourth byte of a vector of `text`, and if `WIDE` a word more.
    #[inline(always)]
    fn slots<V: Hashing, const WIDE: bool>(self, v: V, text: &[u8], slots: &mut [u32]) {
        let mut sum = v.splat(0);
        for word in 0..=usize::from(WIDE) {
            let words = v.or(v.load(&text[4 * word..]), v.splat(self.case_bit));
            sum = v.multiply_add(words, v.splat_word::<4>(self.multipliers[word]), sum);
        }
        v.store_shifted(sum, self.shift, slots);
    }

    /// The slots of the grams at every fourth byte of `text`, as far as there are whole vectors of them.
    #[inline(always)]
    fn all_slots<V: Hashing, const WIDE: bool>(self, v: V, text: &[u8], slots: &mut [u32]) {
        let text = &text[..4 * slots.len() + 4];
        for (vector, slots) in slots.chunks_exact_mut(V::LANES / 4).enumerate() {
            self.slots::<V, WIDE>(v, &text[vector * V::LANES..][..V::LANES + 4], slots);
        }
    }

    fn slot(self, gram: &[u8]) -> usize {
        let (mut padded, mut slots) = ([0; 12], [0; 2]);
        padded[..gram.len()].copy_from_slice(gram);
        self.slots::<_, true>(BitParallel, &padded, &mut slots);
        slots[0] as usize
    }
}

impl ShiftOr {
    pub(super) fn new<'p>(
        members: impl Iterator<Item = (u8, &'p [u8])>,
        shape: Shape,
        fold: bool,
    ) -> ShiftOr {
        let Shape { gram_len, stride, hash_bits } = shape;
        let multiplier = |seed: u32, bytes: usize| seed.unbounded_shl(32 - 8 * bytes as u32);
        let multipliers =
            [multiplier(0x9E37_79B1, gram_len.min(4)), multiplier(0x85EB_CA6B, gram_len.saturating_sub(4))];
        let hasher = Hasher { multipliers, case_bit: if fold { 0x20 } else { 0 }, shift: 32 - hash_bits };
        let (mut accepted, mut everywhere) = (vec![0u64; 1 << hash_bits], 0);
        for (bucket, pattern) in members {
            for column in 0..COLUMNS {
                let bit = 1 << (8 * (COLUMNS - 1 - column) + usize::from(bucket));
                match pattern.get(column..column + gram_len) {
                    Some(gram) => accepted[hasher.slot(gram)] |= bit,
                    None => everywhere |= bit,
                }
            }
        }
        let mut table = vec![0; GAP + (8 << hash_bits)].into_boxed_slice();
        for (entry, accepted) in table[GAP..].as_chunks_mut().0.iter_mut().zip(accepted) {
            *entry = (!(accepted | everywhere) & u64::MAX >> (8 * GAP)).to_le_bytes();
        }
        let by_stride = match hash_bits {
            SMALL => [look_up::<SMALL, 1>, look_up::<SMALL, 2>, look_up::<SMALL, 4>],
            _ => [look_up::<LARGE, 1>, look_up::<LARGE, 2>, look_up::<LARGE, 4>],
        };
        ShiftOr { table, hasher, stride, look_up: by_stride[stride / 2] }
    }

    /// Adds the candidates among the first `count` positions to their blocks' masks, and perhaps later ones.
    /// Returns whether there may be any.
    #[inline(always)]
    pub(super) fn test<V: Hashing>(
        &self,
        v: V,
        text: &[u8],
        count: usize,
        scratch: &mut [u32],
        masks: &mut [u64],
    ) -> bool {
        let (hasher, words) = (self.hasher, (count + COLUMNS - 1).div_ceil(8) * 2);
        let pitch = words.next_multiple_of(V::LANES / 4);
        let (slots, rejections) = scratch.split_at_mut(4 * pitch);
        operations::count(4 * words / self.stride);
        for place in (0..4).step_by(self.stride) {
            let slots = &mut slots[place * pitch..][..pitch];
            match hasher.multipliers[1] {
                0 => hasher.all_slots::<V, false>(v, &text[place..], slots),
                _ => hasher.all_slots::<V, true>(v, &text[place..], slots),
            }
        }
        if !(self.look_up)(&self.table, slots, &mut rejections[..words]) {
            return false;
        }
        // Lookups speak for the positions before their grams, so the first word lies before the text.
        let rejections = bytes_of(&rejections[1..]);
        for (block, mask) in masks.iter_mut().enumerate() {
            let mut rejected = 0;
            for vector in 0..BLOCK / V::LANES {
                let buckets = v.load(&rejections[block * BLOCK + vector * V::LANES..]);
                rejected |= v.bits(v.equal(buckets, v.splat(u8::MAX))) << (vector * V::LANES);
            }
            *mask |= !rejected;
        }
        true
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.table.len()
    }
}

/// Writes a byte for each position: the buckets that reject it. Returns whether any position is left.
fn look_up<const BITS: u32, const STRIDE: usize>(
    table: &[u8],
    slots: &[u32],
    rejections: &mut [u32],
) -> bool {
    let (table, pairs) = (&table[..GAP + (8 << BITS)], rejections.as_chunks_mut::<2>().0);
    let at = |place: usize| &slots[place * (slots.len() / 4)..].as_chunks::<2>().0[..pairs.len()];
    let slots = [at(0), at(1), at(2), at(3)];
    let (mut pending, mut all) = (u32::MAX, u32::MAX);
    for pair in 0..pairs.len() {
        for (word, rejections) in pairs[pair].iter_mut().enumerate() {
            let mut entries = 0;
            for place in (0..4).step_by(STRIDE) {
                entries |=
                    load(&table[8 * (slots[place][pair][word] as usize % (1 << BITS)) + GAP - place..]);
            }
            let rejected = pending | entries as u32;
            (*rejections, all, pending) = (rejected.to_le(), all & rejected, (entries >> 32) as u32);
        }
    }
    all != u32::MAX
}
