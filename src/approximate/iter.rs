//! Iterates over matches in order, a block at a time, and chooses the best of those that overlap.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use super::search::Search;
use super::verifier::Entry;
use super::{Finder, Match};

/// The length of the first block. Blocks start short and grow, so that an early match is found soon.
const FIRST_BLOCK: usize = 900;

/// A block and the scans' tables of it should stay in the L1 cache.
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
pub(super) fn rank(entry: &Entry) -> impl Ord + use<> {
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
fn keep_best_per_end(entries: &mut Vec<Entry>) {
    entries.sort_unstable_by_key(|entry| (entry.found.end(), entry.found.pattern(), rank(entry)));
    entries.dedup_by_key(|entry| (entry.found.end(), entry.found.pattern()));
}

impl<'f, 'h> FindOverlappingIter<'f, 'h> {
    pub(crate) fn new(finder: &'f Finder, haystack: &'h [u8], within: Range<usize>) -> Self {
        let within = finder.alphabet.boundary(haystack, within.start).end
            ..finder.alphabet.boundary(haystack, within.end).start;
        let searched = within.start;
        let block_len = FIRST_BLOCK.max(finder.longest_len());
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
        let FindOverlappingIter { finder, haystack, searched, .. } = *self;
        let kept = self.entries.len();
        let longest_len = finder.longest_len();
        let start = searched.saturating_sub(longest_len).max(self.within.start);
        loop {
            let end = finder.alphabet.boundary(haystack, self.within.end.min(searched + self.block_len)).end;
            let may_refuse = self.block_len > longest_len;
            if self.search.all_patterns(finder, haystack, start..end, searched, may_refuse, &mut self.entries)
            {
                keep_best_per_end(&mut self.entries);
                self.searched = end;
                self.block_len = (2 * self.block_len).min(LONGEST_BLOCK.max(16 * longest_len));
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
        &rest[..rest.partition_point(|entry| entry.found.end() <= last_end)]
    }

    /// Goes on as if the haystack started at `from`. A match that crosses `from` is dropped, and a
    /// worse one with the same end may take its place.
    fn restart(&mut self, from: usize, fresh: &mut Vec<Entry>) {
        let finder = self.finder;
        let slack = finder.distance.slack();
        self.within.start = from;
        let rest = &self.entries[self.taken..];
        let near = &rest[..rest.partition_point(|entry| entry.found.end() < from + finder.longest_len())];
        let has_room = |found: &Match| found.end() + slack >= from + finder.pattern(found.pattern()).len();
        let mut crossing: Vec<Match> = near
            .iter()
            .map(|entry| entry.found)
            .filter(|found| found.start() < from && slack > 0 && has_room(found))
            .collect();
        // Each pattern is searched again once, up to the last end of its matches.
        crossing.sort_unstable_by_key(|found| (found.pattern(), Reverse(found.end())));
        crossing.dedup_by_key(|found| found.pattern());
        fresh.clear();
        fresh.extend(near.iter().filter(|entry| entry.found.start() >= from));
        for found in crossing {
            self.search.one_pattern(finder, self.haystack, from..found.end(), found.pattern(), fresh);
        }
        // The new matches' ends are among those of the matches that they replace, so the order holds.
        keep_best_per_end(fresh);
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
    overlapping: FindOverlappingIter<'f, 'h>,
    /// The last site: from the first start of any of its matches to the end of the chosen one.
    pub(crate) site: Option<Range<usize>>,
    scratch: Vec<Entry>,
}

impl<'f, 'h> FindIter<'f, 'h> {
    pub(crate) fn new(finder: &'f Finder, haystack: &'h [u8], within: Range<usize>) -> Self {
        FindIter {
            overlapping: FindOverlappingIter::new(finder, haystack, within),
            site: None,
            scratch: Vec::new(),
        }
    }
}

impl Iterator for FindIter<'_, '_> {
    type Item = Match;

    fn next(&mut self) -> Option<Match> {
        if let Some(site) = self.site.take() {
            self.overlapping.restart(site.end, &mut self.scratch);
        }
        let first_end = self.overlapping.peek()?.end();
        let finder = self.overlapping.finder;
        let rivals = self.overlapping.near(first_end).iter().filter(|entry| entry.found.start() < first_end);
        let mut best = rivals.clone().min_by_key(|entry| rank(entry))?.found;
        if finder.alphabet.counts_characters {
            self.scratch.clear();
            self.scratch.extend(rivals.clone().filter(|entry| supersedes(finder, entry.found, best)));
            self.scratch.sort_unstable_by_key(rank);
            // A match that supersedes one of these rivals also supersedes the first `best`, so one pass is enough.
            for entry in &self.scratch {
                if supersedes(finder, entry.found, best) {
                    best = entry.found;
                }
            }
        }
        self.site = Some(rivals.map(|entry| entry.found.start()).min()?..best.end());
        Some(best)
    }
}

impl FusedIterator for FindIter<'_, '_> {}
