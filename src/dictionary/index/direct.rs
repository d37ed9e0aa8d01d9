//! For up to about a hundred patterns: one lookup, and then a masked compare with each pattern that it names.
//!
//! A pattern's *key* is as many of its bytes as all patterns with the same first byte have, up to eight. So the
//! patterns that start one text share a key, and with it a *chain* of entries, which is mostly one long.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::hint::select_unpredictable;

use super::Verify;
use crate::dictionary::choice::Choice;
use crate::dictionary::patterns::{Hit, NO_PATTERN, Patterns};
use crate::text::sort::sort_few_by_key;
use crate::word::{bytes, operations};

const MOST_PATTERNS: usize = 160;

/// With longer chains, the hashed index's bisection is faster.
const LONGEST_CHAIN: usize = 8;

const SLOT_BITS: u32 = 11;

/// The bytes that one compare covers.
const HEAD_LEN: usize = size_of::<u128>();

/// The bit in which the two cases of an ASCII letter differ.
const CASE_BIT: u8 = 0x20;

#[derive(Clone, Copy)]
struct Entry {
    head: u128,
    /// The bits of `head` that count: none beyond the pattern, and not the case bit of a folded letter.
    mask: u128,
    len: u32,
    rank: u32,
    /// Whether nothing is left to check if the head does not fit, and if it does.
    settles: [bool; 2],
}

#[derive(Clone)]
pub(in crate::dictionary) struct Direct {
    /// For each first byte, the shift that pushes all but the key out of a word.
    key_shifts: [u8; 256],
    /// The bits that are set in a word before it is hashed, so that both cases find one slot.
    case_bits: u64,
    /// For each hash, where its chain begins.
    slots: [u8; 1 << SLOT_BITS],
    /// Chain after chain, each by falling length.
    entries: Vec<Entry>,
}

/// The first bytes of `text`, padded with zeros.
#[inline(always)]
fn head(text: &[u8]) -> u128 {
    let second_word = bytes::load_padded(text.get(8..).unwrap_or_default());
    u128::from(bytes::load_padded(text)) | u128::from(second_word) << 64
}

impl Entry {
    /// The chain of a hash that no pattern has. Whether it fits makes no difference.
    const EMPTY: Entry = Entry { head: 0, mask: 0, len: 0, rank: NO_PATTERN, settles: [true; 2] };

    fn new(patterns: &Patterns, choice: &Choice, rank: u32, ends_chain: bool) -> Entry {
        let pattern = patterns.get(rank);
        let mut mask = [0; HEAD_LEN];
        for (bits, byte) in mask.iter_mut().zip(pattern) {
            *bits = if patterns.fold && byte.is_ascii_alphabetic() { !CASE_BIT } else { u8::MAX };
        }
        let len = pattern.len() as u32;
        let settles = [ends_chain, pattern.len() <= HEAD_LEN && choice.always_takes(rank)];
        Entry { head: head(pattern), mask: u128::from_le_bytes(mask), len, rank, settles }
    }

    #[inline(always)]
    fn fits(&self, head: u128) -> bool {
        (head ^ self.head) & self.mask == 0
    }

    fn ends_chain(&self) -> bool {
        self.settles[0]
    }
}

impl Direct {
    /// `None` if there are too many patterns, or too many with one key.
    pub(super) fn new(patterns: &Patterns, choice: &Choice) -> Option<Direct> {
        const { assert!(MOST_PATTERNS <= u8::MAX as usize) };
        if patterns.count() > MOST_PATTERNS {
            return None;
        }
        let mut index = Direct {
            key_shifts: [0; 256],
            case_bits: bytes::splat(if patterns.fold { CASE_BIT } else { 0 }),
            slots: [0; _],
            entries: Vec::with_capacity(1 + patterns.count()),
        };
        index.entries.push(Entry::EMPTY);
        for pattern in patterns.iter() {
            for byte in patterns.spellings(pattern[0]) {
                let shift = &mut index.key_shifts[usize::from(byte)];
                *shift = (*shift).max(64 - 8 * pattern.len().min(8) as u8);
            }
        }
        let slot_of = |rank: u32| index.slot(bytes::load_padded(patterns.get(rank)));
        let mut order: Vec<_> = (0..patterns.count() as u32).map(|rank| (slot_of(rank), rank)).collect();
        sort_few_by_key(&mut order, |&(slot, rank)| (slot, Reverse(patterns.len(rank))));
        for chain in order.chunk_by(|(slot, _), (next_slot, _)| slot == next_slot) {
            if chain.len() > LONGEST_CHAIN {
                return None;
            }
            let (slot, last_rank) = chain[chain.len() - 1];
            index.slots[slot] = index.entries.len() as u8;
            index
                .entries
                .extend(chain.iter().map(|&(_, rank)| Entry::new(patterns, choice, rank, rank == last_rank)));
        }
        Some(index)
    }

    /// The slot of the key that `word` begins with.
    #[inline(always)]
    fn slot(&self, word: u64) -> usize {
        let key = (word | self.case_bits).wrapping_shl(self.key_shifts[usize::from(word as u8)].into());
        (key.wrapping_mul(0xD6E8_FEB8_6659_FD93) >> (64 - SLOT_BITS)) as usize
    }

    /// Where the chain for a text's `head` begins.
    #[inline(always)]
    fn chain(&self, head: u128) -> usize {
        self.slots[self.slot(head as u64)].into()
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.entries[..])
    }
}

impl Verify for Direct {
    #[inline(always)]
    fn glance(&self, text: &[u8], start: usize) -> Option<Hit> {
        operations::count(1);
        let head = u128::from_le_bytes(*text.get(start..)?.first_chunk()?);
        let entry = self.entries.get(self.chain(head))?;
        let fits = entry.fits(head);
        let rank = select_unpredictable(fits, entry.rank, NO_PATTERN);
        entry.settles[usize::from(fits)].then_some(Hit::new(start, rank, entry.len))
    }

    #[inline(never)]
    fn longest(&self, patterns: &Patterns, text: &[u8], work: &mut usize) -> u32 {
        let head = head(text);
        for entry in &self.entries[self.chain(head)..] {
            let is_all_compared = entry.len as usize <= text.len().min(HEAD_LEN);
            if entry.fits(head) && (is_all_compared || patterns.is_prefix(entry.rank, text, work)) {
                return entry.rank;
            }
            if entry.ends_chain() {
                break;
            }
            operations::count(1);
            *work += 1;
        }
        NO_PATTERN
    }
}
