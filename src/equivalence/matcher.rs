//! Prepares a pattern, and cuts a text into pieces that are searched independently.

use alloc::vec::Vec;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use super::Relation;
use super::piece::{self, Run};
use crate::prefix::fill_prefix_lengths;

/// The number of starts in a piece doubles from the first length to the longest, but is never less than four
/// times the pattern's length.
const FIRST_PIECE_LEN: usize = 1 << 10;
const LONGEST_PIECE_LEN: usize = 64 << 10;

/// A search for the windows that are equivalent to one pattern.
pub struct Matcher<T, R: Relation<T>> {
    pub(super) relation: R,
    pub(super) tests: Vec<R::Test>,
    /// For each shift, the first test that the pattern fails when it is shifted against itself.
    agreements: Vec<usize>,
    /// The least shift at which the pattern fails no test.
    pub(super) period: usize,
}

impl<T, R: Relation<T>> Matcher<T, R> {
    /// Prepares `pattern`, with O(m) tests. The empty pattern matches at every position.
    ///
    /// # Panics
    ///
    /// If a relation of your own does not give one test for each element.
    pub fn new(relation: R, pattern: &[T]) -> Self {
        let len = pattern.len();
        let tests = relation.tests(pattern);
        let notes = relation.notes(pattern, pattern.len());
        assert_eq!(tests.len(), len, "Relation::tests must give one test for each element");
        let mut agreements = alloc::vec![0; len];
        fill_prefix_lengths(&mut agreements, |start, test| {
            relation.passes(
                &tests[test],
                &pattern[start..=start + test],
                notes.get(start..=start + test).unwrap_or_default(),
            )
        });
        let period = (1..len).find(|&shift| shift + agreements[shift] == len).unwrap_or(len.max(1));
        Matcher { relation, tests, agreements, period }
    }

    /// A test that the later of two starts, `shift` apart, fails if the earlier one matches.
    #[inline(always)]
    pub(super) fn witness(&self, shift: usize) -> Option<usize> {
        self.agreements.get(shift).copied().filter(|agreed| shift + agreed < self.tests.len())
    }

    /// The first start of a matching window.
    pub fn find(&self, text: &[T]) -> Option<usize> {
        self.find_iter(text).next()
    }

    /// Every start of a matching window, in rising order. Windows may overlap.
    pub fn find_iter<'m, 't>(&'m self, text: &'t [T]) -> FindIter<'m, 't, T, R> {
        self.find_among(text, 0..self.positions(text), FIRST_PIECE_LEN)
    }

    fn positions(&self, text: &[T]) -> usize {
        text.len().checked_sub(self.tests.len()).map_or(0, |last| last.saturating_add(1))
    }

    fn find_among<'m, 't>(
        &'m self,
        text: &'t [T],
        starts: Range<usize>,
        piece_len: usize,
    ) -> FindIter<'m, 't, T, R> {
        FindIter { matcher: self, text, starts, piece_len, run: Run::default(), runs: Vec::new() }
    }
}

#[cfg(feature = "parallel")]
impl<T: Sync, R: Relation<T, Test: Sync> + Sync> Matcher<T, R> {
    /// The starts of [`find_iter`](Self::find_iter), found on threads.
    pub fn par_find_all(&self, text: &[T]) -> Vec<usize> {
        self.by_blocks(text, Iterator::collect::<Vec<usize>>).concat()
    }

    /// The number of matches, counted on threads.
    pub fn par_count(&self, text: &[T]) -> usize {
        self.by_blocks(text, Iterator::count).into_iter().sum()
    }

    fn by_blocks<'a, O: Send>(
        &'a self,
        text: &'a [T],
        reduce: impl Fn(FindIter<'a, 'a, T, R>) -> O + Sync,
    ) -> Vec<O> {
        use crate::parallel::blocks::Blocks;
        use rayon::prelude::*;
        match Blocks::at_least(LONGEST_PIECE_LEN, self.positions(text), self.tests.len()) {
            Some(blocks) => blocks
                .ranges()
                .map(|starts| reduce(self.find_among(text, starts, LONGEST_PIECE_LEN)))
                .collect(),
            None => alloc::vec![reduce(self.find_iter(text))],
        }
    }
}

impl<T, R: Relation<T, Test: Clone> + Clone> Clone for Matcher<T, R> {
    fn clone(&self) -> Self {
        Matcher {
            relation: self.relation.clone(),
            tests: self.tests.clone(),
            agreements: self.agreements.clone(),
            period: self.period,
        }
    }
}

impl<T, R: Relation<T>> fmt::Debug for Matcher<T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matcher")
            .field("len", &self.tests.len())
            .field("period", &self.period)
            .finish_non_exhaustive()
    }
}

/// The starts of a [`Matcher`]'s matches.
pub struct FindIter<'m, 't, T, R: Relation<T>> {
    matcher: &'m Matcher<T, R>,
    text: &'t [T],
    /// The starts that no piece has covered yet.
    starts: Range<usize>,
    piece_len: usize,
    run: Run,
    /// The rest of the piece's matches, the last first.
    runs: Vec<Run>,
}

impl<T, R: Relation<T>> FindIter<'_, '_, T, R> {
    #[inline(never)]
    fn next_run(&mut self) -> Option<Run> {
        while self.runs.is_empty() && !self.starts.is_empty() {
            let len = self.starts.len().min(self.piece_len.max(4 * self.matcher.tests.len()));
            let first = self.starts.start;
            self.starts.start = first + len;
            self.piece_len = LONGEST_PIECE_LEN.min(2 * self.piece_len);
            if self.matcher.tests.is_empty() {
                return Some(Run { first, count: len });
            }
            piece::search(self.matcher, self.text, first..first + len, &mut self.runs);
            self.runs.reverse();
        }
        self.runs.pop()
    }
}

impl<T, R: Relation<T>> Iterator for FindIter<'_, '_, T, R> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let Run { first, count } = if self.run.count > 0 { self.run } else { self.next_run()? };
        self.run = Run { first: first + self.matcher.period, count: count - 1 };
        Some(first)
    }

    fn count(mut self) -> usize {
        self.run.count + core::iter::from_fn(|| self.next_run()).map(|run| run.count).sum::<usize>()
    }
}

impl<T, R: Relation<T>> FusedIterator for FindIter<'_, '_, T, R> {}

impl<T, R: Relation<T>> fmt::Debug for FindIter<'_, '_, T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FindIter").field("matcher", self.matcher).finish_non_exhaustive()
    }
}
