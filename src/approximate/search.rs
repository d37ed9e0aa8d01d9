//! Finds the matches that end in one block: a filter proposes candidates, and the verifier checks them.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::Finder;
use super::block::Decoder;
use super::candidate::Candidate;
use super::filters::Filters;
use super::lanes::{LANE_LEN, LANES, LaneScan};
use super::myers::Myers;
use super::pieces::{self, Verdict};
use super::scan::{self, Scanner};
use super::sieve::TextPlanes;
use super::verifier::{Entry, Verifier};
use crate::engine::Joints;

/// After pieces have given too many candidates, so many blocks are scanned instead.
const PAUSE_BLOCKS: u8 = 7;

/// Memory that has served no longer block, and no more matches or candidates, is kept for the next search.
const SMALL_LEN: usize = 20_000;

/// The memory that the search of each block uses again.
#[derive(Clone, Default)]
pub(super) struct Search {
    /// The matches found so far.
    pub(super) entries: Vec<Entry>,
    /// Room for the matches around one site, and for sorting them.
    pub(super) rivals: Vec<Entry>,
    pub(super) crossing: Vec<Crossing>,
    decoder: Decoder,
    scanner: Scanner,
    myers: Myers,
    planes: TextPlanes,
    pieces: pieces::Memory,
    candidates: Vec<Candidate>,
    /// The class of each symbol, for the lanes.
    classes: Vec<u16>,
    /// The blocks that pass before pieces are tried again.
    pause: u8,
    /// The most symbols that a block has had, times the most letters that were noted for it.
    most_notes: usize,
}

/// A match that crosses the end of a site. Of each pattern's, the one that ends last sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Crossing {
    pub(super) pattern: usize,
    pub(super) end: Reverse<usize>,
}

/// A stretch of the haystack in which the matches that end beyond `after` are wanted.
pub(super) struct BlockSpan<'h> {
    pub(super) haystack: &'h [u8],
    pub(super) joints: Joints<'h>,
    pub(super) range: Range<usize>,
    pub(super) after: usize,
}

impl Search {
    /// Forgets all that belongs to one finder or haystack.
    #[inline]
    pub(super) fn reset(&mut self) {
        self.entries.clear();
        self.myers.forget();
        self.scanner.reset();
        self.pieces.reset();
        self.pause = 0;
    }

    #[inline]
    pub(super) fn is_small(&self) -> bool {
        let longest = self.entries.capacity().max(self.candidates.capacity()).max(self.myers.table_len());
        longest <= SMALL_LEN && self.most_notes <= 64 * SMALL_LEN
    }

    /// Adds the matches in a stretch to `entries`, in no order. If it `may_refuse`, it can stop and return false
    /// instead, for there being too many.
    pub(super) fn all_patterns(&mut self, finder: &Finder, stretch: BlockSpan, may_refuse: bool) -> bool {
        let Search { entries, decoder, scanner, myers, planes, candidates, classes, pause, .. } = self;
        let BlockSpan { haystack, joints, range, after } = stretch;
        let block = decoder.block(&finder.alphabet, haystack, range);
        let len = block.bytes.len();
        let most = if may_refuse { entries.len() + finder.most_entries } else { usize::MAX };
        let Filters { pieces, order, scanned_count, lanes, scan_cost, .. } = &finder.filters;
        self.most_notes = self.most_notes.max(len.saturating_mul(finder.alphabet.letters.len().max(16)));
        planes.forget();
        let mut verifier = Verifier { finder, haystack, joints, block, after, myers, out: entries };
        let mut scanned = &order[..*scanned_count];
        if let Some(pieces) = pieces {
            let verdict = match *pause {
                0 => pieces.find(finder, block.bytes, &mut self.pieces, planes, candidates),
                _ => Verdict::Flooded,
            };
            match verdict {
                Verdict::Found => verifier.verify_candidates(candidates),
                Verdict::TooMany if may_refuse => return false,
                _ => {
                    scanned = order;
                    *pause = pause.checked_sub(1).unwrap_or(PAUSE_BLOCKS);
                }
            }
        }
        let by_lanes = LaneScan::cost(finder, scanned.len()) * len as f64;
        match lanes {
            _ if scanned.is_empty() => verifier.out.len() <= most,
            Some(lanes) if by_lanes < scanned.len() as f64 * (scan_cost * len as f64 + scan::START_COST) => {
                block.classes(&finder.alphabet, classes);
                scanned.chunks(LANES).enumerate().all(|(group, patterns)| {
                    candidates.clear();
                    if !lanes.scan(finder, group, classes, most, candidates) {
                        return false;
                    }
                    candidates.retain_mut(|candidate| {
                        patterns.get(candidate.pattern as usize).is_some_and(|&pattern| {
                            candidate.pattern = pattern;
                            candidate.diagonal -= finder.pattern(pattern as usize).len().min(LANE_LEN) as i32;
                            true
                        })
                    });
                    verifier.verify_candidates(candidates);
                    verifier.out.len() <= most
                })
            }
            _ => scanner.scan(finder, &block, scanned, &mut |pattern, survivors| {
                verifier.verify_survivors(pattern, survivors, planes, candidates);
                verifier.out.len() <= most
            }),
        }
    }

    /// A verifier for a short span, which adds its matches to `rivals`.
    fn rival_verifier<'a>(&'a mut self, finder: &'a Finder, span: BlockSpan<'a>) -> Verifier<'a> {
        let BlockSpan { haystack, joints, range, after } = span;
        let block = self.decoder.block(&finder.alphabet, haystack, range);
        Verifier { finder, haystack, joints, block, after, myers: &mut self.myers, out: &mut self.rivals }
    }

    /// Adds the matches with edits of one pattern within a short span to `rivals`.
    pub(super) fn one_pattern(&mut self, finder: &Finder, span: BlockSpan, index: usize) {
        let mut verifier = self.rival_verifier(finder, span);
        let slack = finder.distance.slack() as isize;
        let band =
            -slack..=verifier.block.bytes.len() as isize - finder.pattern(index).len() as isize + slack;
        verifier.verify_band(index, band, false);
    }

    /// Adds the matches of one pattern that start at 0 and lie within a span to `rivals`.
    pub(super) fn at_start(&mut self, finder: &Finder, span: BlockSpan, index: usize) {
        let mut verifier = self.rival_verifier(finder, span);
        match finder.distance.slack() as isize {
            0 => verifier.verify_ungapped(index, scan::Survivor { diagonal: 0, errors: None }),
            slack => verifier.verify_band(index, -slack..=slack, true),
        }
    }
}
