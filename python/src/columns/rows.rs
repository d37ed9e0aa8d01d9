//! Gives the library the rows of a chunk that lie side by side, and keeps what it finds in them.

use std::ops::Range;

use packmatch::internals::{first_in_rows, new_match};
use packmatch::query::{Match, Query};
use packmatch::rows::{self, Offset};
use packmatch::sequence::Strand;
use pyo3::prelude::*;

use super::arrow::{offsets_32, offsets_64};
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
        let row_at = |index| start + index;
        let edges = start..=rows.end;
        match &chunk.rows {
            _ if rows.is_empty() => Ok(()),
            Rows::Null => Ok(()),
            Rows::Offsets(offsets, data) => self.search_run(data, &offsets_32(&offsets[edges]), row_at),
            Rows::LargeOffsets(offsets, data) => self.search_run(data, &offsets_64(&offsets[edges]), row_at),
            Rows::Fixed(width, data) => {
                self.search_run(data, &Vec::from_iter(edges.map(|row| row * width)), row_at)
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
            self.search_run(data, offsets, |index| rows[index])?;
        }
        offsets.clear();
        rows.clear();
        Ok(())
    }

    /// Searches rows that lie side by side. `row_at` turns an index among them into a row of the chunk.
    #[inline]
    fn search_run<O: Offset + TryInto<usize>>(
        &mut self,
        data: &[u8],
        offsets: &[O],
        row_at: impl Fn(usize) -> usize,
    ) -> PyResult<()> {
        let run = rows::Rows::new(data, offsets).map_err(|_| malformed())?;
        let [start, end] = [0, run.len()].map(|index| offsets[index].try_into().unwrap_or_default());
        let bytes = &data[start..end];
        let kind = match self.is_text {
            false => Encoding::Bytes,
            true if !self.patterns.ignores_kind() && bytes.is_ascii() => Encoding::Ascii,
            true => Encoding::Utf8,
        };
        let query = self.patterns.query_for(kind)?;
        // The library's search of a run cannot be interrupted, so it gets only those that cannot take long.
        let longest_run = match self.patterns.syntax {
            Syntax::Literal | Syntax::Dictionary { .. } => BLOCK_LEN,
            Syntax::Wildcard | Syntax::Hex => Pace::new(query).longest,
            Syntax::Approximate { .. } => 0,
        };
        let is_quick = run.len() > 1 && bytes.len() < longest_run && query.longest_len() > Some(0);
        match self.need {
            _ if !is_quick || self.overlapping => {
                for (index, bytes) in (0..).map_while(|index| run.get(index)).enumerate() {
                    self.search_row(query, row_at(index), bytes, kind)?;
                }
            }
            Need::Any => {
                let finding = |index| Finding { row: row_at(index), found: Found::Somewhere };
                self.findings.extend(query.matching_rows(run).map(finding));
            }
            Need::First => {
                first_in_rows(query, run).for_each(|(index, found)| self.record(row_at(index), found))
            }
            Need::Count | Need::All => {
                query.find_in_rows(run).for_each(|(index, found)| self.record(row_at(index), found))
            }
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
