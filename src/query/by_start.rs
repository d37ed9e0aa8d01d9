//! Approximate matches, which come by their ends, in a query's order.

use alloc::collections::BinaryHeap;
use core::cmp::Reverse;
use core::iter::Peekable;

use super::Match;
use crate::approximate::{FindOverlappingIter, Finder};

/// The start, the end, the pattern and the distance, with the first to report as the greatest.
type Waiting = (Reverse<usize>, usize, Reverse<usize>, usize);

#[derive(Clone, Debug)]
pub(super) struct ByStart<'q, 'h> {
    by_end: Peekable<FindOverlappingIter<'q, 'h>>,
    waiting: BinaryHeap<Waiting>,
    from: usize,
    longest_len: usize,
}

impl<'q, 'h> ByStart<'q, 'h> {
    /// Those that start from `from` on. An end whose best match starts earlier has none.
    pub(super) fn new(finder: &'q Finder, haystack: &'h [u8], from: usize) -> Self {
        let longest_len = finder.longest_len();
        let by_end =
            FindOverlappingIter::new(finder, haystack, from.saturating_sub(longest_len)..haystack.len());
        ByStart { by_end: by_end.peekable(), waiting: BinaryHeap::new(), from, longest_len }
    }

    pub(super) fn next(&mut self) -> Option<Match> {
        let may_lead = |waiting: &BinaryHeap<Waiting>, found: &Match| {
            waiting.peek().is_none_or(|first| found.end() <= first.0.0 + self.longest_len)
        };
        while let Some(found) = self.by_end.next_if(|found| may_lead(&self.waiting, found)) {
            if found.start() >= self.from {
                self.waiting.push((
                    Reverse(found.start()),
                    found.end(),
                    Reverse(found.pattern()),
                    found.distance(),
                ));
            }
        }
        let (Reverse(start), end, Reverse(pattern), distance) = self.waiting.pop()?;
        Some(Match::new(pattern, start..end, distance))
    }
}
