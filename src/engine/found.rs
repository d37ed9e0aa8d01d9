//! What a search reports.

use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::{Range, Sub};

/// The bit that marks a match in a string, whose distance counts characters. It takes no part in comparisons.
const IN_STRING: u64 = 1 << 63;

/// An occurrence of a pattern. Offsets count bytes, and are `u64` in a reader.
#[derive(Clone, Copy)]
pub struct Match<Offset = usize> {
    start: Offset,
    end: Offset,
    /// The pattern in the low half, and the distance in the high one. As two fields they would be stored one by one and
    /// loaded together, which stalls the CPU at each match.
    pattern_and_distance: u64,
}

impl<Offset> Match<Offset> {
    fn compared(&self) -> (&Offset, &Offset, u64) {
        (&self.start, &self.end, self.pattern_and_distance & !IN_STRING)
    }
}

impl<Offset: PartialEq> PartialEq for Match<Offset> {
    fn eq(&self, other: &Self) -> bool {
        self.compared() == other.compared()
    }
}

impl<Offset: Eq> Eq for Match<Offset> {}

impl<Offset: Hash> Hash for Match<Offset> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.compared().hash(state);
    }
}

impl<Offset: fmt::Debug> fmt::Debug for Match<Offset> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Match")
            .field("start", &self.start)
            .field("end", &self.end)
            .field("pattern", &(self.pattern_and_distance as u32))
            .field("distance", &(self.compared().2 >> 32))
            .finish()
    }
}

impl<Offset: Copy> Match<Offset> {
    #[inline(always)]
    pub(crate) fn new(pattern: usize, Range { start, end }: Range<Offset>, distance: usize) -> Self {
        Match { start, end, pattern_and_distance: u64::from(pattern as u32) | (distance as u64) << 32 }
    }

    /// The pattern's index among those given.
    pub fn pattern(&self) -> usize {
        self.pattern_and_distance as u32 as usize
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
        ((self.pattern_and_distance & !IN_STRING) >> 32) as usize
    }

    /// The same match, marked as one in a string if it is `in_string`.
    #[inline(always)]
    pub(crate) fn marked(mut self, in_string: bool) -> Self {
        self.pattern_and_distance |= if in_string { IN_STRING } else { 0 };
        self
    }

    pub(crate) fn is_in_string(&self) -> bool {
        self.pattern_and_distance & IN_STRING != 0
    }
}

impl<Offset: Copy + PartialEq + Sub<Output = Offset>> Match<Offset> {
    /// The number of bytes.
    pub fn len(&self) -> Offset {
        self.end - self.start
    }

    /// Whether it has no bytes.
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }
}

impl Match {
    /// An exact match of the only pattern.
    #[inline(always)]
    pub(crate) fn of_len(start: usize, len: usize) -> Match {
        Match::new(0, start..start + len, 0)
    }

    /// This match with a stream's offsets, where its window starts at `origin`.
    #[inline]
    pub(crate) fn in_stream(self, origin: u64) -> Match<u64> {
        let [start, end] = [self.start, self.end].map(|offset| origin.wrapping_add(offset as u64));
        Match::new(self.pattern(), start..end, self.distance())
    }

    #[inline(always)]
    pub(crate) fn moved(self, by: usize) -> Self {
        Match { start: self.start + by, end: self.end + by, ..self }
    }

    #[inline(always)]
    pub(crate) fn moved_back(self, by: usize) -> Self {
        Match { start: self.start - by, end: self.end - by, ..self }
    }
}

/// A match with any fields.
#[inline(always)]
pub fn new_match(pattern: usize, range: Range<usize>, distance: usize) -> Match {
    Match::new(pattern, range, distance)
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
