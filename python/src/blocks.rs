//! Long searches, in blocks between which signals are handled.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::time::Instant;

use packmatch::query::{Match, Query, Window};
use pyo3::prelude::*;

use crate::clock::{BLOCK_LEN, Pace};
use crate::haystack::{Kind, Text, continues_char};
use crate::value_error;

/// A match's start and end, its pattern's index, and its distance.
pub type Occurrence = (usize, usize, usize, usize);

#[inline]
pub fn occurrence(found: Match) -> Occurrence {
    (found.start(), found.end(), found.pattern(), found.distance())
}

/// Refuses overlapping matches of a query that has none, before any search.
#[inline]
pub fn check_overlap(query: &Query, overlapping: bool) -> PyResult<()> {
    if overlapping {
        query.find_overlapping_iter(b"").map_err(value_error)?;
    }
    Ok(())
}

/// `is_literal` tells that the query has one needle, which is counted many matches at a time.
pub fn count(query: &Query, is_literal: bool, text: &mut Text, overlapping: bool) -> PyResult<usize> {
    let (bytes, mut count) = (text.bytes(), 0);
    if is_literal && query.longest_len() > Some(0) && bytes.len() <= 32 * BLOCK_LEN {
        return Ok(if overlapping {
            query.find_overlapping_iter(bytes).map_err(value_error)?.count()
        } else {
            query.count(bytes)
        });
    }
    scan(query, text, 0, overlapping, |_| (count += 1, true).1).map(|_| count)
}

/// Like [`Query::scan`], for all of the text from `from` on.
pub fn scan(
    query: &Query,
    text: &mut Text,
    from: usize,
    overlapping: bool,
    report: impl FnMut(Occurrence) -> bool,
) -> PyResult<usize> {
    if query.longest_len().is_none() && !Pace::is_short(query, text.bytes().len().saturating_sub(from)) {
        return scan_unbounded(query, text, from, overlapping, report);
    }
    scan_blocks(query, text, from, overlapping, false, report)
}

/// The same for a text that is short, or matches that have a bound. More follows a text that is `partial`.
pub fn scan_blocks(
    query: &Query,
    text: &mut Text,
    mut from: usize,
    overlapping: bool,
    partial: bool,
    mut report: impl FnMut(Occurrence) -> bool,
) -> PyResult<usize> {
    let len = text.bytes().len();
    let mut pace = Pace::new(query);
    let mut is_wanted = true;
    loop {
        let bytes = text.bytes();
        let end = len.min(from + pace.block_len);
        let started = (end < len).then(Instant::now);
        let window = Window::new(&bytes[..end], from).overlapping(overlapping).partial(partial || end < len);
        let on_match = |found: Match| {
            let is_inside =
                || text.kind == Kind::Utf8 && bytes.get(found.end()).copied().is_some_and(continues_char);
            is_wanted &= (found.range().is_empty() && is_inside()) || report(occurrence(found));
            is_wanted
        };
        from = query.scan(window, on_match).map_err(value_error)?;
        let Some(started) = started.filter(|_| is_wanted) else { return Ok(from) };
        pace.adjust(started.elapsed());
        text.poll()?;
    }
}

/// A text as a reader, which handles signals between reads.
struct Polling<'a, 'b>(&'a mut Text<'b>, u64);

impl Read for Polling<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.poll().map_err(io::Error::other)?;
        self.0
            .bytes()
            .get(self.1 as usize..)
            .unwrap_or_default()
            .read(buffer)
            .inspect(|&count| self.1 += count as u64)
    }
}

impl Seek for Polling<'_, '_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let mut cursor = Cursor::new(self.0.bytes());
        cursor.set_position(self.1);
        cursor.seek(target).inspect(|&position| self.1 = position)
    }
}

fn scan_unbounded(
    query: &Query,
    text: &mut Text,
    origin: usize,
    overlapping: bool,
    report: impl FnMut(Occurrence) -> bool,
) -> PyResult<usize> {
    let end = text.bytes().len() + 1;
    scan_seekable(query, Polling(text, origin as u64), origin..end, overlapping, report)
}

/// The same in a reader that stands at `origin`. It returns `end` if it gets to the reader's.
pub fn scan_seekable(
    query: &Query,
    reader: impl Read + Seek,
    Range { start: origin, mut end }: Range<usize>,
    overlapping: bool,
    mut report: impl FnMut(Occurrence) -> bool,
) -> PyResult<usize> {
    for found in query.seek_iter(reader, overlapping)? {
        let found = found?;
        let (start, stop) = (origin + found.start() as usize, origin + found.end() as usize);
        if start >= end {
            break;
        }
        if !report((start, stop, found.pattern(), 0)) {
            end = start + 1;
            if !overlapping {
                return Ok(end.max(stop));
            }
        }
    }
    Ok(end)
}
