//! Non-overlapping matches across block edges.
//!
//! Each block guesses that no match reaches into it. Where one does, the true chain of matches is followed
//! until it meets the guessed one, after which they agree. If they do not meet soon, as in `aaa…`, the
//! block is searched again. No block is searched more than twice over, so the work is linear.

use alloc::vec::Vec;
use core::ops::Range;

use rayon::prelude::*;

use super::blocks::Blocks;
use crate::memmem::Finder;
use crate::search::Tally;

/// The matches that a count remembers of each block, for the true chain to meet.
const LISTED_WHEN_COUNTING: usize = 32;

/// The non-overlapping matches that start in a range.
pub(super) struct Chain {
    starts: Range<usize>,
    /// All matches, or the first few.
    pub(super) listed: Vec<usize>,
    pub(super) count: usize,
    last: Option<usize>,
}

/// The true chain of each block.
pub(super) fn chains(finder: &Finder<'_>, haystack: &[u8], blocks: Blocks, list_all: bool) -> Vec<Chain> {
    let search =
        Search { finder, haystack, most_listed: if list_all { usize::MAX } else { LISTED_WHEN_COUNTING } };
    let mut chains: Vec<Chain> = blocks.ranges().map(|starts| search.chain(starts)).collect();
    let mut earliest_start = 0;
    for chain in &mut chains {
        if chain.listed.first().is_some_and(|&first| first < earliest_start) {
            search.correct(chain, earliest_start);
        }
        earliest_start = chain.last.map_or(earliest_start, |last| last + finder.needle().len());
    }
    chains
}

struct Search<'a> {
    finder: &'a Finder<'a>,
    haystack: &'a [u8],
    most_listed: usize,
}

impl Search<'_> {
    fn text(&self, starts: &Range<usize>) -> &[u8] {
        &self.haystack[starts.start..starts.end + self.finder.needle().len() - 1]
    }

    fn chain(&self, starts: Range<usize>) -> Chain {
        let mut matches = self.finder.find_iter(self.text(&starts));
        let listed: Vec<usize> =
            matches.by_ref().take(self.most_listed).map(|at| starts.start + at).collect();
        let Tally { count: unlisted, last } = matches.tally();
        let last = last.map(|at| starts.start + at).or(listed.last().copied());
        Chain { starts, count: listed.len() + unlisted, listed, last }
    }

    /// Corrects a guessed chain, given that its matches may start only from `earliest_start` on.
    fn correct(&self, guess: &mut Chain, earliest_start: usize) {
        let starts = earliest_start..guess.starts.end;
        let mut before_meeting = Vec::new();
        for at in
            self.finder.find_iter(self.text(&starts)).take(LISTED_WHEN_COUNTING).map(|at| earliest_start + at)
        {
            if let Ok(wrong) = guess.listed.binary_search(&at) {
                guess.count = guess.count - wrong + before_meeting.len();
                guess.listed.splice(..wrong, before_meeting);
                return;
            }
            before_meeting.push(at);
        }
        *guess = match before_meeting.len() {
            LISTED_WHEN_COUNTING => self.chain(starts),
            count => Chain { starts, count, last: before_meeting.last().copied(), listed: before_meeting },
        };
    }
}
