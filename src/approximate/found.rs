//! What a search reports.

use core::ops::Range;

/// An occurrence of a pattern. Offsets count bytes, and are `u64` in a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Match<Offset = usize> {
    start: Offset,
    end: Offset,
    pattern: u32,
    distance: u32,
}

/// An exact match has the distance 0.
impl<Offset: Copy> From<crate::dictionary::Match<Offset>> for Match<Offset> {
    #[inline(always)]
    fn from(found: crate::dictionary::Match<Offset>) -> Self {
        Match::new(found.pattern(), found.range(), 0)
    }
}

impl<Offset: Copy> Match<Offset> {
    /// For this package's command and Python module.
    #[doc(hidden)]
    #[inline(always)]
    pub fn new(pattern: usize, Range { start, end }: Range<Offset>, distance: usize) -> Self {
        Match { start, end, pattern: pattern as u32, distance: distance as u32 }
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

/// The match with the least distance in a haystack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Best {
    found: Match,
    is_tied: bool,
}

impl Best {
    pub(crate) fn new(found: Match, is_tied: bool) -> Best {
        Best { found, is_tied }
    }

    /// The match.
    pub fn found(&self) -> Match {
        self.found
    }

    /// Whether another pattern has a match at the same distance, anywhere in the haystack.
    pub fn is_tied(&self) -> bool {
        self.is_tied
    }
}
