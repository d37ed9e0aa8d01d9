//! Verification: from a candidate's first bytes to the patterns that share them.
//!
//! A pattern's *key* is its first eight bytes, or all of it. A bit set rejects most candidates, and a hash
//! table gives the range of ranks for the others.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;

use super::patterns::{NO_PATTERN, Patterns, filled};
use crate::word::operations;

const KEY_LEN: usize = 8;

/// A slot holds two ranks, and a tag in the rest of its word.
const RANK_BITS: u32 = 26;
const RANK_MASK: u64 = (1 << RANK_BITS) - 1;

/// More probes than this count as a flood, which the automaton handles.
const MOST_PROBES: usize = 64;

#[derive(Clone)]
pub(super) struct Index {
    /// The lengths that keys have, falling, each with a multiplier whose low zeros push other bytes out.
    key_lens: Vec<(usize, u64)>,
    bits: Vec<u64>,
    bit_shift: u32,
    slots: Vec<u64>,
}

fn multiplier(key_len: usize) -> u64 {
    0xD6E8_FEB8_6659_FD93 << (64 - 8 * key_len)
}

/// The hash's own low bits are few for a short key, so the tag mixes the high ones in.
#[inline(always)]
fn tag(hash: u64) -> u64 {
    (hash ^ hash >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (2 * RANK_BITS) << (2 * RANK_BITS)
}

impl Index {
    pub(super) fn new(patterns: &Patterns) -> Result<Index, TryReserveError> {
        const { assert!(super::MAX_PATTERNS < 1 << RANK_BITS) };
        let (count, key) =
            (patterns.count() as u32, |rank: u32| &patterns.get(rank)[..patterns.len(rank).min(KEY_LEN)]);
        let firsts = || (0..count).filter(|&rank| rank == 0 || key(rank) != key(rank - 1));
        let (keys, lens) =
            firsts().fold((0usize, 0), |(keys, lens), rank| (keys + 1, lens | 1 << key(rank).len()));
        // A small set can afford to be sparse. A large one is kept tight, to stay in cache.
        let bit_count = (keys.saturating_mul(256))
            .min(1 << 17)
            .max(keys.saturating_mul(12))
            .min(1 << 30)
            .next_power_of_two();
        let mut index = Index {
            key_lens: (1..=KEY_LEN)
                .rev()
                .filter(|len| lens >> len & 1 == 1)
                .map(|len| (len, multiplier(len)))
                .collect(),
            bits: filled(bit_count / 64, 0)?,
            bit_shift: 64 - bit_count.ilog2(),
            slots: filled(keys + keys / 2 + 16, 0)?,
        };
        for first in firsts() {
            // A pattern lies in the ranges of at most eight keys, so this is linear.
            let end =
                (first + 1..count).find(|&rank| !patterns.get(rank).starts_with(key(first))).unwrap_or(count);
            let hash = patterns.word(key(first)).wrapping_mul(multiplier(key(first).len()));
            let (bit, mut slot) = ((hash >> index.bit_shift) as usize, index.first_slot(hash));
            index.bits[bit / 64] |= 1 << (bit % 64);
            for _ in 0..MOST_PROBES {
                if index.slots[slot] == 0 {
                    index.slots[slot] = tag(hash) | u64::from(end) << RANK_BITS | u64::from(first);
                    break;
                }
                slot = index.next_slot(slot);
            }
        }
        Ok(index)
    }

    #[inline(always)]
    fn first_slot(&self, hash: u64) -> usize {
        (((hash >> 32) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    fn next_slot(&self, slot: usize) -> usize {
        if slot + 1 == self.slots.len() { 0 } else { slot + 1 }
    }

    #[inline(always)]
    fn has_bit(&self, hash: u64) -> bool {
        let bit = (hash >> self.bit_shift) as usize;
        self.bits[bit / 64] >> (bit % 64) & 1 == 1
    }

    /// Whether a pattern may start with these eight bytes.
    #[inline(always)]
    pub(super) fn may_start(&self, word: u64) -> bool {
        operations::count(1);
        self.key_lens
            .iter()
            .fold(false, |may, &(_, multiplier)| may | self.has_bit(word.wrapping_mul(multiplier)))
    }

    /// The rank of the longest pattern that starts `text`, or `NO_PATTERN`. Adds its steps to `work`.
    /// `None` if colliding keys have crowded the answer out.
    #[inline(never)]
    pub(super) fn longest(&self, patterns: &Patterns, text: &[u8], work: &mut usize) -> Option<u32> {
        let word = patterns.word(text);
        'keys: for &(key_len, multiplier) in &self.key_lens {
            let hash = word.wrapping_mul(multiplier);
            if !self.has_bit(hash) {
                continue;
            }
            let mut slot = self.first_slot(hash);
            for _ in 0..MOST_PROBES {
                let entry = self.slots[slot];
                if entry == 0 {
                    continue 'keys;
                }
                *work += 1;
                if (entry ^ tag(hash)) >> (2 * RANK_BITS) == 0 {
                    let ranks = (entry & RANK_MASK) as u32..(entry >> RANK_BITS & RANK_MASK) as u32;
                    // The first rank has the range's key. One of another length shares only a tag with this.
                    if patterns.len(ranks.start).min(KEY_LEN) == key_len {
                        match patterns.longest_among(ranks, key_len, text, work) {
                            NO_PATTERN => {}
                            rank => return Some(rank),
                        }
                    }
                }
                slot = self.next_slot(slot);
            }
            return None;
        }
        Some(NO_PATTERN)
    }

    pub(super) fn memory_usage(&self) -> usize {
        8 * (self.bits.len() + self.slots.len()) + size_of_val(&self.key_lens[..])
    }
}
