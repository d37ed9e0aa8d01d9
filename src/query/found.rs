//! Makes a query's matches from the offsets that the engines report.

use super::Match;

impl Match {
    /// An exact match of the only pattern.
    #[inline(always)]
    pub(super) fn of_len(start: usize, len: usize) -> Match {
        Match::new(0, start..start + len, 0)
    }

    /// This match with a stream's offsets, where its window starts at `origin`.
    pub(crate) fn in_stream(self, origin: u64) -> Match<u64> {
        let [start, end] = [self.start(), self.end()].map(|offset| origin.wrapping_add(offset as u64));
        Match::new(self.pattern(), start..end, self.distance())
    }

    #[inline(always)]
    pub(super) fn moved(self, by: usize) -> Self {
        Match::new(self.pattern(), self.start() + by..self.end() + by, self.distance())
    }
}
