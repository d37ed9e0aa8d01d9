//! Searches rows that lie side by side in one pass, and maps the matches to them.

use std::ops::Range;

use packmatch::query::Query;
use pyo3::prelude::*;

use super::arrow::malformed;
use super::chunk::{Chunk, INLINE_LEN, Rows, word};
use crate::alphabet::Alphabet;
use crate::blocks::{Occurrence, occurrence, scan};
use crate::clock::{BLOCK_LEN, Clock, Pace};
use crate::haystack::{Kind, Text, continues_char, out_of_memory};
use crate::patterns::{Patterns, Syntax};

/// What is wanted of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Any,
    Count,
    First,
    All,
}

/// A row, and a match in its bytes. For `Need::Count`, the match's start is the number.
pub type Finding = (usize, Occurrence);

pub struct RowSearch<'a> {
    pub patterns: &'a Patterns,
    pub need: Need,
    pub is_text: bool,
    /// By row, but that short rows in views come later. A null may have bytes under it, and so findings.
    pub findings: Vec<Finding>,
    pub clock: Clock<'a>,
    pub narrowed: Vec<u8>,
}

impl RowSearch<'_> {
    pub fn search(&mut self, chunk: &Chunk, rows: Range<usize>) -> PyResult<()> {
        // A negative offset becomes too large.
        let (start, len, number) = (rows.start, rows.len(), |row| rows.start + row);
        match &chunk.rows {
            Rows::Null => Ok(()),
            Rows::Offsets(offsets, data) => {
                self.search_run(data, len, |row| i32::from_ne_bytes(offsets[start + row]) as usize, number)
            }
            Rows::LargeOffsets(offsets, data) => {
                self.search_run(data, len, |row| i64::from_ne_bytes(offsets[start + row]) as usize, number)
            }
            Rows::Fixed(width, data) => self.search_run(data, len, |row| (start + row) * width, number),
            Rows::Views(views, buffers) => {
                self.search_views(&views[rows], buffers, |row| chunk.is_valid(start + row), start)
            }
        }
    }

    /// Rows that follow each other in a buffer form a run, and those within views are copied into one.
    fn search_views(
        &mut self,
        views: &[[u8; 16]],
        buffers: &[&[u8]],
        is_valid: impl Fn(usize) -> bool,
        first: usize,
    ) -> PyResult<()> {
        let (mut run, mut inline) = (Run::default(), Run::default());
        let (mut buffer, mut copies) = (&[][..], Vec::new());
        inline.offsets.push(0);
        // A null's view may hold anything.
        for (row, view) in views.iter().enumerate().filter(|&(row, _)| is_valid(row)) {
            let word = |index: usize| word(view, index);
            if word(0) <= INLINE_LEN {
                copies.extend_from_slice(&view[4..]);
                copies.truncate(copies.len() - INLINE_LEN + word(0));
                inline.add(first + row, copies.len());
                continue;
            }
            let own = *buffers.get(word(2)).ok_or_else(malformed)?;
            if !std::ptr::eq(own, buffer) || run.offsets.last() != Some(&word(3)) {
                self.finish(&mut run, std::mem::replace(&mut buffer, own))?;
                run.offsets.push(word(3));
            }
            run.add(first + row, word(3).checked_add(word(0)).ok_or_else(malformed)?);
        }
        self.finish(&mut run, buffer).and_then(|()| self.finish(&mut inline, &copies))
    }

    #[inline]
    fn finish(&mut self, run: &mut Run, data: &[u8]) -> PyResult<()> {
        if !run.numbers.is_empty() {
            self.search_run(data, run.numbers.len(), |row| run.offsets[row], |row| run.numbers[row])?;
        }
        run.offsets.clear();
        run.numbers.clear();
        Ok(())
    }

    #[inline]
    fn search_run(
        &mut self,
        data: &[u8],
        rows: usize,
        offset: impl Fn(usize) -> usize,
        number: impl Fn(usize) -> usize,
    ) -> PyResult<()> {
        let rises = (0..rows).fold(true, |rises, row| rises & (offset(row) <= offset(row + 1)));
        let all = data.get(offset(0)..offset(rows)).filter(|_| rises).ok_or_else(malformed)?;
        let is_plain = self.patterns.ignores_kind();
        let kind = match self.is_text {
            false => Kind::Bytes,
            true if !is_plain && all.is_ascii() => Kind::Narrow,
            true => Kind::Utf8,
        };
        let (query, alphabet) = self.patterns.query_for(kind)?;
        let alphabet = alphabet.filter(|_| kind == Kind::Utf8);
        // A neighbour's letter would spoil a whole word, and a long pattern would be read anew for each short row.
        let in_one_pass = alphabet.is_none()
            && !self.patterns.whole_words()
            && !matches!(self.patterns.syntax, Syntax::Approximate { .. })
            && rows > 1
            && all.len() <= 32 * BLOCK_LEN
            && query.longest_len().is_some_and(|len| len > 0 && len <= 64 + 4 * all.len() / rows);
        let row_text = |row: usize| data.get(offset(row)..offset(row + 1)).ok_or_else(malformed);
        if !in_one_pass {
            return (0..rows)
                .try_for_each(|row| self.ask(query, alphabet, number(row), row_text(row)?, kind));
        }
        let mut row = 0;
        while row < rows {
            let (from, mut running) = (offset(row), None);
            let rest = data.get(from..offset(rows)).ok_or_else(malformed)?;
            loop {
                let found = match self.need {
                    Need::Any | Need::First => query.find(rest),
                    Need::Count | Need::All => running.get_or_insert_with(|| query.find_iter(rest)).next(),
                };
                let Some((start, end, pattern, _)) = found.map(occurrence) else { return Ok(()) };
                while row + 16 < rows && offset(row + 16) <= from + start {
                    row += 16;
                }
                while row + 1 < rows && offset(row + 1) <= from + start {
                    row += 1;
                }
                // A match that leaves its row says nothing, and the row is searched by itself.
                let Some(before) = offset(row).checked_sub(from).filter(|_| from + end <= offset(row + 1))
                else {
                    let kept =
                        self.findings.iter().rposition(|own| own.0 != number(row)).map_or(0, |last| last + 1);
                    self.findings.truncate(kept);
                    self.ask(query, None, number(row), row_text(row)?, kind)?;
                    break;
                };
                match self.findings.last_mut() {
                    Some((last, (count, ..))) if self.need == Need::Count && *last == number(row) => {
                        *count += 1
                    }
                    _ if self.need == Need::Count => self.findings.push((number(row), (1, 0, 0, 0))),
                    _ => self.findings.push((number(row), (start - before, end - before, pattern, 0))),
                }
                if running.is_none() {
                    break;
                }
            }
            row += 1;
        }
        Ok(())
    }

    /// Searches one row.
    #[inline]
    fn ask(
        &mut self,
        query: &Query,
        alphabet: Option<&Alphabet>,
        row: usize,
        bytes: &[u8],
        kind: Kind,
    ) -> PyResult<()> {
        if bytes.len() > 4096 || matches!(self.patterns.syntax, Syntax::Approximate { .. }) {
            self.clock.poll()?;
        }
        let (searched, kind, first) = match alphabet {
            Some(alphabet) => {
                self.narrowed.clear();
                alphabet.narrow(bytes, &mut self.narrowed);
                (&self.narrowed[..], Kind::Narrow, self.findings.len())
            }
            None => (bytes, kind, usize::MAX),
        };
        let mut text = Text::with_clock(searched, kind, self.clock.fork());
        match self.need {
            Need::Count => {
                self.findings.push((row, (self.patterns.count(query, &mut text, false)?, 0, 0, 0)))
            }
            Need::Any if Pace::is_short(query, bytes.len()) => {
                self.findings.extend(query.is_match(text.bytes()).then_some((row, (0, 0, 0, 0))))
            }
            Need::First if Pace::is_short(query, bytes.len()) => {
                self.findings.extend(query.find(text.bytes()).map(|found| (row, occurrence(found))))
            }
            need => {
                let mut room = Ok(());
                scan(query, &mut text, 0, false, |found| {
                    room = self.findings.try_reserve(1).map(|()| self.findings.push((row, found)));
                    room.is_ok() && need == Need::All
                })?;
                room.map_err(out_of_memory)?;
            }
        }
        // Narrowed text counts characters.
        let mut edges = (0..bytes.len())
            .filter(|&at| at == 0 || !continues_char(bytes[at]))
            .chain([bytes.len()])
            .enumerate()
            .peekable();
        for (_, (start, end, ..)) in self.findings.iter_mut().skip(first).filter(|_| self.need != Need::Count)
        {
            for index in [start, end] {
                while edges.next_if(|edge| edge.0 < *index).is_some() {}
                *index = edges.peek().map_or(bytes.len(), |edge| edge.1);
            }
        }
        Ok(())
    }
}

/// Rows side by side: the offsets around them, and their numbers.
#[derive(Default)]
struct Run {
    offsets: Vec<usize>,
    numbers: Vec<usize>,
}

impl Run {
    #[inline]
    fn add(&mut self, number: usize, end: usize) {
        self.offsets.push(end);
        self.numbers.push(number);
    }
}
