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

mod alignment;
mod alphabet;
mod block;
mod buckets;
mod builder;
mod by_start;
mod candidate;
#[cfg(test)]
mod complexity;
mod cuts;
mod filters;
mod iter;
mod lanes;
mod lease;
mod myers;
mod neighbours;
mod pieces;
mod plan;
mod scan;
mod search;
mod sieve;
mod strategy;
mod verifier;

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

pub use alignment::Alignment;
pub(crate) use alignment::Rules;
pub use builder::{Error, FinderBuilder};
pub(crate) use by_start::ByStart;
pub use iter::{FindIter, FindOverlappingIter};

use crate::engine::Joints;
pub use crate::engine::{Best, Distance, Match};
use crate::simd::Isa;
use crate::text::words::WordRule;
use alphabet::{LetterId, PatternAlphabet};
use filters::Filters;

/// Patterns and a distance, prepared for search. Equal patterns are each reported.
#[derive(Clone)]
pub struct Finder {
    distance: Distance,
    alphabet: PatternAlphabet,
    /// The letters of all patterns, end to end.
    pattern_letters: Vec<LetterId>,
    /// Where each pattern starts in `pattern_letters`, and then where the last ends.
    starts: Vec<u32>,
    /// The most errors of each pattern.
    errors: Vec<u16>,
    /// The numbers of first and of last letters that take no error.
    exact_ends: [usize; 2],
    swaps: bool,
    filters: Filters,
    /// The fewest letters of a pattern.
    shortest: usize,
    /// The most symbols that a match can have.
    reach: usize,
    /// A block with more matches or candidates is given up for a shorter one, which bounds memory.
    most_entries: usize,
    isa: Isa,
    whole_words: bool,
    word_rule: WordRule,
    within_lines: bool,
    /// Whether sites that would split a character are left out.
    pub(crate) keeps_characters_whole: bool,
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

    /// The match with the least distance in all of the haystack. Among several, it is chosen as
    /// [`find_iter`](Self::find_iter) chooses among those of one site.
    ///
    /// ```
    /// use packmatch::approximate::{Distance, Finder};
    ///
    /// let barcodes = Finder::new(["ACGTAC", "TTGGCC"], Distance::Mismatches(1))?;
    /// let best = barcodes.find_best(b"ACGTAA--TTGGCC").unwrap();
    /// assert_eq!((best.found().pattern(), best.found().distance(), best.is_tied()), (1, 0, false));
    /// # Ok::<(), packmatch::approximate::Error>(())
    /// ```
    pub fn find_best(&self, haystack: &[u8]) -> Option<Best> {
        self.find_best_of_groups(haystack, Joints::default(), &|pattern| pattern)
    }

    /// [`find_best`](Self::find_best), where patterns for which `group_of` is equal do not tie.
    pub(crate) fn find_best_of_groups(
        &self,
        haystack: &[u8],
        joints: Joints,
        group_of: &dyn Fn(usize) -> usize,
    ) -> Option<Best> {
        self.find_overlapping_iter(haystack).avoiding(joints).best(group_of)
    }

    /// Whether the edges of words bear on the choice of a match.
    pub(crate) fn knows_words(&self) -> bool {
        self.whole_words || self.alphabet.counts_characters
    }

    fn count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn errors_of(&self, index: usize) -> usize {
        self.errors[index].into()
    }

    /// The letters of a pattern between its exact ends. If it may have no error, they are all of it.
    #[inline]
    fn inexact_part(&self, index: usize) -> Range<usize> {
        let len = self.pattern(index).len();
        let [first, last] = if self.errors[index] == 0 { [0, 0] } else { self.exact_ends };
        first..len - last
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
