//! What a search reports.

use core::ops::{Add, Range};

use crate::dictionary;

/// An occurrence of a pattern. Offsets are `u64` in a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Match<Offset = usize> {
    start: Offset,
    end: Offset,
    pattern: u32,
    distance: u32,
}

impl Match {
    #[inline(always)]
    pub(crate) fn of_len(start: usize, len: usize) -> Match {
        Match::new(0, start..start + len, 0)
    }

    pub(crate) fn in_stream(self, origin: u64) -> Match<u64> {
        Match::new(self.pattern(), self.start as u64..self.end as u64, self.distance()).moved(origin)
    }
}

impl<Offset: Copy> Match<Offset> {
    #[inline(always)]
    pub(crate) fn new(pattern: usize, Range { start, end }: Range<Offset>, distance: usize) -> Self {
        Match { start, end, pattern: pattern as u32, distance: distance as u32 }
    }

    #[inline(always)]
    pub(crate) fn exact(found: dictionary::Match<Offset>) -> Self {
        Match::new(found.pattern(), found.range(), 0)
    }

    #[inline(always)]
    pub(crate) fn moved(self, by: Offset) -> Self
    where
        Offset: Add<Output = Offset>,
    {
        Match { start: self.start + by, end: self.end + by, ..self }
    }

    /// The pattern's index among those given.
    pub fn pattern(&self) -> usize {
        self.pattern as usize
    }

    /// The offset of the first byte.
    pub fn start(&self) -> Offset {
        self.start
    }

    /// The offset after the last byte.
    pub fn end(&self) -> Offset {
        self.end
    }

    /// `start()..end()`.
    pub fn range(&self) -> Range<Offset> {
        self.start..self.end
    }

    /// The mismatches or edits by which it differs from the pattern, and 0 in an exact search.
    pub fn distance(&self) -> usize {
        self.distance as usize
    }
}
