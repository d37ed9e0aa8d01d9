//! The patterns that are one byte and start no other. Lexers mostly find such ones.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use crate::bytes::{self, ByteSet};
use crate::dictionary::patterns::{Hit, NO_PATTERN, Patterns};

#[derive(Clone)]
pub(in crate::dictionary) struct LoneBytes {
    /// For each byte, the rank of its pattern, or `NO_PATTERN`.
    ranks: [u32; 256],
    set: ByteSet,
    /// The members of the set, if they are so few that comparing with each is faster.
    few: Option<[u8; 3]>,
}

impl LoneBytes {
    pub(in crate::dictionary) fn new(patterns: &Patterns) -> Box<LoneBytes> {
        let mut ranks = [NO_PATTERN; 256];
        // A pattern sorts before those that it starts, which then overwrite it.
        for (rank, pattern) in (0..).zip(patterns.iter()) {
            for byte in patterns.spellings(pattern[0]) {
                ranks[usize::from(byte)] = if pattern.len() == 1 { rank } else { NO_PATTERN };
            }
        }
        let members = Vec::from_iter((0..=u8::MAX).filter(|&byte| ranks[usize::from(byte)] != NO_PATTERN));
        let few = match members[..] {
            [a, b] => Some([a, b, b]),
            [a, b, c] => Some([a, b, c]),
            _ => None,
        };
        Box::new(LoneBytes { ranks, set: ByteSet::new(&members), few })
    }

    #[inline(always)]
    pub(in crate::dictionary) fn hit(&self, text: &[u8], start: usize) -> Hit {
        let rank = text.get(start).map_or(NO_PATTERN, |&byte| self.ranks[usize::from(byte)]);
        Hit::new(start, rank, 1)
    }

    /// The first of the bytes from `from` on.
    #[inline]
    pub(in crate::dictionary) fn find(&self, text: &[u8], from: usize) -> Hit {
        // The iterators test a whole block at once. Trying the nearest bytes first would be mispredicted in prose.
        let offset = match self.few {
            Some([a, b, c]) => bytes::memchr3_iter(a, b, c, &text[from..]).next(),
            None => self.set.find_iter(&text[from..]).next(),
        };
        offset.map_or(Hit::NONE, |offset| self.hit(text, from + offset))
    }

    /// Fills `batch` with the first of the bytes in `starts`, and returns how many there are.
    pub(in crate::dictionary) fn find_batch(
        &self,
        text: &[u8],
        starts: Range<usize>,
        batch: &mut [Hit],
    ) -> usize {
        let from = starts.start;
        let fill = |(slot, offset): (&mut Hit, usize)| *slot = self.hit(text, from + offset);
        match self.few {
            Some([a, b, c]) => {
                batch.iter_mut().zip(bytes::memchr3_iter(a, b, c, &text[starts])).map(fill).count()
            }
            None => batch.iter_mut().zip(self.set.find_iter(&text[starts])).map(fill).count(),
        }
    }
}
