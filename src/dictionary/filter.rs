//! Cheap tests that rule out most positions before the automaton sees them.
//!
//! A first stage, chosen by the dictionary's size, proposes positions. A second hashes the bytes there and
//! bounds the length of any pattern that starts with them, which is how much the automaton must read.

use alloc::boxed::Box;
use alloc::vec;
use core::ops::Range;

use crate::twoway::Options;
use crate::word::bytes::{load, load_padded_pair, splat};
use crate::wssm::BLOCK;
use crate::wssm::nibbles::{MOST_COLUMNS, NibbleFilter};
use crate::{Backend, steps};

/// With more than two patterns in a bucket, the nibble filter passes too much of ordinary text.
const MOST_NIBBLE_PATTERNS: usize = 16;

const LONGEST_GRAM: usize = 16;
const LONGEST_STRIDE: usize = 32;

/// Grams are made long enough that text with the patterns' letter frequencies hits about this rarely.
const HIT_RATE: f64 = 1.0 / 128.0;

/// A table of bytes, indexed by the hash of a gram.
#[derive(Clone)]
struct GramTable {
    slots: Box<[u8]>,
    shift: u32,
    /// One for each of a gram's two words. Their low zeros push the bytes beyond the gram out.
    multipliers: [u64; 2],
    /// Set in every byte before hashing, to merge the cases.
    case_bits: u64,
}

impl GramTable {
    fn new(gram_len: usize, slots: usize, fold: bool, seed: u64) -> GramTable {
        let slots = slots.clamp(256, 1 << 24).next_power_of_two();
        let multiplier = |seed: u64, bytes: usize| seed.unbounded_shl(64 - 8 * bytes as u32);
        GramTable {
            slots: vec![0; slots].into(),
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

    /// A bit for each of 64 grams, `stride` apart, that is in the table. Slots hold 0 or 1.
    #[inline(always)]
    fn sample_block<const WIDE: bool>(&self, text: &[u8], stride: usize) -> u64 {
        let (text, mut mask) = (&text[..63 * stride + 16], 0);
        for eight in (0..8).rev() {
            let text = &text[8 * eight * stride..][..7 * stride + 16];
            for at in (0..8).rev().map(|index| index * stride) {
                let slot = self.slot_of_words(load(&text[at..]), WIDE.then(|| load(&text[at + 8..])));
                mask = 2 * mask + u64::from(self.slots[slot]);
            }
        }
        mask
    }

    fn sample(&self, text: &[u8], stride: usize) -> u64 {
        if text.len() < 63 * stride + 16 {
            let samples = (0..text.len()).step_by(stride).take(BLOCK);
            return samples
                .rev()
                .fold(0, |mask, at| 2 * mask + u64::from(self.slots[self.slot(&text[at..])]));
        }
        // Constant strides need no bounds checks.
        match (self.multipliers[1] != 0, stride) {
            (false, 1) => self.sample_block::<false>(text, 1),
            (false, 2) => self.sample_block::<false>(text, 2),
            (false, 3) => self.sample_block::<false>(text, 3),
            (false, _) => self.sample_block::<false>(text, stride.min(LONGEST_STRIDE)),
            (true, _) => self.sample_block::<true>(text, stride.min(LONGEST_STRIDE)),
        }
    }
}

#[derive(Clone)]
enum FirstStage {
    Nibbles(NibbleFilter),
    /// Holds the grams at the first `stride` offsets of every pattern.
    Grams(GramTable),
}

#[derive(Clone)]
pub(super) struct Filter {
    first: FirstStage,
    stride: usize,
    /// By a pattern's first bytes: the greatest length, where 255 stands for any.
    reaches: GramTable,
    longest_len: usize,
}

/// Proposed positions: bit `i` of `mask` stands for the `stride` of them from `base + i * stride`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Proposals {
    pub(super) base: usize,
    pub(super) mask: u64,
}

impl Filter {
    pub(super) fn new(patterns: &[&[u8]], options: Options) -> Filter {
        let lens = || patterns.iter().map(|pattern| pattern.len());
        let (shortest, longest_len) = (lens().min().unwrap_or(1), lens().max().unwrap_or(1));
        let mut reaches = GramTable::new(
            shortest.min(LONGEST_GRAM),
            8 * patterns.len(),
            options.fold,
            0xD6E8_FEB8_6659_FD93,
        );
        for pattern in patterns {
            let slot = &mut reaches.slots[reaches.slot(pattern)];
            *slot = (*slot).max(u8::try_from(pattern.len()).unwrap_or(u8::MAX));
        }
        let collision = collision_rate(patterns);
        let vectors = !matches!(options.engine.backend(), Backend::Scalar | Backend::BitParallel);
        let columns = shortest.min(MOST_COLUMNS);
        let nibbles_suffice =
            shortest <= 8 || patterns.len() as f64 * collision.powi(columns as i32) < HIT_RATE / 8.0;
        if vectors && patterns.len() <= MOST_NIBBLE_PATTERNS && nibbles_suffice {
            return Filter {
                first: FirstStage::Nibbles(nibbles(patterns, columns, options)),
                stride: 1,
                reaches,
                longest_len,
            };
        }
        let stride_of = |gram_len: usize| LONGEST_STRIDE.min(shortest - gram_len + 1);
        let rare = |&gram_len: &usize| {
            (patterns.len() * stride_of(gram_len)) as f64 * collision.powi(gram_len as i32) <= HIT_RATE
        };
        let gram_len = (1..shortest.min(LONGEST_GRAM)).find(rare).unwrap_or(shortest.min(LONGEST_GRAM));
        let stride = stride_of(gram_len);
        // Small sets can afford to be sparse. Large ones should still fit a cache.
        let entries = patterns.len() * stride;
        let slots = (entries.saturating_mul(64)).min(1 << 16).max(entries.saturating_mul(8));
        let mut grams = GramTable::new(gram_len, slots, options.fold, 0x9E37_79B9_7F4A_7C15);
        for pattern in patterns {
            (0..stride).for_each(|at| grams.slots[grams.slot(&pattern[at..])] = 1);
        }
        Filter { first: FirstStage::Grams(grams), stride, reaches, longest_len }
    }

    #[inline(always)]
    pub(super) fn stride(&self) -> usize {
        self.stride
    }

    /// The next positions of `starts`, or beyond, at which a pattern may start.
    #[inline]
    pub(super) fn propose(&self, text: &[u8], starts: Range<usize>) -> Option<Proposals> {
        match &self.first {
            FirstStage::Nibbles(filter) => {
                filter.next_block(text, starts.start, starts.end).map(|(base, mask)| Proposals { base, mask })
            }
            FirstStage::Grams(grams) => starts.clone().step_by(BLOCK * self.stride).find_map(|base| {
                steps::add(BLOCK);
                let mask = grams.sample(text.get(base + self.stride - 1..)?, self.stride);
                (mask != 0).then_some(Proposals { base, mask })
            }),
        }
    }

    /// No pattern that starts `text` is longer than this.
    #[inline(always)]
    pub(super) fn reach(&self, text: &[u8]) -> usize {
        steps::add(1);
        match self.reaches.slots[self.reaches.slot(text)] {
            u8::MAX => self.longest_len,
            reach => reach.into(),
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.reaches.slots.len()
            + if let FirstStage::Grams(grams) = &self.first { grams.slots.len() } else { 0 }
    }
}

/// The chance that two bytes drawn from the patterns are equal.
fn collision_rate(patterns: &[&[u8]]) -> f64 {
    let mut counts = [0u32; 256];
    patterns.iter().copied().flatten().for_each(|&byte| counts[usize::from(byte)] += 1);
    let pairs = |count: f64| count * (count - 1.0);
    let equal_pairs: f64 = counts.iter().map(|&count| pairs(count.into())).sum();
    (equal_pairs / pairs(counts.iter().sum::<u32>().into())).max(1.0 / 256.0)
}

fn nibbles(patterns: &[&[u8]], columns: usize, options: Options) -> NibbleFilter {
    let mut filter = NibbleFilter::new(options.engine, &[0, 1, 2, 3][..columns]);
    for (index, pattern) in patterns.iter().enumerate() {
        for (column, &byte) in pattern[..columns].iter().enumerate() {
            filter.allow(
                index % 8,
                column,
                byte,
                if options.fold && byte.is_ascii_alphabetic() { !0x20 } else { 0xFF },
            );
        }
    }
    filter
}
