//! All the matches that end in one block: a filter proposes diagonals, and those near each other are verified once.

use alloc::vec::Vec;
use core::ops::Range;

use super::Finder;
#[cfg(feature = "query")]
use super::Match;
use super::block::Decoder;
use super::myers::Myers;
use super::pieces::{Candidate, Filters};
use super::scan::Scanner;
use super::verifier::{Entry, Verifier};

/// A block with more matches or candidates is given up for a shorter one, which bounds memory.
const MOST_ENTRIES: usize = 1 << 20;

/// The blocks for which a filter that has flooded is not tried.
const REST: u8 = 7;

/// The memory that the search of each block uses again.
#[derive(Clone, Default)]
pub(super) struct Search {
    decoder: Decoder,
    scanner: Scanner,
    myers: Myers,
    candidates: Vec<Candidate>,
    /// The blocks for which the pieces are not tried.
    rest: u8,
}

impl Search {
    /// Adds the matches within `range` that end beyond `after`, in no order. If it `may_refuse`, it can stop and
    /// return false instead, for there being too many.
    pub(super) fn all(
        &mut self,
        (finder, haystack): (&Finder, &[u8]),
        range: Range<usize>,
        after: usize,
        may_refuse: bool,
        out: &mut Vec<Entry>,
    ) -> bool {
        let Search { decoder, scanner, myers, candidates, rest } = self;
        let (block, slack) = (decoder.block(&finder.alphabet, haystack, range), finder.distance.slack());
        let most = if may_refuse { out.len() + MOST_ENTRIES } else { usize::MAX };
        let mut verifier = Verifier { finder, haystack, block, after, myers, out };
        let (Filters { pieces, scanned }, len, mut flooded) = (&finder.filters, block.bytes.len(), &[][..]);
        if let Some(pieces) = pieces {
            let budget = pieces.budget(len);
            if *rest == 0 && pieces.find(block.bytes, budget.min(MOST_ENTRIES), candidates) {
                verifier.candidates(candidates);
            } else if may_refuse && budget > MOST_ENTRIES {
                return false;
            } else {
                (flooded, *rest) = (&pieces.patterns, rest.checked_sub(1).unwrap_or(REST));
            }
        }
        scanner.scan(finder, &block, scanned.iter().chain(flooded).copied(), |number, survivors| {
            if slack == 0 {
                survivors.iter().for_each(|&survivor| verifier.aligned(number as usize, survivor));
            } else {
                candidates.clear();
                candidates.extend(survivors.iter().map(|own| (number, own.0 as i32)));
                verifier.candidates(candidates);
            }
            verifier.out.len() <= most
        })
    }

    /// Adds the matches with edits of one pattern within a short `range`.
    pub(super) fn one(
        &mut self,
        (finder, haystack): (&Finder, &[u8]),
        range: Range<usize>,
        index: usize,
        out: &mut Vec<Entry>,
    ) {
        let (after, block) = (range.start, self.decoder.block(&finder.alphabet, haystack, range));
        let slack = finder.distance.slack() as isize;
        let band = -slack..=block.bytes.len() as isize - finder.pattern(index).len() as isize + slack;
        Verifier { finder, haystack, block, after, myers: &mut self.myers, out }.band(index, band);
    }
}

/// The best match of a pattern with all of `haystack`.
#[cfg(feature = "query")]
pub(super) fn whole(finder: &Finder, haystack: &[u8]) -> Option<Match> {
    let (mut search, slack) = (Search::default(), finder.distance.slack() as isize);
    let block = search.decoder.block(&finder.alphabet, haystack, 0..haystack.len());
    let of_all = |found: Match| {
        let (index, mut whole) = (found.pattern(), Some(found).filter(|own| own.start() == 0));
        if whole.is_none() && slack > 0 && !(finder.within_lines && haystack.contains(&b'\n')) {
            search.myers.load(finder, index);
            let task = super::myers::Task {
                finder,
                block: &block,
                pattern_len: finder.pattern(index).len(),
                text: 0..block.bytes.len(),
                band: -slack..=slack,
            };
            let keep_if_whole = |span, distance| {
                whole = (span == task.text).then(|| Match::new(index, 0..haystack.len(), distance));
            };
            search.myers.search(&task, |_| 0, keep_if_whole);
        }
        whole
    };
    let at_end = finder.find_overlapping_iter(haystack).filter(|own| own.end() == haystack.len());
    at_end.filter_map(of_all).min_by_key(Match::distance)
}
