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
        (self.cursor.has_match() || self.advance())
            .then(|| Match::of_len(self.cursor.take(), self.finder.needle().len()))
    }

    /// Looks for more matches. Being out of line leaves a caller's loop small.
    #[inline(never)]
    fn advance(&mut self) -> bool {
        let LiteralSearch { finder, haystack, cursor } = self;
        let outcome = cursor.search_quickly::<false>(&finder.plan, finder.needle(), haystack);
        outcome.is_some_and(|outcome| {
            cursor.resume::<OVERLAPPING>(&finder.plan, finder.needle(), haystack, outcome)
        })
    }

    /// The number of matches left.
    #[inline]
    pub(super) fn count(&mut self) -> usize {
        self.cursor.tally::<false, OVERLAPPING>(&self.finder.plan, self.finder.needle(), self.haystack).count
    }
}
