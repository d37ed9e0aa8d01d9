//! Finds the rows in which one needle occurs, 64 rows at a time.

use core::iter::FusedIterator;

use super::{Offset, Rows};
use crate::memmem::Finder;
use crate::search::Cursor;
use crate::word::operations;

const BATCH_LEN: usize = 64;

/// After a batch with more occurrences, a search of each row costs less than finding each occurrence's row.
const MOST_OCCURRENCES: usize = 40;

/// After a batch with fewer matching rows, one pass is tried again.
const LEAST_MATCHING_ROWS: u32 = 16;

impl Finder<'_> {
    /// The rising indices of the rows that have a match. The time is linear in the bytes and the rows.
    ///
    /// ```
    /// let rows = packmatch::rows::Rows::new(b"GET /aPUT /bGET /c", &[0, 6, 12, 18])?;
    /// assert!(packmatch::memmem::Finder::new("GET").matching_rows(rows).eq([0, 2]));
    /// # Ok::<(), packmatch::rows::Error>(())
    /// ```
    #[inline]
    pub fn matching_rows<'f, 'r, O: Offset>(&'f self, rows: Rows<'r, O>) -> MatchingRows<'f, 'r, O> {
        let may_pass = !self.needle().is_empty() && rows.suit_one_pass(self.needle().len());
        let pass = may_pass.then(|| Pass::new(rows.start(0)));
        MatchingRows { finder: self, rows, first_row: 0, mask: 0, next_row: 0, may_pass, pass }
    }
}

/// The iterator of [`Finder::matching_rows`].
#[derive(Clone, Debug)]
pub struct MatchingRows<'f, 'r, O = i32> {
    finder: &'f Finder<'f>,
    rows: Rows<'r, O>,
    /// A bit for each row of the batch from `first_row` on that matches, and has not been yielded.
    first_row: usize,
    mask: u64,
    /// The first row after the batch.
    next_row: usize,
    may_pass: bool,
    /// `None` while each row is searched by itself.
    pass: Option<Pass>,
}

/// A search of the buffer for all occurrences, since one that crosses a row may overlap one that does not.
#[derive(Clone, Debug)]
struct Pass {
    origin: usize,
    cursor: Cursor,
    /// An occurrence that lay beyond the last batch.
    waiting: Option<usize>,
}

impl Pass {
    #[inline(always)]
    fn new(origin: usize) -> Pass {
        Pass { origin, cursor: Cursor::new(), waiting: None }
    }

    #[inline(always)]
    fn next(&mut self, finder: &Finder, values: &[u8]) -> Option<usize> {
        let offset =
            self.cursor.next::<false, true>(&finder.plan, finder.needle(), &values[self.origin..])?;
        Some(self.origin + offset)
    }
}

impl<O: Offset> MatchingRows<'_, '_, O> {
    /// Moves on to the next batch that has a matching row, and returns whether there is one.
    #[inline(never)]
    fn next_batch(&mut self) -> bool {
        while self.mask == 0 && self.next_row < self.rows.len() {
            if self.pass.is_some() { self.batch_by_pass() } else { self.batch_by_rows() }
        }
        self.mask != 0
    }

    fn batch_by_rows(&mut self) {
        let MatchingRows { finder, rows, next_row: first_row, .. } = *self;
        let next_row = rows.len().min(first_row + BATCH_LEN);
        let mut mask = 0;
        for row in first_row..next_row {
            operations::count(1);
            mask |= u64::from(finder.find(&rows.values()[rows.span(row)]).is_some()) << (row - first_row);
        }
        (self.first_row, self.mask, self.next_row) = (first_row, mask, next_row);
        if self.may_pass && mask.count_ones() < LEAST_MATCHING_ROWS {
            self.pass = Some(Pass::new(rows.start(next_row)));
        }
    }

    /// The batch starts at the row of the next occurrence.
    fn batch_by_pass(&mut self) {
        let MatchingRows { finder, rows, .. } = *self;
        let Some(pass) = &mut self.pass else { return };
        let mut occurrence = pass.waiting.or_else(|| pass.next(finder, rows.values()));
        let first_row = occurrence.map_or(rows.len(), |start| rows.holding(start, &mut self.next_row));
        let next_row = rows.len().min(first_row + BATCH_LEN);
        let batch_end = rows.start(next_row);
        let mut mask = 0;
        let mut count = 0;
        while let Some(start) = occurrence.filter(|&start| start < batch_end) {
            if count == MOST_OCCURRENCES {
                (self.next_row, self.pass) = (first_row, None);
                return self.batch_by_rows();
            }
            operations::count(1);
            let row = rows.holding(start, &mut { first_row });
            mask |= u64::from(start + finder.needle().len() <= rows.start(row + 1)) << (row - first_row);
            count += 1;
            occurrence = pass.next(finder, rows.values());
        }
        pass.waiting = occurrence;
        (self.first_row, self.mask) = (first_row, mask);
        self.next_row = if occurrence.is_some() { next_row } else { rows.len() };
    }
}

impl<O: Offset> Iterator for MatchingRows<'_, '_, O> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.mask == 0 && !self.next_batch() {
            return None;
        }
        let row = self.first_row + self.mask.trailing_zeros() as usize;
        self.mask &= self.mask - 1;
        Some(row)
    }
}

impl<O: Offset> FusedIterator for MatchingRows<'_, '_, O> {}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::simd::on_every_backend;
    use crate::texts::hostile;

    #[test]
    fn the_work_is_linear_when_matches_cross_rows() {
        on_every_backend(|| {
            for needle_len in [5, 60, 3000] {
                for (name, needle, text) in hostile(needle_len, 30_000) {
                    for row_len in [1, needle_len / 2, needle_len + 1] {
                        let offsets = Vec::from_iter((0..text.len()).step_by(row_len));
                        let rows = Rows::new(&text, &offsets).unwrap();
                        let finder = Finder::new(&needle);
                        let (_, steps) = operations::measure(|| finder.matching_rows(rows).count());
                        assert!(steps <= 4 * text.len(), "{name}, {needle_len}, {row_len}: {steps} steps");
                    }
                }
            }
        });
    }
}
