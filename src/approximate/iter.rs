//! The matches in order, block by block, and the choice of one for each site.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use super::search::Search;
use super::verifier::Entry;
use super::{Finder, Match};

/// Blocks grow, so that a near match is found soon.
const FIRST_BLOCK: usize = 900;

/// A block and the notes on it should stay in the first cache.
const LONGEST_BLOCK: usize = 16_000;

/// Every end of a match of a [`Finder`] in a slice.
#[derive(Clone)]
pub struct FindOverlappingIter<'f, 'h> {
    finder: &'f Finder,
    haystack: &'h [u8],
    /// Where matches may lie.
    within: Range<usize>,
    /// The matches that end up to `searched`, in order, of which `taken` are done with.
    entries: Vec<Entry>,
    taken: usize,
    searched: usize,
    block_len: usize,
    search: Box<Search>,
}

/// Orders the matches of one site, the best first.
fn rank(entry: &Entry) -> impl Ord + use<> {
    let Entry { found, ragged_ends, length_difference } = *entry;
    (found.distance(), ragged_ends, length_difference, found.start(), Reverse(found.end()), found.pattern())
}

/// Whether `outer` is a match of a longer pattern that contains `inner` and has more letters right.
fn supersedes(finder: &Finder, outer: Match, inner: Match) -> bool {
    let pattern_len = |found: Match| finder.pattern(found.pattern()).len();
    let letters_right = |found: Match| pattern_len(found) - found.distance();
    let contains = outer.start() <= inner.start() && inner.end() <= outer.end();
    contains && pattern_len(outer) > pattern_len(inner) && letters_right(outer) > letters_right(inner)
}

/// Sorts by end and pattern, and keeps the best of each. A match can be found once for each piece, and
/// again from the start of a word.
fn settle(entries: &mut Vec<Entry>) {
    entries.sort_unstable_by_key(|entry| (entry.found.end(), entry.found.pattern(), rank(entry)));
    entries.dedup_by_key(|own| (own.found.end(), own.found.pattern()));
}

impl<'f, 'h> FindOverlappingIter<'f, 'h> {
    pub(crate) fn new(finder: &'f Finder, haystack: &'h [u8], within: Range<usize>) -> Self {
        let within = finder.alphabet.boundary(haystack, within.start).end
            ..finder.alphabet.boundary(haystack, within.end).start;
        let (searched, block_len) = (within.start, FIRST_BLOCK.max(finder.longest_len()));
        FindOverlappingIter {
            finder,
            haystack,
            within,
            entries: Vec::new(),
            taken: 0,
            searched,
            block_len,
            search: Box::default(),
        }
    }

    /// Searches one more block, if there is one.
    #[inline(never)]
    fn advance(&mut self) -> bool {
        if self.searched >= self.within.end {
            return false;
        }
        self.entries.drain(..core::mem::take(&mut self.taken));
        let (kept, longest_len) = (self.entries.len(), self.finder.longest_len());
        let start = self.searched.saturating_sub(longest_len).max(self.within.start);
        loop {
            let end = self
                .finder
                .alphabet
                .boundary(self.haystack, self.within.end.min(self.searched + self.block_len))
                .end;
            let may_refuse = self.block_len > longest_len;
            if self.search.all(
                (self.finder, self.haystack),
                start..end,
                self.searched,
                may_refuse,
                &mut self.entries,
            ) {
                settle(&mut self.entries);
                (self.searched, self.block_len) =
                    (end, (2 * self.block_len).min(LONGEST_BLOCK.max(16 * longest_len)));
                return true;
            }
            self.entries.truncate(kept);
            self.block_len = (self.block_len / 16).max(longest_len);
        }
    }

    #[inline]
    fn peek(&mut self) -> Option<Match> {
        while self.taken == self.entries.len() {
            if !self.advance() {
                return None;
            }
        }
        Some(self.entries[self.taken].found)
    }

    /// The matches to come that can start before `offset`, and some more.
    fn near(&mut self, offset: usize) -> &[Entry] {
        let last_end = offset + self.finder.longest_len();
        while self.searched < last_end && self.advance() {}
        let rest = &self.entries[self.taken..];
        &rest[..rest.partition_point(|own| own.found.end() <= last_end)]
    }

    /// Goes on as if the haystack started at `from`. A match across it may have a worse one in its place.
    fn restart(&mut self, from: usize, fresh: &mut Vec<Entry>) {
        let (finder, slack) = (self.finder, self.finder.distance.slack());
        self.within.start = from;
        let rest = &self.entries[self.taken..];
        let near = &rest[..rest.partition_point(|own| own.found.end() < from + finder.longest_len())];
        let has_room = |own: &Match| own.end() + slack >= from + finder.pattern(own.pattern()).len();
        let crossing =
            near.iter().map(|own| own.found).filter(|own| own.start() < from && slack > 0 && has_room(own));
        let mut patterns: Vec<(usize, Reverse<usize>)> =
            crossing.map(|own| (own.pattern(), Reverse(own.end()))).collect();
        patterns.sort_unstable();
        patterns.dedup_by_key(|own| own.0);
        fresh.clear();
        fresh.extend(near.iter().filter(|own| own.found.start() >= from));
        for (pattern, Reverse(end)) in patterns {
            self.search.one((finder, self.haystack), from..end, pattern, fresh);
        }
        // Their ends are among those of the matches that they replace.
        settle(fresh);
        let end = self.taken + near.len();
        self.taken = end.saturating_sub(fresh.len());
        self.entries.splice(self.taken..end, fresh.drain(..));
    }
}

impl Iterator for FindOverlappingIter<'_, '_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        self.peek().inspect(|_| self.taken += 1)
    }
}

impl FusedIterator for FindOverlappingIter<'_, '_> {}

impl fmt::Debug for FindOverlappingIter<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FindOverlappingIter")
            .field("finder", self.finder)
            .field("searched", &self.searched)
            .finish_non_exhaustive()
    }
}

/// The sites of a [`Finder`] in a slice.
#[derive(Clone, Debug)]
pub struct FindIter<'f, 'h> {
    all: FindOverlappingIter<'f, 'h>,
    /// The last site: from the first start of any of its matches to the end of the chosen one.
    pub(crate) site: Option<Range<usize>>,
    spare: Vec<Entry>,
}

impl<'f, 'h> FindIter<'f, 'h> {
    pub(crate) fn new(finder: &'f Finder, haystack: &'h [u8], within: Range<usize>) -> Self {
        FindIter { all: FindOverlappingIter::new(finder, haystack, within), site: None, spare: Vec::new() }
    }
}

impl Iterator for FindIter<'_, '_> {
    type Item = Match;

    fn next(&mut self) -> Option<Match> {
        if let Some(site) = self.site.take() {
            self.all.restart(site.end, &mut self.spare);
        }
        let first_end = self.all.peek()?.end();
        let finder = self.all.finder;
        let rivals = self.all.near(first_end).iter().filter(|own| own.found.start() < first_end);
        let mut best = rivals.clone().min_by_key(|entry| rank(entry))?.found;
        if finder.alphabet.counts_characters {
            self.spare.clear();
            self.spare.extend(rivals.clone().filter(|entry| supersedes(finder, entry.found, best)));
            self.spare.sort_unstable_by_key(rank);
            // What supersedes one of these also supersedes the first, so one pass finds the last winner.
            for entry in &self.spare {
                if supersedes(finder, entry.found, best) {
                    best = entry.found;
                }
            }
        }
        self.site = Some(rivals.map(|own| own.found.start()).min()?..best.end());
        Some(best)
    }
}

impl FusedIterator for FindIter<'_, '_> {}
