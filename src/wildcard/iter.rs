//! Search in a slice.

use core::convert::Infallible;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use super::Pattern;
use super::chain::{Chain, Source};
use super::fixed::{AllStarts, Fixed};
use super::piece::{Found, Method, Scratch};

#[derive(Clone, Debug)]
pub(super) struct InSlice<'p, 'h> {
    pattern: &'p Pattern,
    haystack: &'h [u8],
    scratch: Scratch,
    /// The piece and limit that the scratch is for, and the least start that it can go on from.
    resumes: (usize, u64, u64),
}

impl<'p, 'h> InSlice<'p, 'h> {
    pub(super) fn new(pattern: &'p Pattern, haystack: &'h [u8]) -> Self {
        InSlice { pattern, haystack, scratch: Scratch::default(), resumes: (0, 0, 0) }
    }

    /// Where the given pieces can be over first, if they start from `from` on.
    pub(super) fn earliest_end(&mut self, mut pieces: Range<usize>, from: u64) -> Option<u64> {
        pieces.try_fold(from, |from, piece| {
            let Ok(found) = self.find(piece, from, self.haystack.len() as u64);
            found.map(|found| found.earliest_end)
        })
    }
}

impl Source for InSlice<'_, '_> {
    type Error = Infallible;

    fn find(&mut self, piece: usize, from: u64, limit: u64) -> Result<Option<Found<u64>>, Infallible> {
        if (piece, limit) != (self.resumes.0, self.resumes.1) || from < self.resumes.2 {
            self.scratch.fixed = None;
        }
        let found = self.pattern.pieces[piece].find(
            &mut self.scratch,
            &self.haystack[..limit as usize],
            from as usize,
        );
        self.resumes = (piece, limit, found.map_or(u64::MAX, |found| found.end as u64));
        Ok(found.map(|found| found.map(|offset| offset as u64)))
    }
}

/// The non-overlapping matches of a [`Pattern`].
#[derive(Clone, Debug)]
pub struct FindIter<'p, 'h> {
    pub(super) source: InSlice<'p, 'h>,
    pub(super) chain: Chain,
}

impl Iterator for FindIter<'_, '_> {
    type Item = Range<usize>;

    fn next(&mut self) -> Option<Range<usize>> {
        let Ok(found) = self.chain.next(&mut self.source);
        found.map(|found| found.start as usize..found.end as usize)
    }
}

impl FusedIterator for FindIter<'_, '_> {}

/// The starts of all matches of a [`Pattern`] of fixed length.
#[derive(Clone)]
pub struct FindOverlappingIter<'p, 'h> {
    pattern: &'p Fixed,
    haystack: &'h [u8],
    search: AllStarts,
}

impl<'p, 'h> FindOverlappingIter<'p, 'h> {
    pub(super) fn new(pattern: &'p Pattern, haystack: &'h [u8]) -> Option<Self> {
        match (pattern.pieces.len(), &pattern.pieces[0].method) {
            (1, Method::Fixed(pattern)) => {
                Some(FindOverlappingIter { pattern, haystack, search: AllStarts::new() })
            }
            _ => None,
        }
    }
}

impl Iterator for FindOverlappingIter<'_, '_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        self.search.next(self.pattern, self.haystack)
    }
}

impl FusedIterator for FindOverlappingIter<'_, '_> {}

impl fmt::Debug for FindOverlappingIter<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FindOverlappingIter").finish_non_exhaustive()
    }
}
