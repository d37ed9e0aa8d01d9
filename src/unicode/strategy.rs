//! The search in any case as an engine.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Caseless, FindIter};
use crate::dictionary::Reported;
use crate::engine::{Input, Match, Profile, Strategy, Take};
use crate::text::words;

impl Strategy for Caseless {
    fn profile(&self) -> Profile {
        let of_bytes = Profile::of_literals(self.longest_len(), self.folded.kind, self.folded.words());
        Profile { counts_characters: true, ..of_bytes }
    }

    fn heap_len(&self) -> usize {
        size_of::<Caseless>() + self.memory_usage()
    }

    fn search(&self, Input { haystack, starts, overlapping, .. }: Input, take: Take) {
        let mut matches = FindIter::new(self, haystack, starts.start, Reported::of(overlapping));
        matches.all(|found| take(found.into(), found.start()));
    }

    fn find_in(&self, haystack: &[u8], span: Range<usize>) -> Option<Match> {
        let text = words::up_to_edge(haystack, span.end, self.folded.words());
        self.first_ending_by(text, self.find_from(text, span.start)?.into(), span.end)
    }

    fn is_settled(&self, text: &[u8], found: Match) -> bool {
        self.folded.is_settled(text, found)
    }

    fn is_final(&self, text: &[u8], undecided: usize, found: Match) -> bool {
        self.is_settled(text, found) && !self.may_outgrow(text, undecided..found.start() + 1)
    }

    fn duplicates(&self, index: usize) -> Vec<usize> {
        self.folded.duplicates(index)
    }
}
