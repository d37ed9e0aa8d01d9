//! Works out where the errors of a match lie.
//!
//! For each number of errors and each diagonal, a table holds the furthest row that can be reached (Ukkonen's and
//! Landau and Vishkin's method). That takes space for the square of the distance, and none for the pattern.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::block::Decoder;
use super::{Finder, Match};

/// Where a match differs from its pattern. It displays as a CIGAR string, the haystack being the reference.
///
/// | Letter | Means |
/// |---|---|
/// | `=` | The letters agree |
/// | `X` | A letter differs. Two that have swapped are `2X` |
/// | `I` | The pattern has a letter that the haystack lacks |
/// | `D` | The haystack has a letter that the pattern lacks |
///
/// Lengths count what the distance does: bytes or characters. What is no match displays as `*`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Alignment {
    /// Each run's length and letter.
    runs: Vec<(usize, char)>,
}

impl Alignment {
    /// The alignment of `len` letters without an error.
    pub(crate) fn exact(len: usize) -> Alignment {
        let mut alignment = Alignment::default();
        alignment.push(len, '=');
        alignment
    }

    fn push(&mut self, len: usize, letter: char) {
        match self.runs.last_mut() {
            Some((last_len, last)) if *last == letter => *last_len += len,
            _ if len > 0 => self.runs.push((len, letter)),
            _ => {}
        }
    }
}

impl fmt::Display for Alignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.runs.is_empty() {
            return f.write_str("*");
        }
        self.runs.iter().try_for_each(|(len, letter)| write!(f, "{len}{letter}"))
    }
}

/// One error: its letter, the rows of the pattern that it takes, and by how much it moves the diagonal.
#[derive(Clone, Copy)]
struct Step {
    letter: char,
    rows: i32,
    shift: i32,
}

const SUBSTITUTION: Step = Step { letter: 'X', rows: 1, shift: 0 };
const SWAP: Step = Step { letter: 'X', rows: 2, shift: 0 };
const INSERTION: Step = Step { letter: 'I', rows: 1, shift: -1 };
const DELETION: Step = Step { letter: 'D', rows: 0, shift: 1 };

/// The alignment of a pattern of `rows` letters with a text of `columns` symbols.
struct Table<'a> {
    rows: i32,
    columns: i32,
    /// Whether a row takes a column's symbol.
    fits: &'a dyn Fn(i32, i32) -> bool,
    steps: &'a [Step],
    /// For each number of errors `e`, the furthest row on each diagonal from `-e` to `e`, if it can be reached.
    furthest: Vec<Vec<Option<i32>>>,
}

impl Table<'_> {
    fn furthest(&self, errors: usize, diagonal: i32) -> Option<i32> {
        *self.furthest[errors].get(usize::try_from(diagonal + errors as i32).ok()?)?
    }

    /// The step that gets furthest on a diagonal as the error after `errors` others, and the row at which it ends.
    fn best_step(&self, errors: usize, diagonal: i32) -> Option<(Step, i32)> {
        let end_of = |&step: &Step| {
            let start = self.furthest(errors, diagonal - step.shift)?;
            let end = start + step.rows;
            let is_swapped =
                || (self.fits)(start, start + 1 + diagonal) && (self.fits)(start + 1, start + diagonal);
            (end <= self.rows && end + diagonal <= self.columns && (step.rows < 2 || is_swapped()))
                .then_some((step, end))
        };
        self.steps.iter().rev().filter_map(end_of).max_by_key(|&(_, end)| end)
    }

    /// The row at which the letters on a diagonal stop agreeing.
    fn slide(&self, from: i32, diagonal: i32) -> i32 {
        let last = self.rows.min(self.columns - diagonal);
        (from..last).find(|&row| !(self.fits)(row, row + diagonal)).unwrap_or(last)
    }

    /// `None` if it takes more than `most_errors`.
    fn align(&mut self, most_errors: usize) -> Option<Alignment> {
        let mut diagonal = self.columns - self.rows;
        self.furthest = vec![vec![Some(self.slide(0, 0))]];
        let mut errors = 0;
        while self.furthest(errors, diagonal) != Some(self.rows) {
            if errors == most_errors {
                return None;
            }
            let reach = errors as i32 + 1;
            let reached =
                |diagonal| self.best_step(errors, diagonal).map(|(_, end)| self.slide(end, diagonal));
            self.furthest.push((-reach..=reach).map(reached).collect());
            errors += 1;
        }
        let mut backwards = Alignment::default();
        for errors in (1..=errors).rev() {
            let (step, end) = self.best_step(errors - 1, diagonal)?;
            backwards.push((self.furthest(errors, diagonal)? - end) as usize, '=');
            backwards.push(step.rows.max(1) as usize, step.letter);
            diagonal -= step.shift;
        }
        backwards.push(self.furthest(0, 0)? as usize, '=');
        Some(backwards)
    }
}

impl Finder {
    /// Where the errors of `found` lie. It must be a match of this finder in `haystack`.
    ///
    /// ```
    /// use packmatch::approximate::{Distance, Finder};
    ///
    /// let finder = Finder::new(["GATTACA"], Distance::Edits(2))?;
    /// let read = b"CCGCTTAGCACC";
    /// let best = finder.find_best(read).unwrap().found();
    /// assert_eq!(finder.alignment(read, best).to_string(), "1=1X3=1D2=");
    /// # Ok::<(), packmatch::approximate::Error>(())
    /// ```
    pub fn alignment(&self, haystack: &[u8], found: Match) -> Alignment {
        self.try_alignment(haystack, found).unwrap_or_default()
    }

    fn try_alignment(&self, haystack: &[u8], found: Match) -> Option<Alignment> {
        let index = Some(found.pattern()).filter(|&index| index < self.count())?;
        let matched = haystack.get(found.range()).filter(|matched| matched.len() <= self.longest_len())?;
        let mut decoder = Decoder::default();
        let block = decoder.block(&self.alphabet, matched, 0..matched.len());
        let pattern = self.pattern(index);
        let fits = |row: usize, at: usize| {
            self.alphabet.letters[usize::from(pattern[row])].takes(block.bytes[at], block.page(at))
        };
        let rules = Rules {
            pattern_len: pattern.len(),
            inexact: self.inexact_part(index),
            errors: self.errors_of(index),
            has_gaps: self.distance.slack() > 0,
            swaps: self.swaps,
        };
        rules.align(block.bytes.len(), &fits)
    }
}

/// The errors that one pattern may have.
pub(crate) struct Rules {
    pub(crate) pattern_len: usize,
    /// The letters between the exact ends.
    pub(crate) inexact: Range<usize>,
    pub(crate) errors: usize,
    pub(crate) has_gaps: bool,
    pub(crate) swaps: bool,
}

impl Rules {
    /// Aligns the pattern with all of a text. `fits` says whether a letter takes the symbol at a position.
    pub(crate) fn align(&self, text_len: usize, fits: &dyn Fn(usize, usize) -> bool) -> Option<Alignment> {
        let head_len = self.inexact.start;
        let tail_len = self.pattern_len - self.inexact.end;
        let fits = |row: i32, column: i32| fits(head_len + row as usize, head_len + column as usize);
        let steps = &[SUBSTITUTION, INSERTION, DELETION, SWAP]
            [..if self.has_gaps { 3 + usize::from(self.swaps) } else { 1 }];
        let columns = text_len.checked_sub(head_len + tail_len)? as i32;
        let mut table =
            Table { rows: self.inexact.len() as i32, columns, fits: &fits, steps, furthest: Vec::new() };
        let mut alignment = Alignment::default();
        alignment.push(head_len, '=');
        for (len, letter) in table.align(self.errors)?.runs.into_iter().rev() {
            alignment.push(len, letter);
        }
        alignment.push(tail_len, '=');
        Some(alignment)
    }
}
