//! Search that allows mismatches or edits, for one pattern or many.
//!
//! ```
//! use packmatch::approximate::{Distance, Finder};
//!
//! let finder = Finder::new(["GACCAGAAG"], Distance::Edits(1))?;
//! let found = finder.find(b"TTTGACCTGAAGTTT").unwrap();
//! assert_eq!((found.range(), found.distance()), (3..12, 1));
//! # Ok::<(), packmatch::approximate::Error>(())
//! ```

mod alphabet;
mod block;
mod builder;
mod candidate;
#[cfg(test)]
mod complexity;
mod found;
mod iter;
mod myers;
mod pieces;
mod precheck;
mod scan;
mod search;
mod verifier;

use alloc::vec::Vec;
use core::fmt;

pub use builder::{Error, FinderBuilder};
pub use found::Match;
pub use iter::{FindIter, FindOverlappingIter};

use crate::simd::Engine;
use alphabet::{LetterId, PatternAlphabet};
use pieces::Filters;
use precheck::Precheck;

/// By how much a match may differ from its pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Distance {
    /// Up to so many places differ, and the length is the pattern's (Hamming's distance).
    Mismatches(usize),
    /// Up to so many substitutions, insertions and deletions in all (Levenshtein's distance).
    Edits(usize),
}

impl Distance {
    fn errors(self) -> usize {
        let (Distance::Mismatches(errors) | Distance::Edits(errors)) = self;
        errors
    }

    /// By how much a match's length may differ from its pattern's.
    fn slack(self) -> usize {
        if let Distance::Edits(errors) = self { errors } else { 0 }
    }
}

/// Patterns and a distance, prepared for search. Equal patterns are each reported.
#[derive(Clone)]
pub struct Finder {
    distance: Distance,
    alphabet: PatternAlphabet,
    /// The letters of all patterns, end to end.
    pattern_letters: Vec<LetterId>,
    /// Where each pattern starts in `pattern_letters`, and then where the last ends.
    starts: Vec<u32>,
    filters: Filters,
    precheck: Precheck,
    /// The most symbols that a match can have.
    reach: usize,
    engine: Engine,
    whole_words: bool,
    within_lines: bool,
}

impl Finder {
    /// The greatest distance that can be asked for.
    pub const MAX_DISTANCE: usize = 4000;
    /// The most bytes that one pattern may have: 1 MiB.
    pub const MAX_PATTERN_LEN: usize = 1 << 20;

    /// Prepares `patterns`, as bytes. With none, nothing matches.
    ///
    /// # Errors
    ///
    /// If a pattern is not longer than the distance, or a limit is passed.
    pub fn new<P: AsRef<[u8]>>(
        patterns: impl IntoIterator<Item = P>,
        distance: Distance,
    ) -> Result<Finder, Error> {
        FinderBuilder::new().build(patterns, distance)
    }

    /// The most bytes that a match can have.
    pub fn longest_len(&self) -> usize {
        self.reach * self.alphabet.longest_symbol()
    }

    /// Whether any pattern nearly occurs.
    pub fn is_match(&self, haystack: &[u8]) -> bool {
        self.find_overlapping_iter(haystack).next().is_some()
    }

    /// The first match of [`find_iter`](Self::find_iter).
    pub fn find(&self, haystack: &[u8]) -> Option<Match> {
        self.find_iter(haystack).next()
    }

    /// One match for each site, without overlaps.
    ///
    /// A site is the match that ends first, with all those that start before its end. Of these, the one with the
    /// least distance is reported; then the one nearest to its pattern's length, the leftmost, the longest, and
    /// the first pattern. The search goes on from its end.
    ///
    /// Where characters are counted, two more rules hold. At one distance, the match whose ends are those of words
    /// comes first. And a match loses to one of a longer pattern that contains it and has more letters right.
    pub fn find_iter<'f, 'h>(&'f self, haystack: &'h [u8]) -> FindIter<'f, 'h> {
        FindIter::new(self, haystack, 0..haystack.len())
    }

    /// One match for each end and pattern, in that order, with the least distance there and a start that attains it.
    pub fn find_overlapping_iter<'f, 'h>(&'f self, haystack: &'h [u8]) -> FindOverlappingIter<'f, 'h> {
        FindOverlappingIter::new(self, haystack, 0..haystack.len())
    }

    #[cfg(feature = "query")]
    pub(crate) fn find_whole(&self, haystack: &[u8]) -> Option<Match> {
        let entries = (haystack.len() <= self.longest_len()).then(|| search::at_start(self, haystack))?;
        let matches = entries.into_iter().map(|entry| entry.found);
        matches.filter(|found| found.end() == haystack.len()).min_by_key(Match::distance)
    }

    /// The best match that starts at 0.
    #[cfg(feature = "query")]
    pub(crate) fn find_prefix(&self, haystack: &[u8]) -> Option<Match> {
        search::at_start(self, haystack).into_iter().min_by_key(iter::rank).map(|entry| entry.found)
    }

    /// About the bytes of heap memory in use.
    #[cfg(feature = "query")]
    pub(crate) fn memory_usage(&self) -> usize {
        size_of_val(&*self.pattern_letters) + size_of_val(&*self.starts)
    }

    #[cfg(feature = "query")]
    pub(crate) fn is_within_lines(&self) -> bool {
        self.within_lines
    }

    /// Whether the edges of words bear on the choice of a match.
    pub(crate) fn knows_words(&self) -> bool {
        self.whole_words || self.alphabet.counts_characters
    }

    fn count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn pattern(&self, index: usize) -> &[LetterId] {
        &self.pattern_letters[self.starts[index] as usize..self.starts[index + 1] as usize]
    }
}

impl fmt::Debug for Finder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Finder")
            .field("len", &self.count())
            .field("distance", &self.distance)
            .finish_non_exhaustive()
    }
}
