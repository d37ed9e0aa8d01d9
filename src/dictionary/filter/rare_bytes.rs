//! Up to three bytes, one of which every pattern has near its start. Where they are rare, nothing beats a search
//! for them.

use alloc::vec::Vec;

use super::frequencies::Frequencies;
use crate::dictionary::patterns::Patterns;
use crate::simd::BLOCK;
use crate::word::operations;

const MOST_BYTES: usize = 3;

#[derive(Clone)]
pub(in crate::dictionary) struct RareBytes {
    bytes: Vec<u8>,
    /// No pattern has its first such byte further from its start.
    furthest: usize,
}

impl RareBytes {
    /// Covers `heads`, which are starts of `patterns` of at most a block, greedily. `None` if that takes too many.
    pub(super) fn new(
        patterns: &Patterns,
        mut heads: Vec<&[u8]>,
        frequencies: &Frequencies,
    ) -> Option<RareBytes> {
        let mut rare = RareBytes { bytes: Vec::new(), furthest: 0 };
        while !heads.is_empty() {
            let room = MOST_BYTES - rare.bytes.len();
            let covered = count_heads_with_each_byte(&heads);
            let price = |&byte: &u8| frequencies.of(byte) / covered[usize::from(byte)] as f32;
            let covers_enough = |&byte: &u8| covered[usize::from(byte)] * room >= heads.len();
            let byte = (0..=u8::MAX).filter(covers_enough).min_by(|a, b| price(a).total_cmp(&price(b)))?;
            rare.bytes.extend(patterns.spellings(byte));
            rare.bytes.dedup();
            if rare.bytes.len() > MOST_BYTES {
                return None;
            }
            let offsets = heads.iter().filter_map(|head| crate::bytes::memchr(byte, head));
            rare.furthest = offsets.fold(rare.furthest, usize::max);
            heads.retain(|head| !head.contains(&byte));
        }
        Some(rare)
    }

    /// The share of the text that the bytes have.
    pub(super) fn rate(&self, frequencies: &Frequencies) -> f32 {
        self.bytes.iter().map(|&byte| frequencies.of(byte)).sum()
    }

    fn find(&self, text: &[u8]) -> Option<usize> {
        let found = match self.bytes[..] {
            [a] => crate::bytes::memchr(a, text),
            [a, b] => crate::bytes::memchr2(a, b, text),
            [a, b, c] => crate::bytes::memchr3(a, b, c, text),
            _ => None,
        };
        operations::count(1 + found.unwrap_or(text.len()) / BLOCK);
        found
    }

    /// How many of the first `count` positions of `text` can be passed over.
    pub(in crate::dictionary) fn skip(&self, text: &[u8], count: usize) -> usize {
        let found = self.find(&text[..text.len().min(count + self.furthest)]);
        found.map_or(count, |position| position.saturating_sub(self.furthest))
    }

    /// Adds the positions of the bytes in a block of `text` to each mask. They must be the patterns' first bytes.
    pub(super) fn test(&self, text: &[u8], masks: &mut [u64]) {
        let mut from = 0;
        while let Some(offset) = self.find(&text[from..masks.len() * BLOCK]) {
            let position = from + offset;
            masks[position / BLOCK] |= 1 << (position % BLOCK);
            from = position + 1;
        }
    }
}

fn count_heads_with_each_byte(heads: &[&[u8]]) -> [usize; 256] {
    let mut counts = [0; 256];
    for head in heads {
        let mut is_counted = [false; 256];
        for &byte in *head {
            counts[usize::from(byte)] += usize::from(!is_counted[usize::from(byte)]);
            is_counted[usize::from(byte)] = true;
        }
    }
    counts
}
