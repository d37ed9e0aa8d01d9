//! Finds the matches that end in one block: a filter proposes candidates, and the verifier checks them.

use alloc::vec::Vec;
use core::ops::Range;

use super::Finder;
#[cfg(feature = "query")]
use super::Match;
use super::block::Decoder;
use super::candidate::Candidate;
use super::myers::Myers;
use super::pieces::Filters;
use super::scan::Scanner;
use super::verifier::{Entry, Verifier};

/// A block with more matches or candidates is given up for a shorter one, which bounds memory.
const MOST_ENTRIES: usize = 1 << 20;

/// After pieces have given too many candidates, so many blocks are scanned instead.
const PAUSE_BLOCKS: u8 = 7;

/// The memory that the search of each block uses again.
#[derive(Clone, Default)]
pub(super) struct Search {
    decoder: Decoder,
    scanner: Scanner,
    myers: Myers,
    candidates: Vec<Candidate>,
    /// The blocks that pass before pieces are tried again.
    pause: u8,
}

impl Search {
    /// Adds the matches within `range` that end beyond `after`, in no order. If it `may_refuse`, it can stop and
    /// return false instead, for there being too many.
    pub(super) fn all_patterns(
        &mut self,
        finder: &Finder,
        haystack: &[u8],
        range: Range<usize>,
        after: usize,
        may_refuse: bool,
        out: &mut Vec<Entry>,
    ) -> bool {
        let Search { decoder, scanner, myers, candidates, pause } = self;
        let block = decoder.block(&finder.alphabet, haystack, range);
        let slack = finder.distance.slack();
        let most = if may_refuse { out.len() + MOST_ENTRIES } else { usize::MAX };
        let mut verifier = Verifier { finder, haystack, block, after, myers, out };
        let Filters { pieces, scanned } = &finder.filters;
        let mut scanned_instead: &[u32] = &[];
        if let Some(pieces) = pieces {
            let budget = pieces.budget(block.bytes.len());
            if *pause == 0 && pieces.find(block.bytes, budget.min(MOST_ENTRIES), candidates) {
                verifier.verify_candidates(candidates);
            } else if may_refuse && budget > MOST_ENTRIES {
                return false;
            } else {
                scanned_instead = &pieces.patterns;
                *pause = pause.checked_sub(1).unwrap_or(PAUSE_BLOCKS);
            }
        }
        let patterns = scanned.iter().chain(scanned_instead).copied();
        scanner.scan(finder, &block, patterns, |pattern, survivors| {
            if slack == 0 {
                survivors.iter().for_each(|&survivor| verifier.verify_ungapped(pattern as usize, survivor));
            } else {
                candidates.clear();
                candidates.extend(
                    survivors
                        .iter()
                        .map(|survivor| Candidate { pattern, diagonal: survivor.diagonal as i32 }),
                );
                verifier.verify_candidates(candidates);
            }
            verifier.out.len() <= most
        })
    }

    /// Adds the matches with edits of one pattern within a short `range`.
    pub(super) fn one_pattern(
        &mut self,
        finder: &Finder,
        haystack: &[u8],
        range: Range<usize>,
        index: usize,
        out: &mut Vec<Entry>,
    ) {
        let after = range.start;
        let block = self.decoder.block(&finder.alphabet, haystack, range);
        let slack = finder.distance.slack() as isize;
        let band = -slack..=block.bytes.len() as isize - finder.pattern(index).len() as isize + slack;
        Verifier { finder, haystack, block, after, myers: &mut self.myers, out }.verify_band(index, band);
    }
}

/// The best match of a pattern with all of `haystack`.
#[cfg(feature = "query")]
pub(super) fn whole(finder: &Finder, haystack: &[u8]) -> Option<Match> {
    let mut search = Search::default();
    let slack = finder.distance.slack() as isize;
    let block = search.decoder.block(&finder.alphabet, haystack, 0..haystack.len());
    let extend_to_start = |found: Match| {
        let index = found.pattern();
        let mut whole = (found.start() == 0).then_some(found);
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
    let at_end = finder.find_overlapping_iter(haystack).filter(|found| found.end() == haystack.len());
    at_end.filter_map(extend_to_start).min_by_key(Match::distance)
}
