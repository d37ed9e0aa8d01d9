//! Approximate search as an engine.

use core::ops::Range;

use super::iter::rank;
use super::{ByStart, FindIter, FindOverlappingIter, Finder};
use crate::engine::{Input, Joints, Match, MatchKind, Profile, Strategy, Take};
use crate::text::Context;
use crate::text::utf8::{CHAR_LEN, complete_len, last_char};
use crate::text::words;

impl Finder {
    /// Reports the matches that start at 0, one for each end and pattern.
    pub(crate) fn for_each_at_start(&self, haystack: &[u8], report: &mut dyn FnMut(Match)) {
        self.search_of_start(haystack).at_start().iter().for_each(|entry| report(entry.found));
    }

    /// The best match that starts at 0.
    pub(crate) fn find_at_start(&self, haystack: &[u8], joints: Joints) -> Option<Match> {
        let mut search = self.search_of_start(haystack).avoiding(joints);
        search.at_start().iter().min_by_key(|entry| rank(entry)).map(|entry| entry.found)
    }

    fn search_of_start<'f, 'h>(&'f self, haystack: &'h [u8]) -> FindOverlappingIter<'f, 'h> {
        FindOverlappingIter::new(self, haystack, 0..haystack.len().min(self.longest_len()))
    }
}

impl Strategy for Finder {
    fn profile(&self) -> Profile {
        let longest_len = self.longest_len();
        let Context { before, after } =
            words::context(longest_len, self.knows_words().then_some(&self.word_rule));
        // A match has rivals on either side.
        let rivals_len = longest_len + CHAR_LEN;
        Profile {
            longest_len: Some(longest_len),
            context: Context { before: before + rivals_len, after: after + rivals_len },
            kind: MatchKind::LeftmostLongest,
            counts_characters: self.alphabet.counts_characters,
            sees_neighbours: true,
            kept_before: 0,
        }
    }

    fn heap_len(&self) -> usize {
        let of_patterns =
            size_of_val(&*self.pattern_letters) + size_of_val(&*self.starts) + size_of_val(&*self.errors);
        size_of::<Finder>() + of_patterns + self.alphabet.memory_usage() + self.filters.memory_usage()
    }

    fn search(&self, Input { haystack, starts, overlapping, joints }: Input, take: Take) {
        if overlapping {
            ByStart::new(self, haystack, starts.start, joints).all(|found| take(found, found.start()));
        } else {
            let mut sites = FindIter::new(self, haystack, starts.start..haystack.len()).avoiding(joints);
            while sites.next().is_some_and(|found| take(found, sites.place_of(found))) {}
        }
    }

    fn find_in(&self, haystack: &[u8], span: Range<usize>) -> Option<Match> {
        FindIter::new(self, haystack, span).next()
    }

    fn is_settled(&self, text: &[u8], found: Match) -> bool {
        let Some(before_end) = text.get(..found.end()) else { return false };
        if self.within_lines && words::may_end_line(text, found.end()) {
            return false;
        }
        // Whether a match of marks alone ends a word depends on what follows.
        if self.whole_words || (self.knows_words() && last_char(before_end).is_some_and(words::is_mark)) {
            return self.word_rule.knows_edge(text, found.end());
        }
        !self.knows_words() || found.end() <= complete_len(text)
    }

    fn is_final(&self, text: &[u8], _: usize, found: Match) -> bool {
        found.end() + self.longest_len() + self.word_rule.look_ahead() <= text.len()
    }

    fn find_prefix(&self, haystack: &[u8]) -> Option<Match> {
        self.find_at_start(haystack, Joints::default())
    }

    fn whole_matches(&self, haystack: &[u8], take: &mut dyn FnMut(Match) -> bool) {
        if haystack.len() <= self.longest_len() {
            let mut search = self.search_of_start(haystack);
            let matches = search.at_start().iter().map(|entry| entry.found);
            matches.filter(|found| found.end() == haystack.len()).all(take);
        }
    }
}
