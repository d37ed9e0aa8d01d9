//! All the matches that end in one block: a filter proposes diagonals, and those near each other are verified once.

use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

use memchr::{memchr, memchr_iter};

use super::block::{Block, Decoder};
use super::myers::Myers;
use super::pieces::{Candidate, Filters};
use super::scan::{Scanner, Survivor};
use super::{Finder, Match};
use crate::dictionary::boundary;
use crate::word::operations;

/// A block with more matches or candidates is given up for a shorter one, which bounds memory.
const MOST_ENTRIES: usize = 1 << 20;

/// The blocks for which a filter that has flooded is not tried.
const REST: u8 = 7;

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) found: Match,
    /// By how many symbols its length differs from the pattern's. In a whole word, how many of its two ends are not letters.
    pub(super) skew: u32,
}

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

struct Verifier<'a> {
    finder: &'a Finder,
    haystack: &'a [u8],
    block: Block<'a>,
    /// Matches must end beyond this offset.
    after: usize,
    myers: &'a mut Myers,
    out: &'a mut Vec<Entry>,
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
            let (task, all) = ((finder, &block, finder.pattern(index).len()), 0..block.bytes.len());
            search.myers.search(task, all.clone(), &(-slack..=slack), true, |span, distance| {
                whole = (span == all).then(|| Match::new(index, 0..haystack.len(), distance));
            });
        }
        whole
    };
    let at_end = finder.find_overlapping_iter(haystack).filter(|own| own.end() == haystack.len());
    at_end.filter_map(of_all).min_by_key(Match::distance)
}

fn may_start(haystack: &[u8], start: usize) -> bool {
    boundary::may_start(haystack, start) && !boundary::splits_char(haystack, start)
}

impl Verifier<'_> {
    fn candidates(&mut self, candidates: &mut Vec<Candidate>) {
        let finder = self.finder;
        if finder.distance.slack() > 0 {
            // Many of one pattern's overlap, and are better verified together.
            if candidates.len() < self.block.bytes.len() / 16
                || candidates.iter().any(|own| own.0 != candidates[0].0)
            {
                finder.sieve.sift(finder, self.block.bytes, candidates);
            }
            candidates.sort_unstable();
            for own in candidates.chunk_by(|a, b| a.0 == b.0) {
                self.verify(own[0].0 as usize, own.iter().map(|own| own.1 as isize));
            }
            return;
        }
        candidates.iter().for_each(|&(number, start)| self.aligned(number as usize, (start as isize, None)));
    }

    /// Verifies the alignments with edits that touch any of these diagonals, which rise.
    fn verify(&mut self, index: usize, diagonals: impl Iterator<Item = isize>) {
        let (finder, mut diagonals) = (self.finder, diagonals.peekable());
        let (pattern, slack) = (finder.pattern(index), finder.distance.slack() as isize);
        while let Some(first) = diagonals.next() {
            let mut last = first;
            while let Some(next) =
                diagonals.next_if(|&next| next - last <= 2 * slack + pattern.len().min(64) as isize)
            {
                last = next;
            }
            self.band(index, first - slack..=last + slack);
        }
    }

    /// Adds the match without gaps on a diagonal, if there is one.
    fn aligned(&mut self, index: usize, (start, distance): Survivor) {
        let Verifier { finder, haystack, block, .. } = *self;
        let pattern = finder.pattern(index);
        let span = start as usize..(start as usize).wrapping_add(pattern.len());
        let compare = || {
            operations::count(pattern.len());
            span.clone().zip(pattern).try_fold(0, |errors, (at, &letter)| {
                let fits =
                    finder.alphabet.letters[usize::from(letter)].takes(block.bytes[at], block.page(at));
                Some(errors + usize::from(!fits)).filter(|&errors| errors <= finder.distance.errors())
            })
        };
        if let Some(text) = block.bytes.get(span.clone())
            && let Some(distance) = distance.or_else(compare)
            && !(finder.within_lines && memchr(b'\n', text).is_some())
            && (!finder.whole_words || may_start(haystack, block.offset(span.start)))
        {
            self.out.extend(entry((finder, haystack, &block), self.after, index, span, distance));
        }
    }

    fn band(&mut self, index: usize, band: RangeInclusive<isize>) {
        let Verifier { finder, haystack, block, after, .. } = *self;
        let (len, slack) = (finder.pattern(index).len(), finder.distance.slack());
        let inside = |position: isize| position.clamp(0, block.bytes.len() as isize) as usize;
        let text = inside(*band.start())..inside(band.end() + len as isize);
        self.myers.load(finder, index);
        let mut report =
            |span, distance| self.out.extend(entry((finder, haystack, &block), after, index, span, distance));
        let breaks = memchr_iter(b'\n', if finder.within_lines { &block.bytes[text.clone()] } else { &[] });
        let mut from = text.start;
        for end in breaks.map(|at| text.start + at).chain([text.end]) {
            let line = core::mem::replace(&mut from, end + 1)..end;
            if line.len() + slack < len {
                continue;
            }
            if !finder.whole_words {
                self.myers.search((finder, &block, len), line, &band, false, &mut report);
                continue;
            }
            let starts = line.start..end.min(inside(band.end() + 1));
            for start in starts.filter(|&start| may_start(haystack, block.offset(start))) {
                let own = start as isize - slack as isize..=(start + slack) as isize;
                self.myers.search(
                    (finder, &block, len),
                    start..end.min(start + len + slack),
                    &own,
                    true,
                    &mut report,
                );
            }
        }
    }
}

fn entry(
    (finder, haystack, block): (&Finder, &[u8], &Block),
    after: usize,
    index: usize,
    span: Range<usize>,
    distance: usize,
) -> Option<Entry> {
    let (start, end) = (block.offset(span.start), block.offset(span.end));
    let ends_word =
        || boundary::may_end(&haystack[start..], end - start) && !boundary::splits_char(haystack, end);
    let pattern = finder.pattern(index);
    // The CR of a line's end is no letter to spend an error on.
    let takes_line_end = || {
        let is_meant = finder.alphabet.letters[usize::from(pattern[pattern.len() - 1])].takes(b'\r', 0);
        haystack[end - 1] == b'\r' && haystack.get(end).is_none_or(|&next| next == b'\n') && !is_meant
    };
    if end <= after || (finder.whole_words && !ends_word()) || (finder.within_lines && takes_line_end()) {
        return None;
    }
    let skew = match finder.whole_words {
        true => {
            usize::from(boundary::may_end(&haystack[start..], 0))
                + usize::from(boundary::may_start(haystack, end))
        }
        false => span.len().abs_diff(pattern.len()),
    };
    Some(Entry { found: Match::new(index, start..end, distance), skew: skew as u32 })
}
