//! A dictionary as an engine.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Dictionary, Reported};
use crate::engine::{Input, Match, Profile, Strategy, Take};
use crate::text::words;

impl Strategy for Dictionary {
    fn profile(&self) -> Profile {
        Profile::of_literals(self.longest_len, self.kind, self.words())
    }

    fn heap_len(&self) -> usize {
        self.memory_usage()
    }

    #[inline]
    fn search(&self, Input { haystack, starts, overlapping, .. }: Input, take: Take) {
        self.for_each(haystack, starts, Reported::of(overlapping), |found| take(found.into(), found.start()));
    }

    fn find_in(&self, haystack: &[u8], span: Range<usize>) -> Option<Match> {
        let text = words::up_to_edge(haystack, span.end, self.words());
        self.first_ending_by(text, self.find_from(text, span.start)?.into(), span.end)
    }

    fn is_settled(&self, text: &[u8], found: Match) -> bool {
        words::is_end_known(text, found.end(), self.words())
    }

    fn is_final(&self, text: &[u8], undecided: usize, found: Match) -> bool {
        self.is_settled(text, found) && !self.may_outgrow(text, undecided..found.start() + 1)
    }

    fn duplicates(&self, index: usize) -> Vec<usize> {
        self.duplicates_of(index).collect()
    }
}
