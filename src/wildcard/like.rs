//! Patterns of SQL's `LIKE` as an engine. They match all of a haystack or nothing.

use alloc::vec::Vec;
use core::ops::Range;

use super::syntax::{Folding, glob};
use super::whole::Whole;
use super::{Error, Pattern};
use crate::engine::{Config, Input, Match, MatchKind, Profile, Strategy, Take};
use crate::text::Context;

#[derive(Clone, Default)]
pub(crate) struct Like {
    patterns: Vec<Whole>,
}

impl Like {
    pub(crate) fn push(&mut self, source: &[u8], config: &Config) -> Result<(), Error> {
        let exact = config.exact.folding(config.folds_ascii());
        let pattern = Pattern::of_characters(glob::like_pieces(source)?, exact.isa, Folding::of(config))?;
        self.patterns.extend(Whole::new(&pattern.pieces, exact));
        Ok(())
    }

    /// The match of the first pattern from `first_index` on that matches.
    #[inline]
    pub(crate) fn find_from(&self, haystack: &[u8], first_index: usize) -> Option<Match> {
        let index =
            (first_index..self.patterns.len()).find(|&index| self.patterns[index].matches(haystack))?;
        Some(Match::new(index, 0..haystack.len(), 0))
    }

    /// The pattern, if there is only one.
    pub(crate) fn lone_pattern(&self) -> Option<&Whole> {
        if let [pattern] = &self.patterns[..] { Some(pattern) } else { None }
    }
}

impl core::fmt::Debug for Like {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Like").field("len", &self.patterns.len()).finish_non_exhaustive()
    }
}

impl Strategy for Like {
    fn profile(&self) -> Profile {
        let context = Context { before: 0, after: 0 };
        Profile {
            longest_len: None,
            context,
            kind: MatchKind::LeftmostFirst,
            counts_characters: true,
            sees_neighbours: true,
            kept_before: 0,
        }
    }

    fn heap_len(&self) -> usize {
        size_of_val(&*self.patterns) + self.patterns.iter().map(Whole::memory_usage).sum::<usize>()
    }

    fn search(&self, Input { haystack, starts, overlapping, .. }: Input, take: Take) {
        if starts.start == 0 {
            self.whole_matches(haystack, &mut |found| take(found, 0) && overlapping);
        }
    }

    fn find_in(&self, haystack: &[u8], span: Range<usize>) -> Option<Match> {
        if span == (0..haystack.len()) { self.find_from(haystack, 0) } else { None }
    }

    fn is_settled(&self, _: &[u8], _: Match) -> bool {
        false
    }

    fn is_final(&self, _: &[u8], _: usize, _: Match) -> bool {
        false
    }

    fn whole_matches(&self, haystack: &[u8], take: &mut dyn FnMut(Match) -> bool) {
        let mut index = 0;
        while let Some(found) = self.find_from(haystack, index).filter(|&found| take(found)) {
            index = found.pattern() + 1;
        }
    }
}
