//! Reorders approximate matches, which are found by rising end, by rising start and then falling length.

use alloc::collections::BinaryHeap;
use core::cmp::Reverse;
use core::iter::Peekable;

use super::{FindOverlappingIter, Finder, Match};
use crate::engine::Joints;

/// A match that is not yet reported. The order of the fields makes the first to report the greatest.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    start: Reverse<usize>,
    end: usize,
    pattern: Reverse<usize>,
    distance: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct ByStart<'q, 'h> {
    by_end: Peekable<FindOverlappingIter<'q, 'h>>,
    waiting: BinaryHeap<Waiting>,
    from: usize,
    longest_len: usize,
}

impl<'q, 'h> ByStart<'q, 'h> {
    /// The matches that start from `from` on. An end whose best match starts earlier has none.
    pub(crate) fn new(finder: &'q Finder, haystack: &'h [u8], from: usize, joints: Joints<'h>) -> Self {
        let longest_len = finder.longest_len();
        let by_end =
            FindOverlappingIter::new(finder, haystack, from.saturating_sub(longest_len)..haystack.len());
        ByStart { by_end: by_end.avoiding(joints).peekable(), waiting: BinaryHeap::new(), from, longest_len }
    }
}

impl Iterator for ByStart<'_, '_> {
    type Item = Match;

    fn next(&mut self) -> Option<Match> {
        // The first waiting match is safe to report once no match to come can start as early.
        let may_lead = |waiting: &BinaryHeap<Waiting>, found: &Match| {
            waiting
                .peek()
                .is_none_or(|&Waiting { start: Reverse(start), .. }| found.end() <= start + self.longest_len)
        };
        while let Some(found) = self.by_end.next_if(|found| may_lead(&self.waiting, found)) {
            if found.start() >= self.from {
                self.waiting.push(Waiting {
                    start: Reverse(found.start()),
                    end: found.end(),
                    pattern: Reverse(found.pattern()),
                    distance: found.distance(),
                });
            }
        }
        let Waiting { start: Reverse(start), end, pattern: Reverse(pattern), distance } =
            self.waiting.pop()?;
        Some(Match::new(pattern, start..end, distance))
    }
}
