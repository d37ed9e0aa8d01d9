//! Finds the matches in one piece of the text, by the duel-and-sweep algorithm.
//!
//! Starts are taken in batches. A few tests screen a batch without branching, duels leave candidates that
//! are consistent with each other, and the sweep checks those with one test for each element.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Matcher, Relation};

/// The number of starts in a batch doubles from the first length to the longest, unless the pattern is longer.
const FIRST_BATCH_LEN: usize = 64;
const LONGEST_BATCH_LEN: usize = 2048;

const MOST_SCREENS: usize = 4;

/// A long piece tries this many tests on this many starts, to find good screens.
const SAMPLED_TESTS: usize = 16;
const SAMPLE_LEN: usize = 32;

/// Matches at `first`, `first + period` and so on.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Run {
    pub(super) first: usize,
    pub(super) count: usize,
}

/// The matches that begin in `starts`, in rising order. The pattern is not empty, and fits at them all.
pub(super) fn search<T, R: Relation<T>>(
    matcher: &Matcher<T, R>,
    text: &[T],
    starts: Range<usize>,
    runs: &mut Vec<Run>,
) {
    let len = matcher.tests.len();
    let text = &text[starts.start..starts.end + len - 1];
    let notes = matcher.relation.notes(text, len);
    let screens = core::array::from_fn(|index| (len - 1).saturating_sub(index));
    let mut piece =
        Piece { matcher, text, notes: &notes, screens, flags: Vec::new(), candidates: Vec::new() };
    if starts.len() >= 16 * SAMPLE_LEN * SAMPLED_TESTS {
        piece.choose_screens();
    }
    let mut from = 0;
    let mut batch_len = FIRST_BATCH_LEN;
    while from < starts.len() {
        let batch = from..starts.len().min(from + batch_len.max(len));
        piece.screen(batch.clone());
        piece.duel(from);
        piece.sweep();
        runs.extend(piece.candidates.iter().map(|&start| Run { first: starts.start + start, count: 1 }));
        from = batch.end;
        batch_len = LONGEST_BATCH_LEN.min(2 * batch_len);
        if let (Some(&last), Some(run)) = (piece.candidates.last(), runs.last_mut())
            && last + matcher.period >= from
        {
            let more = piece.repetitions(last);
            run.count += more;
            from = from.max(last + more * matcher.period + 1);
            if more > 8 {
                batch_len = FIRST_BATCH_LEN;
            }
        }
    }
}

struct Piece<'a, T, R: Relation<T>> {
    matcher: &'a Matcher<T, R>,
    text: &'a [T],
    notes: &'a [R::Note],
    /// The tests that screen a batch. Those at which a sweep failed last come first.
    screens: [usize; MOST_SCREENS],
    /// 1 for each start of the batch that is still alive.
    flags: Vec<u8>,
    candidates: Vec<usize>,
}

impl<T, R: Relation<T>> Piece<'_, T, R> {
    #[inline(always)]
    fn passes(&self, start: usize, test: usize) -> bool {
        let window = start..start + test + 1;
        self.matcher.relation.passes(
            &self.matcher.tests[test],
            &self.text[window.clone()],
            self.notes.get(window).unwrap_or_default(),
        )
    }

    /// Clears the flags of the starts from `from` on that fail `test`. The loops vectorise.
    #[inline(never)]
    fn clear_failing(&self, test: usize, from: usize, flags: &mut [u8]) {
        let relation = &self.matcher.relation;
        let windows = self.text[from..].windows(test + 1);
        let notes = self.notes.get(from..).unwrap_or_default().windows(test + 1);
        let test = &self.matcher.tests[test];
        if notes.len() < flags.len() {
            flags
                .iter_mut()
                .zip(windows)
                .for_each(|(flag, window)| *flag &= u8::from(relation.passes(test, window, &[])));
        } else {
            flags
                .iter_mut()
                .zip(windows)
                .zip(notes)
                .for_each(|((flag, window), notes)| *flag &= u8::from(relation.passes(test, window, notes)));
        }
    }

    /// Takes as screens the tests that the fewest of the first starts pass.
    fn choose_screens(&mut self) {
        let passing = |test: usize| (0..SAMPLE_LEN).filter(|&start| self.passes(start, test)).count();
        let mut tests: Vec<usize> = (0..self.matcher.tests.len()).rev().take(SAMPLED_TESTS).collect();
        tests.sort_by_cached_key(|&test| passing(test));
        self.screens.iter_mut().zip(tests).for_each(|(screen, test)| *screen = test);
    }

    fn screen(&mut self, batch: Range<usize>) {
        let mut flags = core::mem::take(&mut self.flags);
        flags.clear();
        flags.resize(batch.len(), 1);
        let mut alive = batch.len();
        for test in self.screens {
            self.clear_failing(test, batch.start, &mut flags);
            let before = core::mem::replace(
                &mut alive,
                flags.chunks(255).map(|flags| usize::from(flags.iter().sum::<u8>())).sum(),
            );
            if alive * 32 < batch.len() || alive == before {
                break;
            }
        }
        flags.resize(batch.len().next_multiple_of(8), 0);
        self.flags = flags;
    }

    /// Leaves the candidates that no overlapping one contradicts. Each duel removes one of two.
    fn duel(&mut self, from: usize) {
        let mut candidates = core::mem::take(&mut self.candidates);
        candidates.clear();
        let (words, _) = self.flags.as_chunks::<8>();
        for (index, &flags) in words.iter().enumerate() {
            let mut flags = u64::from_le_bytes(flags);
            'starts: while flags != 0 {
                let start = from + 8 * index + flags.trailing_zeros() as usize / 8;
                flags &= flags - 1;
                while let Some(witness) =
                    candidates.last().and_then(|&earlier| self.matcher.witness(start - earlier))
                {
                    if !self.passes(start, witness) {
                        continue 'starts;
                    }
                    candidates.pop();
                }
                candidates.push(start);
            }
        }
        self.candidates = candidates;
    }

    /// Leaves the candidates that match. They are consistent, so what is verified for one holds for the next.
    fn sweep(&mut self) {
        let len = self.matcher.tests.len();
        let mut candidates = core::mem::take(&mut self.candidates);
        let mut verified = 0;
        let mut last_failure = None;
        candidates.retain(|&start| {
            let failure = (verified.max(start) - start..len).find(|&test| !self.passes(start, test));
            verified = start + failure.unwrap_or(len);
            last_failure = failure.or(last_failure);
            failure.is_none()
        });
        if let Some(test) = last_failure.filter(|_| self.candidates_abound()) {
            let place = self.screens.iter().position(|&screen| screen == test).unwrap_or(MOST_SCREENS - 1);
            self.screens[..=place].rotate_right(1);
            self.screens[0] = test;
        }
        self.candidates = candidates;
    }

    /// Whether the screens left so many starts that others should be tried.
    fn candidates_abound(&self) -> bool {
        self.flags.iter().take(255).sum::<u8>() as usize * 16 > self.flags.len().min(255)
    }

    /// How many matches follow the one at `start`, each a period after the last. None can lie between.
    fn repetitions(&self, start: usize) -> usize {
        let len = self.matcher.tests.len();
        let period = self.matcher.period;
        let most = (self.text.len() - len - start) / period;
        let mut count = 0;
        while count < most {
            // Taking one test over many repetitions keeps it in registers.
            let round = count..most.min(2 * count + 1).min(count + LONGEST_BATCH_LEN.div_ceil(period));
            let mut end = round.end;
            for test in len - period..len {
                end = count + self.passing_in_a_row(test, start + (count + 1) * period, end - count);
            }
            count = end;
            if end < round.end {
                break;
            }
        }
        count
    }

    /// How many of `most` starts, a period apart from `from` on, pass `test` before one fails.
    fn passing_in_a_row(&self, test: usize, from: usize, most: usize) -> usize {
        let relation = &self.matcher.relation;
        let period = self.matcher.period;
        if period == 1 {
            let flags = &mut [1; LONGEST_BATCH_LEN][..most];
            self.clear_failing(test, from, flags);
            return crate::memchr(0, flags).unwrap_or(most);
        }
        let text = &self.text[from..];
        let notes = self.notes.get(from..).unwrap_or_default();
        passing_by_strides(relation, &self.matcher.tests[test], text, notes, test + 1, period, most)
    }
}

/// How many of `most` windows of `len` elements, `stride` apart, pass `test` before one fails.
///
/// As an argument, the test is known not to change, so the loop neither reloads it nor checks its bounds.
#[inline(never)]
fn passing_by_strides<T, R: Relation<T>>(
    relation: &R,
    test: &R::Test,
    text: &[T],
    notes: &[R::Note],
    len: usize,
    stride: usize,
    most: usize,
) -> usize {
    let mut passed = 0;
    let mut at = 0;
    while passed < most {
        let notes = if notes.is_empty() { notes } else { &notes[at..][..len] };
        if !relation.passes(test, &text[at..][..len], notes) {
            break;
        }
        passed += 1;
        at += stride;
    }
    passed
}
