//! For any number of patterns: from a candidate's first bytes to the range of patterns that share them.
//!
//! A pattern's *key* is its first eight bytes, or all of it. Where all patterns are longer, it is as much
//! as all have, up to sixteen. A bit set rejects most candidates, and a hash table gives the range of ranks for the others.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;

use super::Verify;
use crate::dictionary::patterns::{NO_PATTERN, Patterns, filled};
use crate::word::operations;

/// A slot holds two ranks, and a tag in the rest of its word.
const RANK_BITS: u32 = 26;
const RANK_MASK: u64 = (1 << RANK_BITS) - 1;

/// Keys that collide more often are left out, and found by bisection.
const MOST_PROBES: usize = 64;

#[derive(Clone)]
pub(in crate::dictionary) struct Hashed {
    /// The lengths that keys have, falling, each with a multiplier whose low zeros push other bytes out.
    key_lens: Vec<(usize, u64)>,
    /// The multiplier for the bytes of a key beyond eight, or 0.
    tail_multiplier: u64,
    bits: Vec<u64>,
    bit_shift: u32,
    slots: Vec<u64>,
}

/// The start of a text, and a bit for each of `key_lens` at which it may be a key.
#[derive(Clone, Copy)]
struct Probe {
    digest: u64,
    keys: u32,
}

fn multiplier(key_len: usize) -> u64 {
    0xD6E8_FEB8_6659_FD93u64.unbounded_shl(64 - 8 * key_len.min(8) as u32)
}

/// A short key's hash has zeros for its low bits, so the tag mixes the high ones in.
#[inline(always)]
fn tag(hash: u64) -> u64 {
    (hash ^ hash >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (2 * RANK_BITS) << (2 * RANK_BITS)
}

impl Hashed {
    pub(super) fn new(patterns: &Patterns, shortest_len: usize) -> Result<Hashed, TryReserveError> {
        const { assert!(crate::engine::list::MAX_PATTERNS < 1 << RANK_BITS) };
        let longest_key = shortest_len.clamp(8, 16);
        let count = patterns.count() as u32;
        let key = |rank: u32| &patterns.get(rank)[..patterns.len(rank).min(longest_key)];
        let firsts = || (0..count).filter(|&rank| rank == 0 || key(rank) != key(rank - 1));
        let mut keys = 0usize;
        let mut lens = 0u32;
        for rank in firsts() {
            keys += 1;
            lens |= 1 << key(rank).len();
        }
        // A small set can afford to be sparse. A large one is kept tight, to stay in cache.
        let bit_count = (keys.saturating_mul(256))
            .min(1 << 17)
            .max(keys.saturating_mul(12))
            .min(1 << 30)
            .next_power_of_two();
        let mut index = Hashed {
            key_lens: (1..=longest_key)
                .rev()
                .filter(|len| lens >> len & 1 == 1)
                .map(|len| (len, multiplier(len)))
                .collect(),
            tail_multiplier: multiplier(longest_key - 8),
            bits: filled(bit_count / 64, 0)?,
            bit_shift: 64 - bit_count.ilog2(),
            slots: filled(keys + keys / 2 + 16, 0)?,
        };
        for first in firsts() {
            // Patterns that go on after a short key have longer keys, which are tried first.
            let end = (first + 1..count).find(|&rank| key(rank) != key(first)).unwrap_or(count);
            let hash = index.digest(patterns, key(first)).wrapping_mul(multiplier(key(first).len()));
            let bit = (hash >> index.bit_shift) as usize;
            let mut slot = index.first_slot(hash);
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

    /// What the keys that start `text` are hashed from.
    #[inline(always)]
    fn digest(&self, patterns: &Patterns, text: &[u8]) -> u64 {
        match self.tail_multiplier {
            0 => patterns.word(text),
            multiplier => {
                let tail = patterns.word(text.get(8..).unwrap_or_default());
                patterns.word(text) ^ tail.wrapping_mul(multiplier).rotate_left(29)
            }
        }
    }

    /// `None` if no pattern starts `text`, as for most candidates.
    #[inline(always)]
    fn probe(&self, patterns: &Patterns, text: &[u8]) -> Option<Probe> {
        operations::count(1);
        let digest = self.digest(patterns, text);
        let has_key = |multiplier: u64| u32::from(self.has_bit(digest.wrapping_mul(multiplier)));
        let keys =
            self.key_lens.iter().rev().fold(0, |keys, &(_, multiplier)| 2 * keys + has_key(multiplier));
        (keys != 0).then_some(Probe { digest, keys })
    }

    /// The longest pattern that starts `text` and has one of the keys that `probe` left.
    #[inline(always)]
    fn search_slots(&self, patterns: &Patterns, text: &[u8], probe: Probe, work: &mut usize) -> u32 {
        let Probe { digest, mut keys } = probe;
        while keys != 0 {
            let (key_len, multiplier) = self.key_lens[keys.trailing_zeros() as usize];
            let hash = digest.wrapping_mul(multiplier);
            let mut slot = self.first_slot(hash);
            let mut probes = 0;
            while self.slots[slot] != 0 {
                let entry = self.slots[slot];
                if (entry ^ tag(hash)) >> (2 * RANK_BITS) == 0 {
                    let ranks = (entry & RANK_MASK) as u32..(entry >> RANK_BITS & RANK_MASK) as u32;
                    // The first rank has the range's key. One of another length shares only a tag with this.
                    if patterns.len(ranks.start).min(8) == key_len.min(8) {
                        match patterns.longest_among(ranks, key_len, text, work) {
                            NO_PATTERN => {}
                            rank => return rank,
                        }
                    }
                }
                slot = self.next_slot(slot);
                probes += 1;
                *work += 1;
                if probes == MOST_PROBES {
                    return patterns.longest_of_all(text, work);
                }
            }
            keys &= keys - 1;
        }
        NO_PATTERN
    }

    pub(super) fn memory_usage(&self) -> usize {
        8 * (self.bits.len() + self.slots.len()) + size_of_val(&self.key_lens[..])
    }
}

impl Verify for Hashed {
    #[inline(always)]
    fn longest(&self, patterns: &Patterns, text: &[u8], work: &mut usize) -> u32 {
        match self.probe(patterns, text) {
            Some(probe) => self.search_slots(patterns, text, probe, work),
            None => NO_PATTERN,
        }
    }
}
