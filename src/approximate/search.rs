//! Finds the matches that end in one block: a filter proposes candidates, and the verifier checks them.

use alloc::vec::Vec;
use core::ops::Range;

#[cfg(feature = "query")]
use super::FindOverlappingIter;
use super::Finder;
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

/// The matches that start at 0, one for each end and pattern.
#[cfg(feature = "query")]
pub(super) fn at_start(finder: &Finder, haystack: &[u8]) -> Vec<Entry> {
    let range = 0..finder.alphabet.boundary(haystack, finder.longest_len().min(haystack.len())).start;
    let mut patterns = Vec::from_iter(
        FindOverlappingIter::new(finder, haystack, range.clone()).map(|found| found.pattern() as u64),
    );
    patterns.sort_unstable();
    patterns.dedup();
    let mut search = Search::default();
    let mut entries = Vec::new();
    let block = search.decoder.block(&finder.alphabet, haystack, range);
    let mut verifier =
        Verifier { finder, haystack, block, after: 0, myers: &mut search.myers, out: &mut entries };
    patterns.into_iter().for_each(|index| verifier.verify_at_start(index as usize));
    entries
}
