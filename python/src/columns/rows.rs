//! Searches rows that lie side by side in one pass, and maps the matches to them.

use std::ops::Range;

use packmatch::internals::new_match;
use packmatch::query::{Match, Query};
use packmatch::sequence::Strand;
use pyo3::prelude::*;

use super::chunk::{Chunk, INLINE_LEN, Rows, ViewField, malformed};
use crate::blocks::scan;
use crate::clock::{BLOCK_LEN, Clock, Pace};
use crate::haystack::{Encoding, Text};
use crate::memory::out_of_memory;
use crate::motifs::Motifs;
use crate::patterns::{Patterns, Syntax};

/// What is wanted of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Any,
    Count,
    First,
    All,
}

/// What a search found in one row. With `Need::All`, a row has a finding for each match.
pub struct Finding {
    pub row: usize,
    found: Found,
}

enum Found {
    /// The row has a match, which is all that `Need::Any` asks.
    Somewhere,
    /// The number of matches, for `Need::Count`.
    Count(usize),
    /// A match, by offsets in the row's bytes.
    Match(Match),
    /// A motif's site on the minus strand.
    Minus(Match),
}

impl Finding {
    #[inline]
    pub fn as_match(&self) -> Option<Match> {
        if let Found::Match(found) | Found::Minus(found) = self.found { Some(found) } else { None }
    }

    pub fn is_on_minus_strand(&self) -> bool {
        matches!(self.found, Found::Minus(_))
    }

    /// The number of matches that the finding stands for.
    #[inline]
    pub fn count(&self) -> usize {
        if let Found::Count(count) = self.found { count } else { 1 }
    }
}

/// What motifs find in each of `rows`.
pub fn sites_in(
    motifs: &Motifs,
    need: Need,
    chunk: &Chunk,
    rows: Range<usize>,
    mut clock: Clock,
) -> PyResult<Vec<Finding>> {
    let mut findings = Vec::new();
    for row in rows.filter(|&row| chunk.is_valid(row)) {
        let sites = motifs.sites(chunk.row(row)?, &mut clock)?;
        if need == Need::Count {
            findings.push(Finding { row, found: Found::Count(sites.len()) });
            continue;
        }
        for site in sites.iter().take(if need == Need::All { usize::MAX } else { 1 }) {
            let found = new_match(
                site.motif(),
                site.range().start as usize..site.range().end as usize,
                site.distance(),
            );
            let found = if site.strand() == Strand::Plus { Found::Match(found) } else { Found::Minus(found) };
            findings.try_reserve(1).map_err(out_of_memory)?;
            findings.push(Finding { row, found });
        }
    }
    Ok(findings)
}

pub struct RowSearch<'a> {
    pub patterns: &'a Patterns,
    pub need: Need,
    pub is_text: bool,
    pub overlapping: bool,
    /// In the order of the rows, except that rows within views come after those in buffers. A null may have
    /// bytes under it, and so findings.
    pub findings: Vec<Finding>,
    pub clock: Clock<'a>,
}

impl RowSearch<'_> {
    pub fn search(&mut self, chunk: &Chunk, rows: Range<usize>) -> PyResult<()> {
        let start = rows.start;
        let len = rows.len();
        let row_at = |index| start + index;
        // A negative offset becomes too large, and so is refused.
        match &chunk.rows {
            Rows::Null => Ok(()),
            Rows::Offsets(offsets, data) => {
                let offset_at = |index: usize| i32::from_ne_bytes(offsets[start + index]) as usize;
                self.search_run(Run { data, len, offset_at, row_at })
            }
            Rows::LargeOffsets(offsets, data) => {
                let offset_at = |index: usize| i64::from_ne_bytes(offsets[start + index]) as usize;
                self.search_run(Run { data, len, offset_at, row_at })
            }
            Rows::Fixed(width, data) => {
                self.search_run(Run { data, len, offset_at: |index| (start + index) * width, row_at })
            }
            Rows::Views(views, buffers) => {
                self.search_views(&views[rows], buffers, |index| chunk.is_valid(start + index), start)
            }
        }
    }

    /// Rows that follow each other in a buffer form a run, and rows within views are copied into one.
    fn search_views(
        &mut self,
        views: &[[u8; 16]],
        buffers: &[&[u8]],
        is_valid: impl Fn(usize) -> bool,
        first_row: usize,
    ) -> PyResult<()> {
        let mut run = RunBuilder::default();
        let mut run_buffer = &[][..];
        let mut inline = RunBuilder::default();
        let mut inline_bytes = Vec::new();
        inline.offsets.push(0);
        // A null's view may hold anything.
        for (index, view) in views.iter().enumerate().filter(|&(index, _)| is_valid(index)) {
            let len = ViewField::Len.of(view);
            if len <= INLINE_LEN {
                inline_bytes.extend_from_slice(&view[4..]);
                inline_bytes.truncate(inline_bytes.len() - INLINE_LEN + len);
                inline.add(first_row + index, inline_bytes.len());
                continue;
            }
            let buffer = *buffers.get(ViewField::Buffer.of(view)).ok_or_else(malformed)?;
            let offset = ViewField::Offset.of(view);
            if !std::ptr::eq(buffer, run_buffer) || run.offsets.last() != Some(&offset) {
                self.search_and_clear(&mut run, run_buffer)?;
                run_buffer = buffer;
                run.offsets.push(offset);
            }
            run.add(first_row + index, offset.checked_add(len).ok_or_else(malformed)?);
        }
        self.search_and_clear(&mut run, run_buffer)?;
        self.search_and_clear(&mut inline, &inline_bytes)
    }

    #[inline]
    fn search_and_clear(&mut self, builder: &mut RunBuilder, data: &[u8]) -> PyResult<()> {
        let RunBuilder { offsets, rows } = builder;
        if !rows.is_empty() {
            let offset_at = |index: usize| offsets[index];
            self.search_run(Run { data, len: rows.len(), offset_at, row_at: |index| rows[index] })?;
        }
        offsets.clear();
        rows.clear();
        Ok(())
    }

    #[inline]
    fn search_run(&mut self, run: Run<impl Fn(usize) -> usize, impl Fn(usize) -> usize>) -> PyResult<()> {
        if !run.offsets_rise() {
            return Err(malformed());
        }
        let bytes = run.bytes(0..run.len)?;
        let kind = match self.is_text {
            false => Encoding::Bytes,
            true if !self.patterns.ignores_kind() && bytes.is_ascii() => Encoding::Ascii,
            true => Encoding::Utf8,
        };
        let query = self.patterns.query_for(kind)?;
        // A neighbour's letter would spoil a whole word, and a long pattern would be read anew for each short row.
        let in_one_pass = !self.patterns.whole_words()
            && !self.overlapping
            && !matches!(self.patterns.syntax, Syntax::Approximate { .. })
            && run.len > 1
            && bytes.len() <= 32 * BLOCK_LEN
            && query.longest_len().is_some_and(|len| len > 0 && len <= 64 + 4 * bytes.len() / run.len);
        if in_one_pass {
            return self.search_in_one_pass(query, &run, kind);
        }
        (0..run.len)
            .try_for_each(|index| self.search_row(query, run.row(index), run.bytes(index..index + 1)?, kind))
    }

    /// Searches a run as one text, and gives each match to the row in which it lies.
    #[inline]
    fn search_in_one_pass(
        &mut self,
        query: &Query,
        run: &Run<impl Fn(usize) -> usize, impl Fn(usize) -> usize>,
        kind: Encoding,
    ) -> PyResult<()> {
        let mut index = 0;
        while index < run.len {
            let from = run.offset(index);
            let rest = run.bytes(index..run.len)?;
            let mut matches = None;
            loop {
                let found = match self.need {
                    Need::Any | Need::First => query.find(rest),
                    Need::Count | Need::All => matches.get_or_insert_with(|| query.find_iter(rest)).next(),
                };
                let Some(found) = found else { return Ok(()) };
                index = run.index_holding(from + found.start(), index);
                let row = run.row(index);
                let ends_in_row = from + found.end() <= run.offset(index + 1);
                // A match that leaves its row says nothing, and the row is searched by itself.
                let Some(row_start) = run.offset(index).checked_sub(from).filter(|_| ends_in_row) else {
                    let last_kept = self.findings.iter().rposition(|finding| finding.row != row);
                    self.findings.truncate(last_kept.map_or(0, |last| last + 1));
                    self.search_row(query, row, run.bytes(index..index + 1)?, kind)?;
                    break;
                };
                let span = found.start() - row_start..found.end() - row_start;
                self.record(row, new_match(found.pattern(), span, 0));
                if matches.is_none() {
                    break;
                }
            }
            index += 1;
        }
        Ok(())
    }

    /// Keeps a match, or for `Need::Count` only counts it.
    #[inline]
    fn record(&mut self, row: usize, found: Match) {
        match self.findings.last_mut() {
            _ if self.need != Need::Count => self.findings.push(Finding { row, found: Found::Match(found) }),
            Some(Finding { row: last_row, found: Found::Count(count) }) if *last_row == row => *count += 1,
            _ => self.findings.push(Finding { row, found: Found::Count(1) }),
        }
    }

    #[inline]
    fn search_row(&mut self, query: &Query, row: usize, bytes: &[u8], kind: Encoding) -> PyResult<()> {
        if bytes.len() > 4096 || matches!(self.patterns.syntax, Syntax::Approximate { .. }) {
            self.clock.poll()?;
        }
        let mut text = Text::with_clock(bytes, kind, self.clock.fork());
        let finding = |found| Finding { row, found };
        match self.need {
            Need::Count => {
                self.findings.push(finding(Found::Count(self.patterns.count(query, &mut text, false)?)))
            }
            Need::Any if Pace::is_short(query, bytes.len()) => {
                self.findings.extend(query.is_match(text.bytes()).then_some(finding(Found::Somewhere)))
            }
            Need::First if Pace::is_short(query, bytes.len()) => {
                self.findings.extend(query.find(text.bytes()).map(Found::Match).map(finding))
            }
            need => {
                let mut room = Ok(());
                scan(query, &mut text, 0, self.overlapping, |found| {
                    room = self.findings.try_reserve(1);
                    if room.is_ok() {
                        self.findings.push(finding(Found::Match(found)));
                    }
                    room.is_ok() && need == Need::All
                })?;
                room.map_err(out_of_memory)?;
            }
        }
        Ok(())
    }
}

/// Rows that lie side by side in `data`. An *index* counts from the run's first row, and a *row* from the chunk's.
struct Run<'a, OffsetAt, RowAt> {
    data: &'a [u8],
    /// The number of rows.
    len: usize,
    offset_at: OffsetAt,
    row_at: RowAt,
}

impl<'a, OffsetAt: Fn(usize) -> usize, RowAt: Fn(usize) -> usize> Run<'a, OffsetAt, RowAt> {
    /// Where a row starts in `data`, or for the index `len` where the last one ends.
    #[inline]
    fn offset(&self, index: usize) -> usize {
        (self.offset_at)(index)
    }

    #[inline]
    fn row(&self, index: usize) -> usize {
        (self.row_at)(index)
    }

    #[inline]
    fn offsets_rise(&self) -> bool {
        (0..self.len).fold(true, |rises, index| rises & (self.offset(index) <= self.offset(index + 1)))
    }

    #[inline]
    fn bytes(&self, indices: Range<usize>) -> PyResult<&'a [u8]> {
        self.data.get(self.offset(indices.start)..self.offset(indices.end)).ok_or_else(malformed)
    }

    /// The last row, from `index` on, that starts at or before `offset`.
    #[inline]
    fn index_holding(&self, offset: usize, mut index: usize) -> usize {
        while index + 16 < self.len && self.offset(index + 16) <= offset {
            index += 16;
        }
        while index + 1 < self.len && self.offset(index + 1) <= offset {
            index += 1;
        }
        index
    }
}

/// Gathers a run from views.
#[derive(Default)]
struct RunBuilder {
    /// The offsets around the rows.
    offsets: Vec<usize>,
    rows: Vec<usize>,
}

impl RunBuilder {
    #[inline]
    fn add(&mut self, row: usize, end: usize) {
        self.offsets.push(end);
        self.rows.push(row);
    }
}
