//! Search in a slice.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use super::chain::{Chain, Source};
use super::piece::{AllStarts, Found, Method, Piece, Scratch};

#[derive(Clone)]
pub(super) struct InSlice<'p, 'h> {
    pieces: &'p [Piece],
    haystack: &'h [u8],
    scratch: Scratch,
    /// The piece and limit that the scratch is for, and the least start that it can go on from.
    resumes: (usize, u64, u64),
}

impl<'p, 'h> InSlice<'p, 'h> {
    pub(super) fn new(pieces: &'p [Piece], haystack: &'h [u8]) -> Self {
        InSlice { pieces, haystack, scratch: Scratch::default(), resumes: (0, 0, 0) }
    }

    /// Where the given pieces can be over first, if they start from `from` on.
    pub(super) fn earliest_end(&mut self, mut pieces: Range<usize>, from: u64) -> Option<u64> {
        pieces.try_fold(from, |from, piece| {
            let Ok(found) = self.find(piece, from, self.haystack.len() as u64);
            found.map(|found| found.earliest_end)
        })
    }
}

impl fmt::Debug for InSlice<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InSlice").finish_non_exhaustive()
    }
}

impl Source for InSlice<'_, '_> {
    type Error = Infallible;

    fn find(&mut self, piece: usize, from: u64, limit: u64) -> Result<Option<Found<u64>>, Infallible> {
        if (piece, limit) != (self.resumes.0, self.resumes.1) || from < self.resumes.2 {
            self.scratch.fixed = None;
        }
        let found =
            self.pieces[piece].find(&mut self.scratch, &self.haystack[..limit as usize], from as usize);
        self.resumes = (piece, limit, found.map_or(u64::MAX, |found| found.end as u64));
        Ok(found.map(|found| found.map(|offset| offset as u64)))
    }
}

/// The non-overlapping matches of a [`Pattern`](super::Pattern).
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

/// The starts that a signature decides at once.
const CHUNK_LEN: usize = 4096;

/// The starts of all matches of a [`Pattern`](super::Pattern) without `+` and `*`.
#[derive(Clone)]
pub struct FindOverlappingIter<'p, 'h> {
    first_piece: &'p Piece,
    /// As far as the first piece may reach for the others to fit, if they can.
    haystack: Option<&'h [u8]>,
    search: AllStarts,
    /// For a signature: the starts left of those before `decided`, the last first.
    starts: Vec<usize>,
    decided: usize,
}

impl<'p, 'h> FindOverlappingIter<'p, 'h> {
    pub(super) fn new(pieces: &'p [Piece], haystack: &'h [u8]) -> Self {
        let mut source = InSlice::new(pieces, haystack);
        let limit = (1..pieces.len()).try_rfold(haystack.len() as u64, |limit, piece| {
            let Ok(start) = source.last_start(piece, limit);
            start
        });
        let haystack = limit.map(|limit| &haystack[..limit as usize]);
        FindOverlappingIter {
            first_piece: &pieces[0],
            haystack,
            search: AllStarts::new(),
            starts: Vec::new(),
            decided: 0,
        }
    }
}

impl Iterator for FindOverlappingIter<'_, '_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let haystack = self.haystack?;
        if let Method::Fixed(fixed) = &self.first_piece.method {
            return self.search.next(fixed, haystack);
        }
        while self.starts.is_empty() && self.decided <= haystack.len() {
            let starts = self.decided..self.decided + CHUNK_LEN.max(self.first_piece.reach);
            self.decided = starts.end;
            self.first_piece.heads(haystack, starts, |span| self.starts.push(span.start));
            self.starts.reverse();
        }
        self.starts.pop()
    }
}

impl FusedIterator for FindOverlappingIter<'_, '_> {}

impl fmt::Debug for FindOverlappingIter<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FindOverlappingIter").finish_non_exhaustive()
    }
}
