//! Searches rows that lie side by side in one pass, and maps the matches to them.

use packmatch::query::Query;
use pyo3::prelude::*;

use crate::alphabet::Alphabet;
use crate::arrow::{Chunk, Rows, malformed};
use crate::blocks::{BLOCK_LEN, Occurrence, occurrence};
use crate::haystack::{CharCounter, Kind, Text};
use crate::patterns::Patterns;

/// The rows searched at once. Signals are handled between such runs.
const LONGEST_RUN: usize = 4096;

/// A view holds a row of up to this length itself.
const INLINE_LEN: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
    Contains,
    Count,
    Find,
}

pub struct RowSearch<'a, F> {
    pub patterns: &'a Patterns,
    pub question: Question,
    pub is_text: bool,
    /// Takes a row's number and its answer, for the rows that match.
    pub answer: F,
    pub clock: Text<'static>,
    pub narrowed: Vec<u8>,
}

impl<F: FnMut(usize, usize)> RowSearch<'_, F> {
    /// `first` is the number of the chunk's first row.
    pub fn search(&mut self, chunk: &Chunk, first: usize) -> PyResult<()> {
        // A negative offset becomes too large.
        for start in (0..chunk.len).step_by(LONGEST_RUN) {
            let (len, first) = (LONGEST_RUN.min(chunk.len - start), first + start);
            match &chunk.rows {
                Rows::Null => {}
                Rows::Offsets(offsets, data) => self.search_run(
                    data,
                    len,
                    |row| i32::from_ne_bytes(offsets[start + row]) as usize,
                    |row| first + row,
                )?,
                Rows::LargeOffsets(offsets, data) => self.search_run(
                    data,
                    len,
                    |row| i64::from_ne_bytes(offsets[start + row]) as usize,
                    |row| first + row,
                )?,
                Rows::Fixed(width, data) => {
                    self.search_run(data, len, |row| (start + row) * width, |row| first + row)?
                }
                Rows::Views(views, buffers) => {
                    let is_valid = |row: usize| {
                        chunk.validity.is_none_or(|(bits, offset)| {
                            bits[(offset + start + row) / 8] >> ((offset + start + row) % 8) & 1 == 1
                        })
                    };
                    self.search_views(&views[start..start + len], buffers, is_valid, first)?
                }
            }
            self.clock.poll()?;
        }
        Ok(())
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
            let word = |index: usize| u32::from_ne_bytes(view.as_chunks().0[index]) as usize;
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
            && rows > 1
            && all.len() <= 32 * BLOCK_LEN
            && query.longest_len().is_some_and(|len| len > 0 && len <= 64 + 4 * all.len() / rows);
        let mut row = 0;
        while row < rows {
            let mut known = None;
            if in_one_pass {
                let from = offset(row);
                let Some((start, end, pattern)) =
                    query.find(data.get(from..offset(rows)).ok_or_else(malformed)?).map(occurrence)
                else {
                    break;
                };
                while row + 16 < rows && offset(row + 16) <= from + start {
                    row += 16;
                }
                while row + 1 < rows && offset(row + 1) <= from + start {
                    row += 1;
                }
                // A match that leaves its row says nothing, and the row is searched by itself.
                let before = offset(row).checked_sub(from).filter(|_| from + end <= offset(row + 1));
                known = before.map(|before| (start - before, end - before, pattern));
            }
            let text = data.get(offset(row)..offset(row + 1)).ok_or_else(malformed)?;
            if let Some(answer) = self.ask(query, alphabet, Text::of(text, kind), known)? {
                (self.answer)(number(row), answer);
            }
            row += 1;
        }
        Ok(())
    }

    /// `None` if the row has no match. `known` is its first.
    #[inline]
    fn ask(
        &mut self,
        query: &Query,
        alphabet: Option<&Alphabet>,
        text: Text,
        known: Option<Occurrence>,
    ) -> PyResult<Option<usize>> {
        if text.bytes().len() > 4096 {
            self.clock.poll()?;
        }
        let mut text = match alphabet {
            Some(alphabet) => {
                self.narrowed.clear();
                alphabet.narrow(text.bytes(), &mut self.narrowed);
                Text::of(&self.narrowed, Kind::Narrow)
            }
            None => text,
        };
        Ok(match self.question {
            Question::Contains => (known.is_some() || query.is_match(text.bytes())).then_some(1),
            Question::Count => Some(self.patterns.count(query, &mut text, false)?),
            Question::Find => {
                known.or_else(|| query.find(text.bytes()).map(occurrence)).map(|(start, ..)| {
                    match text.kind {
                        Kind::Utf8 => CharCounter::default().span(text.bytes(), start, start).0,
                        _ => start,
                    }
                })
            }
        })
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
