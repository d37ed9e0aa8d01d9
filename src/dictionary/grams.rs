//! The filter's hash tables, which are indexed by a few bytes of text.

use alloc::boxed::Box;
use alloc::vec;

use crate::simd::BLOCK;
use crate::word::bytes::{load, load_padded_pair, splat};

pub(super) const LONGEST_GRAM: usize = 16;
pub(super) const LONGEST_STRIDE: usize = 32;

/// A table of up to this size can afford to be sparse. A larger one is kept tight, to stay in cache.
const SMALL_TABLE: usize = 32 << 10;

/// Hashes a gram to a slot.
#[derive(Clone, Copy)]
struct Hasher {
    shift: u32,
    /// One for each of a gram's two words. Their low zeros push the bytes beyond the gram out.
    multipliers: [u64; 2],
    /// Set in every byte before hashing, to merge the cases.
    case_bits: u64,
}

impl Hasher {
    /// `slots` is a power of two.
    fn new(gram_len: usize, slots: usize, fold: bool, seed: u64) -> Hasher {
        let multiplier = |seed: u64, bytes: usize| seed.unbounded_shl(64 - 8 * bytes as u32);
        Hasher {
            shift: 64 - slots.ilog2(),
            multipliers: [
                multiplier(seed, gram_len.min(8)),
                multiplier(seed.rotate_left(29) | 1, gram_len.saturating_sub(8)),
            ],
            case_bits: if fold { splat(0x20) } else { 0 },
        }
    }

    #[inline(always)]
    fn slot_of_words(&self, low: u64, high: Option<u64>) -> usize {
        let mix = |word: u64, index: usize| (word | self.case_bits).wrapping_mul(self.multipliers[index]);
        (mix(low, 0).wrapping_add(high.map_or(0, |high| mix(high, 1))) >> self.shift) as usize
    }

    #[inline(always)]
    fn slot(&self, bytes: &[u8]) -> usize {
        match bytes.first_chunk::<16>() {
            Some(bytes) => self.slot_of_words(load(bytes), Some(load(&bytes[8..]))),
            None => {
                let pair = load_padded_pair(bytes);
                self.slot_of_words(pair as u64, Some((pair >> 64) as u64))
            }
        }
    }
}

/// The grams at the first few offsets of every pattern: a byte for each slot, or a bit in a large set.
#[derive(Clone)]
pub(super) struct GramSet {
    hasher: Hasher,
    table: Box<[u8]>,
    bits: bool,
}

impl GramSet {
    pub(super) fn new(patterns: &[&[u8]], gram_len: usize, stride: usize, fold: bool) -> GramSet {
        let entries = patterns.len() * stride;
        let bits = entries > SMALL_TABLE / 8;
        let slots =
            if bits { entries.min(1 << 23) * 16 } else { SMALL_TABLE.min(entries * 256) }.next_power_of_two();
        let hasher = Hasher::new(gram_len, slots, fold, 0x9E37_79B9_7F4A_7C15);
        let mut table: Box<[u8]> = vec![0; if bits { slots / 8 } else { slots }].into();
        for slot in patterns.iter().flat_map(|pattern| (0..stride).map(|at| hasher.slot(&pattern[at..]))) {
            if bits { table[slot / 8] |= 1 << (slot % 8) } else { table[slot] = 1 }
        }
        GramSet { hasher, table, bits }
    }

    #[inline(always)]
    fn get(&self, slot: usize, bits: bool) -> u64 {
        if bits { u64::from(self.table[slot / 8]) >> (slot % 8) & 1 } else { self.table[slot].into() }
    }

    /// A bit for each of up to 64 grams, `stride` apart, that is in the set.
    pub(super) fn sample(&self, text: &[u8], stride: usize) -> u64 {
        if text.len() < 63 * stride + 16 {
            let samples = (0..text.len()).step_by(stride).take(BLOCK);
            return samples
                .rev()
                .fold(0, |mask, at| 2 * mask + self.get(self.hasher.slot(&text[at..]), self.bits));
        }
        if self.bits {
            self.sample_by_stride::<true>(text, stride)
        } else {
            self.sample_by_stride::<false>(text, stride)
        }
    }

    /// Constant strides need no bounds checks.
    #[inline(always)]
    fn sample_by_stride<const BITS: bool>(&self, text: &[u8], stride: usize) -> u64 {
        match (self.hasher.multipliers[1] != 0, stride) {
            (false, 1) => self.sample_block::<BITS, false>(text, 1),
            (false, 2) => self.sample_block::<BITS, false>(text, 2),
            (false, 3) => self.sample_block::<BITS, false>(text, 3),
            (false, _) => self.sample_block::<BITS, false>(text, stride.min(LONGEST_STRIDE)),
            (true, _) => self.sample_block::<BITS, true>(text, stride.min(LONGEST_STRIDE)),
        }
    }

    #[inline(always)]
    fn sample_block<const BITS: bool, const WIDE: bool>(&self, text: &[u8], stride: usize) -> u64 {
        let (text, mut mask) = (&text[..63 * stride + 16], 0u64);
        for eight in 0..8 {
            let text = &text[8 * eight * stride..][..7 * stride + 16];
            for at in (0..8).map(|index| index * stride) {
                mask = 2 * mask
                    + self.get(
                        self.hasher.slot_of_words(load(&text[at..]), WIDE.then(|| load(&text[at + 8..]))),
                        BITS,
                    );
            }
        }
        mask.reverse_bits()
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.table.len()
    }
}

/// The greatest length among the patterns whose first bytes share a slot.
#[derive(Clone)]
pub(super) struct Reaches {
    hasher: Hasher,
    /// 255 stands for `longest_len`.
    table: Box<[u8]>,
    longest_len: usize,
}

impl Reaches {
    pub(super) fn new(patterns: &[&[u8]], gram_len: usize, fold: bool) -> Reaches {
        let slots = patterns
            .len()
            .saturating_mul(256)
            .min(SMALL_TABLE)
            .max((16 * patterns.len()).min(8 * SMALL_TABLE))
            .max(2 * patterns.len())
            .next_power_of_two();
        let (hasher, mut table) =
            (Hasher::new(gram_len, slots, fold, 0xD6E8_FEB8_6659_FD93), vec![0u8; slots]);
        for pattern in patterns {
            let slot = &mut table[hasher.slot(pattern)];
            *slot = (*slot).max(u8::try_from(pattern.len()).unwrap_or(u8::MAX));
        }
        Reaches {
            hasher,
            table: table.into(),
            longest_len: patterns.iter().map(|pattern| pattern.len()).max().unwrap_or(0),
        }
    }

    /// No pattern that starts `text` is longer than this.
    #[inline(always)]
    pub(super) fn get(&self, text: &[u8]) -> usize {
        match self.table[self.hasher.slot(text)] {
            u8::MAX => self.longest_len,
            reach => reach.into(),
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.table.len()
    }
}
