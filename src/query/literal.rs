//! Iterates over the matches of one literal.
//!
//! The iterators of `memmem` can also start without a finder, and would bring the code for that into a program.

use super::Match;
use crate::memmem::Finder;
use crate::search::Cursor;

#[derive(Clone, Debug)]
pub(super) struct LiteralSearch<'q, 'h, const OVERLAPPING: bool> {
    finder: &'q Finder<'static>,
    haystack: &'h [u8],
    cursor: Cursor,
}

impl<'q, 'h, const OVERLAPPING: bool> LiteralSearch<'q, 'h, OVERLAPPING> {
    #[inline(always)]
    pub(super) fn new(finder: &'q Finder<'static>, haystack: &'h [u8]) -> Self {
        LiteralSearch { finder, haystack, cursor: Cursor::new() }
    }

    #[inline(always)]
    pub(super) fn next(&mut self) -> Option<Match> {
        let start = if self.cursor.has_match() { self.cursor.take() } else { self.advance()? };
        Some(Match::of_len(start, self.finder.needle().len()))
    }

    /// Searches for the next match. Being out of line leaves a caller's loop small.
    #[inline(never)]
    fn advance(&mut self) -> Option<usize> {
        self.cursor.next::<false, OVERLAPPING>(&self.finder.plan, self.finder.needle(), self.haystack)
    }

    /// The number of matches left.
    #[inline]
    pub(super) fn count(&mut self) -> usize {
        self.cursor.tally::<false, OVERLAPPING>(&self.finder.plan, self.finder.needle(), self.haystack).count
    }
}
