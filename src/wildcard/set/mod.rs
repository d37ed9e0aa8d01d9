//! Searches for many wildcard patterns and signatures in one pass.

mod atoms;
mod haystack;
mod heads;
mod search;

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::fmt;
use core::iter::FusedIterator;
use std::io::{self, Read, Seek};

use super::{Error, ErrorKind, Pattern};
use crate::dictionary::{self, Match, MatchKind};
use crate::drive::replace::invalid_input;
use crate::engine::Joints;
use haystack::Seekable;
use heads::Heads;
use search::{Ranked, Search};

/// Wildcard patterns and signatures, searched together. It runs on the first pattern's backend.
///
/// ```
/// use packmatch::wildcard::{Pattern, Set};
///
/// let set = Set::new([Pattern::new("N+")?, Pattern::from_hex("4B [0-2] (41 | 54)")?])?;
/// let found: Vec<_> = set.find_iter(b"ACNNNGKKA").map(|m| (m.pattern(), m.start(), m.end())).collect();
/// assert_eq!(found, [(0, 2, 5), (1, 6, 9)]);
/// # Ok::<(), packmatch::wildcard::Error>(())
/// ```
#[derive(Clone)]
pub struct Set {
    patterns: Vec<Pattern>,
    heads: Heads,
    can_overlap: bool,
    longest_len: Option<usize>,
}

impl Set {
    /// Prepares `patterns`. With none, nothing matches.
    ///
    /// # Errors
    ///
    /// If they are more than a [`Dictionary`](crate::dictionary::Dictionary) takes, or memory cannot be reserved.
    pub fn new(patterns: impl IntoIterator<Item = Pattern>) -> Result<Set, Error> {
        let mut patterns: Vec<Pattern> = patterns.into_iter().collect();
        patterns.shrink_to_fit();
        patterns.iter_mut().for_each(|pattern| pattern.pieces.shrink_to_fit());
        let heads = Heads::new(&patterns).map_err(|error| match error {
            dictionary::Error::OutOfMemory => Error::of_kind(ErrorKind::OutOfMemory),
            _ => Error::of_kind(ErrorKind::TooManyPatterns),
        })?;
        let longest_len = patterns.iter().try_fold(0, |len, pattern| Some(pattern.max_len()?.max(len)));
        Ok(Set { longest_len, can_overlap: patterns.iter().all(Pattern::can_overlap), patterns, heads })
    }

    /// The patterns, as they were given.
    pub fn patterns(&self) -> &[Pattern] {
        &self.patterns
    }

    /// Whether any pattern occurs.
    pub fn is_match(&self, haystack: &[u8]) -> bool {
        self.find(haystack).is_some()
    }

    /// The first match of [`find_iter`](Self::find_iter).
    pub fn find(&self, haystack: &[u8]) -> Option<Match> {
        self.find_iter(haystack).next()
    }

    /// Non-overlapping matches, each the leftmost after the one before. Where several patterns match there,
    /// the longest match wins, and then the pattern given first.
    pub fn find_iter<'s, 'h>(&'s self, haystack: &'h [u8]) -> SetIter<'s, 'h> {
        self.iter(haystack, false, MatchKind::LeftmostLongest)
    }

    /// One match for each start and pattern, by rising start, falling length and rising index.
    ///
    /// # Errors
    ///
    /// If a pattern has `+` or `*`.
    pub fn find_overlapping_iter<'s, 'h>(&'s self, haystack: &'h [u8]) -> Result<SetIter<'s, 'h>, Error> {
        self.check_overlap().map(|()| self.iter(haystack, true, MatchKind::LeftmostLongest))
    }

    /// The matches of [`find_iter`](Self::find_iter) in all that follows `reader`'s position, in a few MiB
    /// of memory however long they are. Offsets count from that position.
    ///
    /// # Errors
    ///
    /// The reader's. One that comes later ends the iteration.
    pub fn seek_iter<R: Read + Seek>(&self, reader: R) -> io::Result<SeekIter<'_, R>> {
        self.seek(reader, false, MatchKind::LeftmostLongest)
    }

    /// Like [`seek_iter`](Self::seek_iter), for [`find_overlapping_iter`](Self::find_overlapping_iter).
    ///
    /// # Errors
    ///
    /// The reader's, or [`InvalidInput`](io::ErrorKind::InvalidInput) if a pattern has `+` or `*`.
    pub fn seek_overlapping_iter<R: Read + Seek>(&self, reader: R) -> io::Result<SeekIter<'_, R>> {
        self.check_overlap().map_err(invalid_input)?;
        self.seek(reader, true, MatchKind::LeftmostLongest)
    }

    pub(crate) fn iter<'s, 'h>(
        &'s self,
        haystack: &'h [u8],
        overlapping: bool,
        kind: MatchKind,
    ) -> SetIter<'s, 'h> {
        SetIter {
            set: self,
            search: Search::new(haystack, overlapping, kind),
            joints: Joints::default(),
            origin: 0,
        }
    }

    /// Reports the index of each pattern that occurs, some more than once, until `report` returns false.
    pub(crate) fn occurring(&self, haystack: &[u8], joints: Joints, report: &mut dyn FnMut(usize) -> bool) {
        let mut matches = self.iter(haystack, true, MatchKind::LeftmostLongest).avoiding(joints, 0);
        while let Some(found) = matches.next().filter(|found| report(found.pattern())) {
            matches.search.retire(found.pattern());
        }
    }

    /// The most bytes of a match, if there is a bound.
    pub(crate) fn longest_len(&self) -> Option<usize> {
        self.longest_len
    }

    /// Whether `?` and `+` take characters.
    pub(crate) fn counts_characters(&self) -> bool {
        self.heads.counts_characters
    }

    /// About the bytes of heap memory in use.
    pub(crate) fn memory_usage(&self) -> usize {
        let pieces = self.patterns.iter().flat_map(|pattern| &pattern.pieces);
        let of_pieces: usize = pieces.map(|piece| size_of_val(piece) + piece.memory_usage()).sum();
        let wholes = self.patterns.iter().filter_map(|pattern| pattern.whole.get()?.as_deref());
        let of_wholes: usize = wholes.map(|whole| size_of_val(whole) + whole.memory_usage()).sum();
        size_of_val(&*self.patterns) + of_pieces + of_wholes + self.heads.memory_usage()
    }

    pub(crate) fn seek<R: Read + Seek>(
        &self,
        reader: R,
        overlapping: bool,
        kind: MatchKind,
    ) -> io::Result<SeekIter<'_, R>> {
        Ok(SeekIter { set: self, search: Some(Search::new(Seekable::new(reader)?, overlapping, kind)) })
    }

    pub(crate) fn check_overlap(&self) -> Result<(), Error> {
        if self.can_overlap { Ok(()) } else { Err(Error::of_kind(ErrorKind::VariableLength)) }
    }
}

impl fmt::Debug for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Set").field("len", &self.patterns.len()).finish_non_exhaustive()
    }
}

/// The matches of a [`Set`] in a slice.
#[derive(Clone, Debug)]
pub struct SetIter<'s, 'h> {
    set: &'s Set,
    search: Search<&'h [u8]>,
    joints: Joints<'h>,
    /// Where the haystack starts, by the offsets of the joints.
    origin: usize,
}

impl<'h> SetIter<'_, 'h> {
    pub(super) fn avoiding(self, joints: Joints<'h>, origin: usize) -> Self {
        SetIter { joints, origin, ..self }
    }
}

impl Iterator for SetIter<'_, '_> {
    type Item = Match;

    fn next(&mut self) -> Option<Match> {
        let is_joint = &|offset| Ok(self.joints.contains(self.origin + offset as usize));
        let Ok(found) = self.search.next(&self.set.patterns, &self.set.heads, is_joint);
        found.map(|Ranked { start, end: Reverse(end), pattern }| {
            Match::from_span(pattern, start as usize..end as usize)
        })
    }
}

impl FusedIterator for SetIter<'_, '_> {}

/// The matches of a [`Set`] in a reader that can seek.
#[derive(Debug)]
pub struct SeekIter<'s, R> {
    set: &'s Set,
    /// `None` after an error.
    search: Option<Search<Seekable<R>>>,
}

impl<R: Read + Seek> Iterator for SeekIter<'_, R> {
    type Item = io::Result<Match<u64>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_avoiding(&|_| Ok(false))
    }
}

impl<R: Read + Seek> SeekIter<'_, R> {
    /// The next match that neither starts nor ends at a [joint](Joints).
    pub(crate) fn next_avoiding(
        &mut self,
        is_joint: &dyn Fn(u64) -> io::Result<bool>,
    ) -> Option<io::Result<Match<u64>>> {
        let found = self
            .search
            .as_mut()?
            .next(&self.set.patterns, &self.set.heads, is_joint)
            .inspect_err(|_| self.search = None);
        Some(
            found
                .transpose()?
                .map(|Ranked { start, end: Reverse(end), pattern }| Match::from_span(pattern, start..end)),
        )
    }
}

impl<R: Read + Seek> FusedIterator for SeekIter<'_, R> {}
