//! Checks the diagonals that a filter has proposed, and collects the matches on them.

use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

use super::alphabet::LetterId;
use super::block::Block;
use super::candidate::Candidate;
use super::myers::{Myers, Task};
use super::scan::Survivor;
use super::sieve::TextPlanes;
use super::{Finder, Match};
use crate::bytes::{memchr, memchr_iter};
use crate::engine::Joints;
use crate::text::words::WordRule;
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
    pub(super) joints: Joints<'a>,
    pub(super) block: Block<'a>,
    /// Matches must end beyond this offset.
    pub(super) after: usize,
    pub(super) myers: &'a mut Myers,
    pub(super) out: &'a mut Vec<Entry>,
}

/// Whether a match may start at an offset of a haystack.
type StartRule = fn(&WordRule, &[u8], usize) -> bool;

fn may_start_word(rule: &WordRule, haystack: &[u8], start: usize) -> bool {
    rule.may_start(haystack, start) && !utf8::splits_char(haystack, start)
}

fn may_end_word(rule: &WordRule, haystack: &[u8], span: Range<usize>) -> bool {
    rule.may_end(&haystack[span.start..], span.len()) && !utf8::splits_char(haystack, span.end)
}

/// Whether a word's first letter is at `start`.
fn starts_word(rule: &WordRule, haystack: &[u8], start: usize) -> bool {
    !rule.may_end(&haystack[start..], 0) && may_start_word(rule, haystack, start)
}

/// Whether `span` ends with a word's last letter.
fn ends_word(rule: &WordRule, haystack: &[u8], span: Range<usize>) -> bool {
    !rule.may_start(haystack, span.end) && may_end_word(rule, haystack, span)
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

/// Whether the symbols from `start` on fit `letters` without an error.
fn fits_exactly(finder: &Finder, block: &Block, letters: &[LetterId], start: usize) -> bool {
    let fits = |(at, &letter): (usize, &LetterId)| {
        operations::count(1);
        finder.alphabet.letters[usize::from(letter)].takes(block.bytes[at], block.page(at))
    };
    (start..).zip(letters).all(fits)
}

impl Verifier<'_> {
    /// Adds the matches that `candidates`, in any order, lead to.
    pub(super) fn verify_candidates(&mut self, candidates: &mut [Candidate]) {
        if self.finder.distance.slack() == 0 {
            for &Candidate { pattern, diagonal } in &*candidates {
                self.verify_ungapped(
                    pattern as usize,
                    Survivor { diagonal: diagonal as isize, errors: None },
                );
            }
            return;
        }
        candidates.sort_unstable_by_key(Candidate::key);
        for group in candidates.chunk_by(|a, b| a.pattern == b.pattern) {
            let diagonals = group.iter().map(|candidate| candidate.diagonal as isize);
            self.verify_diagonals(group[0].pattern as usize, diagonals);
        }
    }

    /// Adds the matches that the survivors of one pattern's scan lead to. `candidates` is room for them.
    pub(super) fn verify_survivors(
        &mut self,
        pattern: u32,
        survivors: &[Survivor],
        planes: &mut TextPlanes,
        candidates: &mut Vec<Candidate>,
    ) {
        if self.finder.distance.slack() == 0 {
            return survivors.iter().for_each(|&survivor| self.verify_ungapped(pattern as usize, survivor));
        }
        candidates.clear();
        candidates.extend(
            survivors.iter().map(|survivor| Candidate { pattern, diagonal: survivor.diagonal as i32 }),
        );
        // Many candidates of one pattern overlap, and are better verified together.
        if candidates.len() < self.block.bytes.len() / 16 {
            self.finder.sift(self.block.bytes, planes, candidates);
        }
        self.verify_candidates(candidates);
    }

    /// Verifies the alignments with edits that touch any of these diagonals, which rise. Diagonals near each
    /// other share one band.
    fn verify_diagonals(&mut self, index: usize, diagonals: impl Iterator<Item = isize>) {
        let finder = self.finder;
        let pattern = finder.pattern(index);
        let slack = finder.errors_of(index) as isize;
        let mut diagonals = diagonals.peekable();
        while let Some(first) = diagonals.next() {
            let mut last = first;
            while let Some(next) =
                diagonals.next_if(|&next| next - last <= 2 * slack + pattern.len().min(64) as isize)
            {
                last = next;
            }
            self.verify_band(index, first - slack..=last + slack, false);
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
                Some(errors + usize::from(!fits)).filter(|&errors| errors <= finder.errors_of(index))
            })
        };
        let has_exact_ends = || {
            let inexact = finder.inexact_part(index);
            fits_exactly(finder, &block, &pattern[..inexact.start], start)
                && fits_exactly(finder, &block, &pattern[inexact.end..], start + inexact.end)
        };
        if let Some(text) = block.bytes.get(span.clone())
            && let Some(distance) = survivor.errors.or_else(compare)
            && (distance == 0 || has_exact_ends())
            && !(finder.within_lines && memchr(b'\n', text).is_some())
            && (!finder.whole_words || may_start_word(&finder.word_rule, haystack, block.offset(span.start)))
        {
            let judge =
                Judge { finder, haystack, joints: self.joints, block: &block, after: self.after, index };
            self.out.extend(judge.entry(span, distance));
        }
    }

    /// Adds the matches with edits whose alignments keep to these diagonals. If they are `anchored`, they must start
    /// with the block.
    pub(super) fn verify_band(&mut self, index: usize, band: RangeInclusive<isize>, anchored: bool) {
        let Verifier { finder, block, .. } = *self;
        let pattern_len = finder.pattern(index).len();
        let inside = |position: isize| position.clamp(0, block.bytes.len() as isize) as usize;
        let text = inside(*band.start())..inside(band.end() + pattern_len as isize);
        let errors = finder.errors_of(index);
        let inexact = finder.inexact_part(index);
        let band = band.start() + inexact.start as isize..=band.end() + inexact.start as isize;
        self.myers.load(finder, index);
        let line_ends =
            memchr_iter(b'\n', if finder.within_lines { &block.bytes[text.clone()] } else { &[] });
        let mut from = text.start;
        for end in line_ends.map(|at| text.start + at).chain([text.end]) {
            if end - from + errors >= pattern_len {
                let text = from + inexact.start..end - (pattern_len - inexact.end);
                let task = Task {
                    finder,
                    block: &block,
                    pattern_len: inexact.len(),
                    errors,
                    text,
                    band: band.clone(),
                };
                self.search(index, &task, anchored);
            }
            from = end + 1;
        }
    }

    /// Adds the best match at each end. In text, it also adds the best of those that start with a word.
    fn search(&mut self, index: usize, task: &Task, anchored: bool) {
        let Verifier { finder, haystack, .. } = *self;
        let known = self.out.len();
        let first: Option<StartRule> = match (anchored, finder.whole_words) {
            (true, _) => Some(|_, _, start| start == 0),
            (_, true) => Some(may_start_word),
            _ if finder.inexact_part(index).start > 0 || !self.joints.is_empty() => Some(|_, _, _| true),
            _ => None,
        };
        self.search_from(index, task, first);
        let may_gain = |entry: &Entry| {
            entry.found.distance() > 0 && !starts_word(&finder.word_rule, haystack, entry.found.start())
        };
        if finder.knows_words() && !anchored && self.out[known..].iter().any(may_gain) {
            self.search_from(index, task, Some(starts_word));
        }
    }

    /// Adds the best match at each end, among those whose start passes a rule. The task covers the letters that may
    /// have errors, and the exact ends must fit around it.
    fn search_from(&mut self, index: usize, task: &Task, rule: Option<StartRule>) {
        let Verifier { finder, haystack, joints, after, .. } = *self;
        let block = task.block;
        let inexact = finder.inexact_part(index);
        let head = &finder.pattern(index)[..inexact.start];
        let tail = &finder.pattern(index)[inexact.end..];
        let judge = Judge { finder, haystack, joints, block, after, index };
        let mut report = |span: Range<usize>, distance| {
            if fits_exactly(finder, block, tail, span.end) {
                self.out.extend(judge.entry(span.start - head.len()..span.end + tail.len(), distance));
            }
        };
        let may_start = |&at: &usize| {
            let start = block.offset(at - head.len());
            rule.is_none_or(|rule| rule(&finder.word_rule, haystack, start))
                && !joints.contains(start)
                && fits_exactly(finder, block, head, at - head.len())
        };
        // All inexact letters may be missing, and the search reports no end before its first symbol.
        if task.pattern_len == task.errors && may_start(&task.text.start) {
            report(task.text.start..task.text.start, task.errors);
        }
        if rule.is_none() {
            return self.myers.search(task, None, &mut report);
        }
        let end = (task.text.end + 1).min((task.band.end() + 1).max(0) as usize);
        if let Some(mut nearest_start) = nearest_of((task.text.start..end).filter(may_start)) {
            self.myers.search(task, Some(&mut nearest_start), &mut report);
        }
    }
}

/// Decides whether an alignment of one pattern counts, and how good its ends are.
struct Judge<'a> {
    finder: &'a Finder,
    haystack: &'a [u8],
    joints: Joints<'a>,
    block: &'a Block<'a>,
    after: usize,
    index: usize,
}

impl Judge<'_> {
    fn entry(&self, symbols: Range<usize>, distance: usize) -> Option<Entry> {
        let Judge { finder, haystack, joints, block, after, index } = *self;
        let span = block.offset(symbols.start)..block.offset(symbols.end);
        let pattern = finder.pattern(index);
        // The CR of a line's end is no letter to spend an error on.
        let takes_line_end = || {
            let is_meant = finder.alphabet.letters[usize::from(pattern[pattern.len() - 1])].takes(b'\r', 0);
            words::ends_with_line_end(haystack, span.end) && !is_meant
        };
        if span.end <= after
            || joints.contains(span.start)
            || joints.contains(span.end)
            || (finder.whole_words && !may_end_word(&finder.word_rule, haystack, span.clone()))
            || (finder.within_lines && takes_line_end())
        {
            return None;
        }
        let ragged_ends = match finder.knows_words() {
            true => {
                u16::from(!starts_word(&finder.word_rule, haystack, span.start))
                    + u16::from(!ends_word(&finder.word_rule, haystack, span.clone()))
            }
            false => 0,
        };
        let length_difference =
            if finder.whole_words { 0 } else { symbols.len().abs_diff(pattern.len()) as u16 };
        Some(Entry { found: Match::new(index, span, distance), ragged_ends, length_difference })
    }
}
