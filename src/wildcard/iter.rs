//! The iterators over one pattern's matches in a slice.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use super::chain::{Chain, Source};
use super::piece::{AllStarts, Found, Piece, PieceFinder, Scratch};

#[derive(Clone)]
pub(super) struct InSlice<'p, 'h> {
    pieces: &'p [Piece],
    haystack: &'h [u8],
    scratch: Scratch,
    last_search: LastSearch,
}

/// The search that the scratch was left by. Only a search that continues it may use the scratch.
#[derive(Clone, Copy, Default)]
struct LastSearch {
    piece: usize,
    limit: u64,
    /// The least start that the scratch can go on from.
    resumes_from: u64,
}

impl<'p, 'h> InSlice<'p, 'h> {
    pub(super) fn new(pieces: &'p [Piece], haystack: &'h [u8]) -> Self {
        InSlice { pieces, haystack, scratch: Scratch::default(), last_search: LastSearch::default() }
    }

    /// The earliest end of the given pieces in order, if the first starts at `from` or later.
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
        let last = self.last_search;
        if piece != last.piece || limit != last.limit || from < last.resumes_from {
            self.scratch.fixed = None;
        }
        let found =
            self.pieces[piece].find(&mut self.scratch, &self.haystack[..limit as usize], from as usize);
        let resumes_from = found.map_or(u64::MAX, |found| found.end as u64);
        self.last_search = LastSearch { piece, limit, resumes_from };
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

    #[inline]
    fn next(&mut self) -> Option<Range<usize>> {
        let Ok(found) = self.chain.next(&mut self.source);
        found.map(|found| found.start as usize..found.end as usize)
    }
}

impl FusedIterator for FindIter<'_, '_> {}

/// How many starts a signature decides at once.
const CHUNK_LEN: usize = 4096;

/// The starts of all matches of a [`Pattern`](super::Pattern) without `+` and `*`.
#[derive(Clone)]
pub struct FindOverlappingIter<'p, 'h> {
    first_piece: &'p Piece,
    /// The text that the first piece may use and still leave room for the others. `None` if those do not fit.
    haystack: Option<&'h [u8]>,
    search: AllStarts,
    /// For a signature: the starts before `decided` that are yet to be reported, the last first.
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
        if let PieceFinder::Fixed(fixed) = &self.first_piece.method {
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
