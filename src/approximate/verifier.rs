//! Checks the diagonals that a filter has proposed, and collects the matches on them.

use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

use memchr::{memchr, memchr_iter};

use super::block::Block;
use super::candidate::Candidate;
use super::myers::{Myers, Task};
use super::scan::Survivor;
use super::{Finder, Match};
use crate::text::{utf8, words};
use crate::word::operations;

/// A match, and what decides between it and others of its distance. Less is better.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) found: Match,
    /// In text, how many of its two ends cut a word or take in what lies between words.
    pub(super) ragged_ends: u16,
    /// By how many symbols its length differs from the pattern's. It is 0 for whole words.
    pub(super) length_difference: u16,
}

/// Verifies candidates in one block, and adds their matches to `out`.
pub(super) struct Verifier<'a> {
    pub(super) finder: &'a Finder,
    pub(super) haystack: &'a [u8],
    pub(super) block: Block<'a>,
    /// Matches must end beyond this offset.
    pub(super) after: usize,
    pub(super) myers: &'a mut Myers,
    pub(super) out: &'a mut Vec<Entry>,
}

fn may_start_word(haystack: &[u8], start: usize) -> bool {
    words::may_start(haystack, start) && !utf8::splits_char(haystack, start)
}

fn may_end_word(haystack: &[u8], span: Range<usize>) -> bool {
    words::may_end(&haystack[span.start..], span.len()) && !utf8::splits_char(haystack, span.end)
}

/// Whether a word's first letter is at `start`.
fn starts_word(haystack: &[u8], start: usize) -> bool {
    !words::may_end(&haystack[start..], 0) && may_start_word(haystack, start)
}

/// Whether `span` ends with a word's last letter.
fn ends_word(haystack: &[u8], span: Range<usize>) -> bool {
    !words::may_start(haystack, span.end) && may_end_word(haystack, span)
}

/// A function from a position to the nearest of `starts`, or of two the earlier. Both the starts and the positions
/// asked for must rise. Returns `None` if there are no starts.
fn nearest_of(starts: impl Iterator<Item = usize>) -> Option<impl FnMut(usize) -> usize> {
    let mut starts = starts.peekable();
    let mut nearest = starts.next()?;
    Some(move |at: usize| {
        while let Some(next) = starts.next_if(|next| next.abs_diff(at) < nearest.abs_diff(at)) {
            nearest = next;
        }
        nearest
    })
}

impl Verifier<'_> {
    /// Adds the matches that `candidates`, in any order, lead to.
    pub(super) fn verify_candidates(&mut self, candidates: &mut Vec<Candidate>) {
        let finder = self.finder;
        if finder.distance.slack() == 0 {
            for &Candidate { pattern, diagonal } in &*candidates {
                self.verify_ungapped(
                    pattern as usize,
                    Survivor { diagonal: diagonal as isize, errors: None },
                );
            }
            return;
        }
        // Many candidates of one pattern overlap, and are better verified together.
        if candidates.len() < self.block.bytes.len() / 16
            || candidates.iter().any(|candidate| candidate.pattern != candidates[0].pattern)
        {
            finder.precheck.retain_possible(finder, self.block.bytes, candidates);
        }
        candidates.sort_unstable_by_key(|candidate| (candidate.pattern, candidate.diagonal));
        for group in candidates.chunk_by(|a, b| a.pattern == b.pattern) {
            let diagonals = group.iter().map(|candidate| candidate.diagonal as isize);
            self.verify_diagonals(group[0].pattern as usize, diagonals);
        }
    }

    /// Verifies the alignments with edits that touch any of these diagonals, which rise. Diagonals near each
    /// other share one band.
    fn verify_diagonals(&mut self, index: usize, diagonals: impl Iterator<Item = isize>) {
        let finder = self.finder;
        let pattern = finder.pattern(index);
        let slack = finder.distance.slack() as isize;
        let mut diagonals = diagonals.peekable();
        while let Some(first) = diagonals.next() {
            let mut last = first;
            while let Some(next) =
                diagonals.next_if(|&next| next - last <= 2 * slack + pattern.len().min(64) as isize)
            {
                last = next;
            }
            self.verify_band(index, first - slack..=last + slack);
        }
    }

    /// Adds the match without gaps on a diagonal, if there is one.
    pub(super) fn verify_ungapped(&mut self, index: usize, survivor: Survivor) {
        let Verifier { finder, haystack, block, .. } = *self;
        let pattern = finder.pattern(index);
        let start = survivor.diagonal as usize;
        let span = start..start.wrapping_add(pattern.len());
        let compare = || {
            operations::count(pattern.len());
            span.clone().zip(pattern).try_fold(0, |errors, (at, &letter)| {
                let fits =
                    finder.alphabet.letters[usize::from(letter)].takes(block.bytes[at], block.page(at));
                Some(errors + usize::from(!fits)).filter(|&errors| errors <= finder.distance.errors())
            })
        };
        if let Some(text) = block.bytes.get(span.clone())
            && let Some(distance) = survivor.errors.or_else(compare)
            && !(finder.within_lines && memchr(b'\n', text).is_some())
            && (!finder.whole_words || may_start_word(haystack, block.offset(span.start)))
        {
            let judge = Judge { finder, haystack, block: &block, after: self.after, index };
            self.out.extend(judge.entry(span, distance));
        }
    }

    /// Adds the matches with edits whose alignments keep to these diagonals.
    pub(super) fn verify_band(&mut self, index: usize, band: RangeInclusive<isize>) {
        let Verifier { finder, block, .. } = *self;
        let pattern_len = finder.pattern(index).len();
        let inside = |position: isize| position.clamp(0, block.bytes.len() as isize) as usize;
        let text = inside(*band.start())..inside(band.end() + pattern_len as isize);
        self.myers.load(finder, index);
        let line_ends =
            memchr_iter(b'\n', if finder.within_lines { &block.bytes[text.clone()] } else { &[] });
        let mut from = text.start;
        for end in line_ends.map(|at| text.start + at).chain([text.end]) {
            if end - from + finder.distance.slack() >= pattern_len {
                self.search(
                    index,
                    &Task { finder, block: &block, pattern_len, text: from..end, band: band.clone() },
                );
            }
            from = end + 1;
        }
    }

    /// Adds the matches that start with the block.
    #[cfg(feature = "query")]
    pub(super) fn verify_at_start(&mut self, index: usize) {
        let Verifier { finder, haystack, block, after, .. } = *self;
        let slack = finder.distance.slack() as isize;
        if slack == 0 {
            return self.verify_ungapped(index, Survivor { diagonal: 0, errors: None });
        }
        let line_end =
            memchr(b'\n', block.bytes).filter(|_| finder.within_lines).unwrap_or(block.bytes.len());
        let pattern_len = finder.pattern(index).len();
        let task = Task { finder, block: &block, pattern_len, text: 0..line_end, band: -slack..=slack };
        let judge = Judge { finder, haystack, block: &block, after, index };
        self.myers.load(finder, index);
        self.myers.search(&task, Some(&mut |_| 0), &mut |span, distance| {
            self.out.extend(judge.entry(span, distance))
        });
    }

    /// Adds the best match at each end. In text, it also adds the best of those that start with a word.
    fn search(&mut self, index: usize, task: &Task) {
        let Verifier { finder, haystack, after, .. } = *self;
        let judge = Judge { finder, haystack, block: task.block, after, index };
        let starts_where = |is_allowed: fn(&[u8], usize) -> bool| {
            let end = task.text.end.min((task.band.end() + 1).max(0) as usize);
            nearest_of((task.text.start..end).filter(move |&at| is_allowed(haystack, task.block.offset(at))))
        };
        let known = self.out.len();
        let report = &mut |span, distance| self.out.extend(judge.entry(span, distance));
        if !finder.whole_words {
            self.myers.search(task, None, report);
        } else if let Some(mut nearest_start) = starts_where(may_start_word) {
            self.myers.search(task, Some(&mut nearest_start), report);
        }
        let may_gain =
            |entry: &Entry| entry.found.distance() > 0 && !starts_word(haystack, entry.found.start());
        if finder.knows_words()
            && self.out[known..].iter().any(may_gain)
            && let Some(mut nearest_start) = starts_where(starts_word)
        {
            let report = &mut |span, distance| self.out.extend(judge.entry(span, distance));
            self.myers.search(task, Some(&mut nearest_start), report);
        }
    }
}

/// Decides whether an alignment of one pattern counts, and how good its ends are.
struct Judge<'a> {
    finder: &'a Finder,
    haystack: &'a [u8],
    block: &'a Block<'a>,
    after: usize,
    index: usize,
}

impl Judge<'_> {
    fn entry(&self, symbols: Range<usize>, distance: usize) -> Option<Entry> {
        let Judge { finder, haystack, block, after, index } = *self;
        let span = block.offset(symbols.start)..block.offset(symbols.end);
        let pattern = finder.pattern(index);
        // The CR of a line's end is no letter to spend an error on.
        let takes_line_end = || {
            let is_meant = finder.alphabet.letters[usize::from(pattern[pattern.len() - 1])].takes(b'\r', 0);
            words::ends_with_line_end(haystack, span.end) && !is_meant
        };
        if span.end <= after
            || (finder.whole_words && !may_end_word(haystack, span.clone()))
            || (finder.within_lines && takes_line_end())
        {
            return None;
        }
        let ragged_ends = match finder.knows_words() {
            true => {
                u16::from(!starts_word(haystack, span.start)) + u16::from(!ends_word(haystack, span.clone()))
            }
            false => 0,
        };
        let length_difference =
            if finder.whole_words { 0 } else { symbols.len().abs_diff(pattern.len()) as u16 };
        Some(Entry { found: Match::new(index, span, distance), ragged_ends, length_difference })
    }
}
