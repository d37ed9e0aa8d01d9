//! The patterns that are one byte and start no other. Lexers mostly find such ones.

use alloc::boxed::Box;

use super::Verify;
use crate::dictionary::patterns::{Hit, NO_PATTERN, Patterns};
use crate::word::operations;

/// For each byte, the rank of its pattern, or `NO_PATTERN`.
#[derive(Clone)]
pub(in crate::dictionary) struct LoneBytes([u32; 256]);

impl LoneBytes {
    pub(in crate::dictionary) fn new(patterns: &Patterns) -> Box<LoneBytes> {
        let mut ranks = [NO_PATTERN; 256];
        // A pattern sorts before those that it starts, which then overwrite it.
        for (rank, pattern) in (0..).zip(patterns.iter()) {
            for byte in patterns.spellings(pattern[0]) {
                ranks[usize::from(byte)] = if pattern.len() == 1 { rank } else { NO_PATTERN };
            }
        }
        Box::new(LoneBytes(ranks))
    }

    #[inline(always)]
    pub(in crate::dictionary) fn hit(&self, text: &[u8], start: usize) -> Hit {
        let rank = text.get(start).map_or(NO_PATTERN, |&byte| self.0[usize::from(byte)]);
        Hit::new(start, rank, 1)
    }
}

/// It is a whole index only where no pattern is longer.
impl Verify for LoneBytes {
    #[inline(always)]
    fn glance(&self, text: &[u8], start: usize) -> Option<Hit> {
        operations::count(1);
        Some(self.hit(text, start))
    }

    fn longest(&self, _: &Patterns, text: &[u8], _: &mut usize) -> u32 {
        self.hit(text, 0).rank()
    }
}
