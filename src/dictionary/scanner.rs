//! Finds the pattern to report at each position where one starts, in linear time.
//!
//! The index verifies the positions that the filter passes, and a batch of matches is kept for the caller to take.
//! Where verifying costs more than reading every byte would, the automaton takes over for a stretch.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;

use super::automaton::Automaton;
use super::candidates::{Candidates, Filtering};
use super::index::{Index, LoneBytes, Verify};
use super::patterns::Hit;
use super::tables::Tables;
use crate::simd::{Simd, dispatch, vectorized};

/// The steps of verification that each position pays for, and the most by which it may run ahead of them.
const ALLOWANCE: usize = 3;
pub(super) const MOST_DEBT: usize = 256;

/// The automaton's stretches double up to this, while verification keeps failing.
const LONGEST_STRETCH: usize = 64 << 10;

/// The most matches that are found at once.
const BATCH: usize = 32;

/// How far a search for single bytes goes beyond a batch's first match.
const BYTES_AHEAD: usize = 4096;

/// Which matches an iteration reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Reported {
    #[default]
    NonOverlapping,
    /// The match that `NonOverlapping` would report at each position, if it got there.
    #[cfg(feature = "parallel")]
    Preferred,
    Longest,
    All,
}

impl Reported {
    #[inline]
    pub(crate) fn of(overlapping: bool) -> Reported {
        if overlapping { Reported::All } else { Reported::NonOverlapping }
    }
}

/// A search in progress. Every call must be given the same tables and text.
#[derive(Clone, Debug, Default)]
pub(super) struct Scanner {
    kind: Reported,
    /// Whether only the first match will be asked for, so that nothing need be allocated.
    once: bool,
    /// The positions that have not been looked at, and do not lie within a match that excludes them.
    untested: Range<usize>,
    batch: [Hit; BATCH],
    /// The part of `batch` that the caller has yet to take.
    waiting: Range<usize>,
    filtering: Filtering,
    /// The automaton's answers for the rest of its stretch, the last first.
    queue: Vec<Hit>,
    stretch_len: usize,
    stretch_end: usize,
    /// The steps of verification that the positions up to `charged_at` have not paid for.
    debt: usize,
    charged_at: usize,
}

impl Reported {
    /// Whether the match kind decides among the patterns at one position. If not, the longest is taken.
    #[inline(always)]
    fn heeds_match_kind(self) -> bool {
        self != Reported::Longest && self != Reported::All
    }

    /// Where the match after `hit` may start.
    #[inline(always)]
    pub(super) fn next_start(self, hit: Hit) -> usize {
        if self == Reported::NonOverlapping { hit.end } else { hit.start() + 1 }
    }
}

impl Scanner {
    #[inline(always)]
    pub(super) fn new(starts: Range<usize>, kind: Reported) -> Scanner {
        Scanner { kind, untested: starts, ..Scanner::default() }
    }

    /// Filters as much at once as it can, for a caller that will take every match.
    pub(super) fn make_eager(&mut self) {
        self.filtering.pace(usize::MAX / 2);
    }

    /// The first match from `from` on.
    #[inline(never)]
    pub(super) fn first(tables: &Tables, text: &[u8], from: usize) -> Hit {
        let mut scanner = Scanner::new(from..text.len(), Reported::NonOverlapping);
        scanner.once = true;
        scanner.next(tables, text).unwrap_or(Hit::NONE)
    }

    #[inline(always)]
    pub(super) fn next(&mut self, tables: &Tables, text: &[u8]) -> Option<Hit> {
        if self.waiting.is_empty() {
            self.find_batch(tables, text);
        }
        self.next_in_batch()
    }

    #[inline(always)]
    pub(super) fn next_in_batch(&mut self) -> Option<Hit> {
        self.waiting.next().map(|place| self.batch[place % BATCH])
    }

    /// Finds at least one more match, if there is any.
    #[inline(never)]
    fn find_batch(&mut self, tables: &Tables, text: &[u8]) {
        self.waiting = 0..0;
        self.untested.end = self.untested.end.min(tables.end_of_starts(text));
        if let Some(bytes) = tables.only_bytes() {
            return self.find_bytes(bytes, text);
        }
        self.take_from_queue();
        while self.waiting.is_empty() && !self.untested.is_empty() {
            if self.is_overdrawn(tables)
                && let Some(automaton) = tables.automaton(core::mem::take(&mut self.debt))
            {
                self.read_stretch(tables, automaton, text);
                continue;
            }
            dispatch!(tables.isa, v => vectorized!(Scanner::filter_and_verify; v, &mut *self, tables, text));
        }
    }

    /// [`find_batch`](Self::find_batch) for patterns of one byte, which need neither a filter nor verification.
    fn find_bytes(&mut self, bytes: &LoneBytes, text: &[u8]) {
        if self.untested.is_empty() {
            return;
        }
        let first = bytes.find(&text[..self.untested.end], self.untested.start);
        if !first.is_match() {
            self.untested.start = self.untested.end;
            return;
        }
        // A caller who wants only this match should not wait long for others.
        let near = first.end..self.untested.end.min(first.end + BYTES_AHEAD);
        self.batch[0] = first;
        self.waiting.end = 1 + bytes.find_batch(text, near.clone(), &mut self.batch[1..]);
        self.untested.start = if self.waiting.end == BATCH { self.batch[BATCH - 1].end } else { near.end };
    }

    #[inline(always)]
    fn filter_and_verify<V: Simd>(v: V, scanner: &mut Scanner, tables: &Tables, text: &[u8]) {
        let mut candidates = Candidates::EMPTY;
        scanner.filtering.next_candidates(v, &tables.filter, text, scanner.untested.clone(), &mut candidates);
        if candidates.is_empty() {
            scanner.untested.start = candidates.end;
        } else {
            vectorized!(Scanner::verify; v, scanner, tables, text, &candidates);
        }
    }

    /// Verification has no use for vectors, but gains from the bit instructions that come with them.
    #[inline(always)]
    fn verify<V: Simd>(_: V, scanner: &mut Scanner, tables: &Tables, text: &[u8], candidates: &Candidates) {
        match &tables.index {
            Index::Direct(index) => scanner.verify_with(index, tables, text, candidates),
            Index::Hashed(index) => scanner.verify_with(index, tables, text, candidates),
        }
    }

    /// Puts the matches among `candidates` into the batch, until that is full or the debt too high.
    ///
    /// Whether a candidate matches is data and no branch, unless the index needs more than a glance.
    #[inline(always)]
    fn verify_with(&mut self, index: &impl Verify, tables: &Tables, text: &[u8], candidates: &Candidates) {
        let kind = self.kind;
        let room = if self.once { 1 } else { BATCH };
        let base = candidates.base;
        let mut tested = candidates.end;
        let mut next_start = self.untested.start;
        let mut count = 0;
        for start in candidates.positions() {
            let mut is_overdrawn = false;
            let hit = match index.glance(text, start) {
                Some(hit) => hit,
                None if start < next_start => continue,
                None => {
                    let mut work = 0;
                    let hit = tables.examine(index, text, start, kind.heeds_match_kind(), &mut work);
                    is_overdrawn = work > ALLOWANCE && self.charge(tables, start, work);
                    if !hit.is_match() && !is_overdrawn {
                        self.filtering.learner.note(start, true);
                        continue;
                    }
                    hit
                }
            };
            let is_reported = hit.is_match() & (start >= next_start);
            self.filtering.learner.note(start, !hit.is_match());
            self.batch[count % BATCH] = hit;
            count += usize::from(is_reported);
            next_start = select_unpredictable(is_reported, kind.next_start(hit), next_start);
            if count == room || is_overdrawn {
                tested = start + 1;
                break;
            }
        }
        // The next batch should not fill before its candidates end, or some would be filtered twice.
        let growth = if count <= BATCH / 3 { 2 } else { 1 };
        self.filtering.pace(growth * (tested - base) - usize::from(count == BATCH) * (tested - base) / 4);
        self.waiting = 0..count;
        self.untested.start = tested.max(next_start);
    }

    /// Adds the steps that the candidate at `position` took to the debt. Returns whether that is now too high.
    #[inline(always)]
    fn charge(&mut self, tables: &Tables, position: usize, work: usize) -> bool {
        let paid = ALLOWANCE.saturating_mul(position - self.charged_at);
        self.debt = self.debt.saturating_sub(paid) + work;
        self.charged_at = position;
        self.is_overdrawn(tables)
    }

    #[inline(always)]
    fn is_overdrawn(&self, tables: &Tables) -> bool {
        self.debt > MOST_DEBT + tables.longest_len
    }

    /// Has the automaton answer the first untested positions. A stretch depends on no other, and is longer than
    /// what is read beyond its end.
    #[inline(never)]
    fn read_stretch(&mut self, tables: &Tables, automaton: &Automaton, text: &[u8]) {
        let Tables { patterns, choice, longest_len, .. } = tables;
        let from = self.untested.start;
        let is_still_failing = from < self.stretch_end + self.stretch_len + MOST_DEBT;
        let doubled_len = if is_still_failing { 2 * self.stretch_len } else { 0 };
        self.stretch_len = doubled_len.clamp(MOST_DEBT, LONGEST_STRETCH);
        let end = self.untested.end.min(from + self.stretch_len.max(2 * longest_len));
        let mut first = None;
        automaton.read(&text[from..text.len().min(end + longest_len - 1)], end - from, |offset, longest| {
            let start = from + offset;
            let hit = patterns
                .hit(start, choice.choose(patterns, longest, &text[start..], self.kind.heeds_match_kind()));
            if hit.is_match() && choice.may_start(text, start) {
                let later = first.replace(hit);
                self.queue.extend(later.filter(|_| !self.once));
            }
        });
        self.untested.start = end;
        self.stretch_end = end;
        if let Some(hit) = first {
            self.report_answer(hit);
        }
    }

    /// Moves the automaton's answers into the batch.
    fn take_from_queue(&mut self) {
        while self.waiting.end < BATCH
            && let Some(hit) = self.queue.pop()
        {
            self.report_answer(hit);
        }
    }

    /// Puts an answer of the automaton into the batch, and drops those that it excludes.
    #[inline(always)]
    fn report_answer(&mut self, hit: Hit) {
        self.batch[self.waiting.end] = hit;
        self.waiting.end += 1;
        let next_start = self.kind.next_start(hit);
        while self.queue.pop_if(|later| later.start() < next_start).is_some() {}
        self.untested.start = self.untested.start.max(next_start);
    }
}
