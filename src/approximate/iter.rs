//! Iterates over matches in order, a block at a time, and chooses the best of those that overlap.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use super::lease::Lease;
use super::search::{BlockSpan, Crossing};
use super::verifier::Entry;
use super::{Best, Finder, Match};
use crate::engine::Joints;
use crate::text::utf8::whole_chars;

/// The length of the first block. Blocks start short and grow, so that an early match is found soon.
const FIRST_BLOCK: usize = 900;

/// A block and the scans' tables of it should stay in the L1 cache.
const LONGEST_BLOCK: usize = 16_000;

/// Every end of a match of a [`Finder`] in a slice.
#[derive(Clone)]
pub struct FindOverlappingIter<'f, 'h> {
    finder: &'f Finder,
    haystack: &'h [u8],
    joints: Joints<'h>,
    /// Where matches may lie.
    within: Range<usize>,
    /// Its entries are the matches that end up to `searched`, in order, of which `taken` are done with.
    search: Lease,
    taken: usize,
    searched: usize,
    block_len: usize,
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
    if entries.len() > 1 {
        entries.sort_unstable_by_key(|entry| (entry.found.end(), entry.found.pattern(), rank(entry)));
        entries.dedup_by_key(|entry| (entry.found.end(), entry.found.pattern()));
    }
}

impl<'f, 'h> FindOverlappingIter<'f, 'h> {
    pub(crate) fn new(finder: &'f Finder, haystack: &'h [u8], within: Range<usize>) -> Self {
        let within = finder.alphabet.boundary(haystack, within.start).end
            ..finder.alphabet.boundary(haystack, within.end).start;
        let searched = within.start;
        let block_len = if within.len() <= 4 * FIRST_BLOCK { within.len() } else { FIRST_BLOCK };
        let block_len = block_len.max(finder.longest_len());
        let joints = Joints::default();
        FindOverlappingIter {
            finder,
            haystack,
            joints,
            within,
            taken: 0,
            searched,
            block_len,
            search: Lease::new(),
        }
    }

    pub(super) fn avoiding(self, joints: Joints<'h>) -> Self {
        FindOverlappingIter { joints, ..self }
    }

    /// Searches one more block, if there is one.
    #[inline(never)]
    fn advance(&mut self) -> bool {
        if self.searched >= self.within.end {
            return false;
        }
        let FindOverlappingIter { finder, haystack, joints, searched, .. } = *self;
        let search = &mut *self.search;
        search.entries.drain(..core::mem::take(&mut self.taken));
        let kept = search.entries.len();
        let longest_len = finder.longest_len();
        let start = searched.saturating_sub(longest_len).max(self.within.start);
        loop {
            let end = finder.alphabet.boundary(haystack, self.within.end.min(searched + self.block_len)).end;
            let may_refuse = self.block_len > longest_len;
            if search.all_patterns(
                finder,
                BlockSpan { haystack, joints, range: start..end, after: searched },
                may_refuse,
            ) {
                keep_best_per_end(&mut search.entries);
                self.searched = end;
                self.block_len = (2 * self.block_len).min(LONGEST_BLOCK.max(16 * longest_len));
                return true;
            }
            search.entries.truncate(kept);
            self.block_len = (self.block_len / 16).max(longest_len);
        }
    }

    #[inline]
    fn peek(&mut self) -> Option<Match> {
        while self.taken == self.search.entries.len() {
            if self.searched >= self.within.end || !self.advance() {
                return None;
            }
        }
        Some(self.search.entries[self.taken].found)
    }

    /// The places of the entries to come that can start before `offset`, and of some more.
    fn near(&mut self, offset: usize) -> Range<usize> {
        let last_end = offset + self.finder.longest_len();
        while self.searched < last_end && self.advance() {}
        let rest = &self.search.entries[self.taken..];
        self.taken..self.taken + rest.partition_point(|entry| entry.found.end() <= last_end)
    }

    /// Goes on as if the haystack started at `from`. A match that crosses `from` is dropped, and a
    /// worse one with the same end may take its place.
    fn restart(&mut self, from: usize) {
        let finder = self.finder;
        let search = &mut *self.search;
        let slack = finder.distance.slack();
        self.within.start = from;
        let near_len = search.entries[self.taken..]
            .partition_point(|entry| entry.found.end() < from + finder.longest_len());
        let near = self.taken..self.taken + near_len;
        let has_room = |found: Match| {
            found.end() + finder.errors_of(found.pattern()) >= from + finder.pattern(found.pattern()).len()
        };
        // Each pattern is searched again once, up to the last end of its matches.
        let matches = search.entries[near.clone()].iter().map(|entry| entry.found);
        let crosses = |&found: &Match| found.start() < from && slack > 0 && has_room(found);
        let mut crossing = core::mem::take(&mut search.crossing);
        crossing.clear();
        crossing.extend(
            matches
                .filter(crosses)
                .map(|found| Crossing { pattern: found.pattern(), end: Reverse(found.end()) }),
        );
        crossing.sort_unstable();
        crossing.dedup_by_key(|crossing| crossing.pattern);
        search.rivals.clear();
        search.rivals.extend(search.entries[near.clone()].iter().filter(|entry| entry.found.start() >= from));
        for &Crossing { pattern, end: Reverse(end) } in &crossing {
            let span =
                BlockSpan { haystack: self.haystack, joints: self.joints, range: from..end, after: from };
            search.one_pattern(finder, span, pattern);
        }
        search.crossing = crossing;
        // The new matches' ends are among those of the matches that they replace, so the order holds.
        keep_best_per_end(&mut search.rivals);
        self.taken = near.end.saturating_sub(search.rivals.len());
        search.entries.splice(self.taken..near.end, search.rivals.drain(..));
    }

    /// The best of all matches to come, and whether another pattern has one at its distance. Patterns for which
    /// `group_of` is equal count as one.
    pub(super) fn best(&mut self, group_of: &dyn Fn(usize) -> usize) -> Option<Best> {
        let mut best: Option<Entry> = None;
        let mut is_tied = false;
        while self.peek().is_some() {
            let entry = self.search.entries[self.taken];
            self.taken += 1;
            let Some(so_far) = best.filter(|best| best.found.distance() <= entry.found.distance()) else {
                best = Some(entry);
                is_tied = false;
                continue;
            };
            if so_far.found.distance() == entry.found.distance() {
                is_tied |= group_of(so_far.found.pattern()) != group_of(entry.found.pattern());
                best = Some(core::cmp::min_by_key(so_far, entry, rank));
            }
        }
        best.map(|entry| Best::new(entry.found, is_tied))
    }

    /// The matches that start at 0, one for each end and pattern. The iterator must be new.
    pub(super) fn at_start(&mut self) -> &[Entry] {
        let mut patterns = Vec::from_iter(self.by_ref().map(|found| found.pattern()));
        patterns.sort_unstable();
        patterns.dedup();
        self.search.rivals.clear();
        for index in patterns {
            let span = BlockSpan {
                haystack: self.haystack,
                joints: self.joints,
                range: self.within.clone(),
                after: 0,
            };
            self.search.at_start(self.finder, span, index);
        }
        &self.search.rivals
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
    site: Option<Range<usize>>,
}

impl<'f, 'h> FindIter<'f, 'h> {
    pub(crate) fn new(finder: &'f Finder, haystack: &'h [u8], within: Range<usize>) -> Self {
        FindIter { overlapping: FindOverlappingIter::new(finder, haystack, within), site: None }
    }

    pub(super) fn avoiding(self, joints: Joints<'h>) -> Self {
        FindIter { overlapping: self.overlapping.avoiding(joints), ..self }
    }

    /// The latest point from which a search would still report `last`, the last match, as this one did.
    #[inline]
    pub(crate) fn place_of(&self, last: Match) -> usize {
        self.site.as_ref().map_or(last.start(), |site| site.start)
    }

    fn next_site(&mut self) -> Option<Match> {
        if let Some(site) = self.site.take() {
            self.overlapping.restart(site.end);
        }
        let first_end = self.overlapping.peek()?.end();
        let finder = self.overlapping.finder;
        let near = self.overlapping.near(first_end);
        let rivals =
            self.overlapping.search.entries[near].iter().filter(|entry| entry.found.start() < first_end);
        let mut best = rivals.clone().min_by_key(|entry| rank(entry))?.found;
        // Each round takes a longer pattern.
        while finder.alphabet.counts_characters
            && let Some(outer) = rivals
                .clone()
                .filter(|entry| supersedes(finder, entry.found, best))
                .min_by_key(|entry| rank(entry))
        {
            best = outer.found;
        }
        self.site = Some(rivals.map(|entry| entry.found.start()).min()?..best.end());
        Some(best)
    }
}

impl Iterator for FindIter<'_, '_> {
    type Item = Match;

    fn next(&mut self) -> Option<Match> {
        let FindOverlappingIter { finder, haystack, .. } = self.overlapping;
        let is_allowed = |found: &Match| {
            !finder.keeps_characters_whole || whole_chars(haystack, found.range()) == found.range()
        };
        core::iter::from_fn(|| self.next_site()).find(is_allowed)
    }
}

impl FusedIterator for FindIter<'_, '_> {}
