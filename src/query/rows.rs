//! Searches a column. Where a row's neighbours cannot hide a match, one pass over the buffer finds the rows worth a look.

use core::iter::FusedIterator;
use core::ops::Range;

use super::{Engine, FindIter, Match, Query};
use crate::rows::{self, Offset, Rows};
use crate::text::utf8::continues_char;
use crate::unicode::Single;

impl Query {
    /// The rising indices of the rows that [have a match](Self::is_match), each searched by itself.
    ///
    /// ```
    /// use packmatch::query::{Query, Syntax};
    /// use packmatch::rows::Rows;
    ///
    /// let rows = Rows::new(b"Anna SmithAnn LeeJoanna", &[0, 10, 17, 23])?;
    /// let query = Query::builder().syntax(Syntax::Like).ignore_case(true).build(["ann%"])?;
    /// assert!(query.matching_rows(rows).eq([0, 1]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn matching_rows<'q, 'r, O: Offset>(&'q self, rows: Rows<'r, O>) -> MatchingRows<'q, 'r, O> {
        let like = if let Engine::Like(like) = &self.engine { like.lone_pattern() } else { None };
        let (finder, is_decisive) = match &self.engine {
            Engine::Literal(literal) => (Some(&literal.finder), true),
            Engine::Word(literal) => (Some(&literal.finder), false),
            _ => (like.and_then(|pattern| pattern.required_piece()), false),
        };
        let with_needle = finder.map(|finder| finder.matching_rows(rows));
        let caseless = like.and_then(|pattern| pattern.required_caseless());
        MatchingRows { with_needle, is_decisive, caseless, search: RowSearch::new(self, rows) }
    }

    /// Each row's index with each match of its [`find_iter`](Self::find_iter). Offsets count from the row's start.
    ///
    /// ```
    /// let rows = packmatch::rows::Rows::new(b"a catdogs, cats", &[0, 5, 15])?;
    /// let query = packmatch::query::Query::new(["cat", "dog"])?;
    /// let starts = query.find_in_rows(rows).map(|(row, found)| (row, found.start()));
    /// assert!(starts.eq([(0, 2), (1, 0), (1, 6)]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find_in_rows<'q, 'r, O: Offset>(&'q self, rows: Rows<'r, O>) -> FindInRows<'q, 'r, O> {
        FindInRows { search: RowSearch::new(self, rows), matches: None, span: 0..0, next_row: 0 }
    }
}

/// Each row that has a match, with its first.
pub fn first_in_rows<O: Offset>(query: &Query, rows: Rows<O>) -> impl Iterator<Item = (usize, Match)> {
    let MatchingRows { mut with_needle, mut search, .. } = query.matching_rows(rows);
    core::iter::from_fn(move || match &mut with_needle {
        // A pass gives a row's first match at once, where a candidate must be searched again.
        Some(candidates) if !search.in_one_pass => {
            candidates.find_map(|row| Some((row, query.find(rows.get(row)?)?)))
        }
        _ => search.next_first(),
    })
}

#[derive(Clone, Debug)]
struct RowSearch<'q, 'r, O> {
    query: &'q Query,
    rows: Rows<'r, O>,
    /// The first row that has not been decided.
    row: usize,
    /// Whether the buffer has a match wherever a row has one, and the same match if that stays within the row.
    in_one_pass: bool,
}

impl<'q, 'r, O: Offset> RowSearch<'q, 'r, O> {
    fn new(query: &'q Query, rows: Rows<'r, O>) -> Self {
        let profile = query.profile;
        let splits_char =
            |row: usize| rows.values().get(rows.start(row)).is_some_and(|&byte| continues_char(byte));
        // The rest of a character in the next row would change what a `?` takes.
        let has_cut_chars = || {
            matches!(query.engine, Engine::Wildcards(_))
                && profile.counts_characters
                && (0..rows.len()).any(splits_char)
        };
        let in_one_pass = !profile.sees_neighbours
            && profile.longest_len.is_some_and(|len| rows.suit_one_pass(len))
            && !query.is_match(&[])
            && !has_cut_chars();
        RowSearch { query, rows, row: 0, in_one_pass }
    }

    /// The next row that has a match, and its first.
    #[inline]
    fn next_first(&mut self) -> Option<(usize, Match)> {
        while self.row < self.rows.len() {
            let mut of_buffer = None;
            if self.in_one_pass {
                let origin = self.rows.start(self.row);
                let Some(found) = self.query.find(&self.rows.values()[origin..]) else { break };
                let found = found.moved(origin);
                self.row = self.rows.step_to(found.start(), self.row);
                of_buffer = Some(found.moved_back(self.rows.start(self.row)));
            }
            let row = self.row;
            let bytes = self.rows.get(row)?;
            self.row += 1;
            if let Some(found) =
                of_buffer.filter(|found| found.end() <= bytes.len()).or_else(|| self.query.find(bytes))
            {
                return Some((row, found));
            }
        }
        self.row = self.rows.len();
        None
    }

    /// The next row that has a match. Only those are tried in which `required` starts.
    fn next_holding(&mut self, required: &Single) -> Option<usize> {
        while self.row < self.rows.len() {
            let Some(start) = required.first_start(self.rows.values(), self.rows.start(self.row)) else {
                break;
            };
            let row = self.rows.step_to(start, self.row);
            self.row = row + 1;
            if self.query.is_match(self.rows.get(row)?) {
                return Some(row);
            }
        }
        self.row = self.rows.len();
        None
    }
}

/// The iterator of [`Query::matching_rows`].
#[derive(Clone, Debug)]
pub struct MatchingRows<'q, 'r, O = i32> {
    /// The rows that hold a needle which every match holds, if there is one.
    with_needle: Option<rows::MatchingRows<'q, 'r, O>>,
    /// Whether all of those match.
    is_decisive: bool,
    /// A text that every match holds in some case. It serves where there is no needle.
    caseless: Option<&'q Single>,
    search: RowSearch<'q, 'r, O>,
}

impl<O: Offset> Iterator for MatchingRows<'_, '_, O> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let RowSearch { query, rows, in_one_pass, .. } = self.search;
        let matches = |&row: &usize| rows.get(row).is_some_and(|bytes| query.is_match(bytes));
        match (&mut self.with_needle, self.caseless) {
            (Some(candidates), _) => candidates.find(|row| self.is_decisive || matches(row)),
            (_, Some(required)) => self.search.next_holding(required),
            _ if in_one_pass => self.search.next_first().map(|(row, _)| row),
            _ => {
                let found = (self.search.row..rows.len()).find(matches);
                self.search.row = found.map_or(rows.len(), |row| row + 1);
                found
            }
        }
    }
}

impl<O: Offset> FusedIterator for MatchingRows<'_, '_, O> {}

/// The iterator of [`Query::find_in_rows`].
#[derive(Clone, Debug)]
pub struct FindInRows<'q, 'r, O = i32> {
    search: RowSearch<'q, 'r, O>,
    /// The matches of the current row, or of the buffer from that row on. There are none before the first row.
    matches: Option<FindIter<'q, 'r>>,
    /// Where the current row lies in the haystack of `matches`.
    span: Range<usize>,
    /// The first row that `matches` does not cover.
    next_row: usize,
}

impl<O: Offset> FindInRows<'_, '_, O> {
    /// Goes on with the current row by itself, from an offset in it.
    #[inline]
    fn search_row(&mut self, from: usize) {
        let RowSearch { query, rows, row, .. } = self.search;
        let bytes = &rows.values()[rows.span(row)];
        self.matches = Some(FindIter::new(&query.engine, bytes, from, false));
        self.span = 0..bytes.len();
        self.next_row = row + 1;
    }

    /// Goes on with the buffer from the current row on.
    fn search_buffer(&mut self) {
        let RowSearch { query, rows, row, .. } = self.search;
        self.matches = Some(FindIter::new(&query.engine, rows.values(), rows.start(row), false));
        self.span = rows.span(row);
        self.next_row = rows.len();
    }
}

impl<O: Offset> Iterator for FindInRows<'_, '_, O> {
    type Item = (usize, Match);

    #[inline]
    fn next(&mut self) -> Option<(usize, Match)> {
        let RowSearch { rows, in_one_pass, .. } = self.search;
        loop {
            let Some(found) = self.matches.as_mut().and_then(FindIter::next) else {
                if self.next_row == rows.len() {
                    return None;
                }
                self.search.row = self.next_row;
                if in_one_pass {
                    self.search_buffer()
                } else {
                    self.search_row(0)
                }
                continue;
            };
            if found.end() > self.span.end {
                self.search.row = rows.step_to(found.start(), self.search.row);
                self.span = rows.span(self.search.row);
            }
            if found.end() <= self.span.end {
                return Some((self.search.row, found.moved_back(self.span.start)));
            }
            // A match that leaves its row says nothing, so the rest of the row is searched by itself.
            self.search_row(found.start() - self.span.start);
        }
    }
}

impl<O: Offset> FusedIterator for FindInRows<'_, '_, O> {}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::query::Syntax;
    use crate::simd::on_every_backend;
    use crate::word::operations;

    #[test]
    fn a_caseless_like_takes_linear_work_when_its_text_crosses_rows() {
        let text = "Яя".repeat(10_000);
        on_every_backend(|| {
            for pattern in ["%яяя%", "%яяяяяяяяж%", "%яя_ж%"] {
                let query = Query::builder().syntax(Syntax::Like).ignore_case(true).build([pattern]).unwrap();
                for row_len in [2, 6, 10_000] {
                    let offsets = Vec::from_iter((0..=text.len()).step_by(row_len));
                    let rows = Rows::new(text.as_bytes(), &offsets).unwrap();
                    let (_, steps) = operations::measure(|| query.matching_rows(rows).count());
                    assert!(steps <= 8 * text.len(), "{pattern}, {row_len}: {steps} steps");
                }
            }
        });
    }
}
