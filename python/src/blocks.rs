//! Searches a long text a block at a time, and handles signals between the blocks.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::time::Instant;

use packmatch::internals::new_match;
use packmatch::internals::utf8::continues_char;
use packmatch::internals::window::{Context, Feed, Next, Progress};
use packmatch::internals::window_at;
use packmatch::query::{Match, Query};
use pyo3::prelude::*;

use crate::clock::{BLOCK_LEN, Pace};
use crate::haystack::{Encoding, Text};
use crate::value_error;

/// The most matches in one of Spark's batches, or found ahead by an iterator.
pub const LONGEST_BATCH: usize = 1 << 17;

/// Refuses overlapping matches of a query that has none, before any search.
#[inline]
pub fn check_overlap(query: &Query, overlapping: bool) -> PyResult<()> {
    if overlapping {
        query.find_overlapping_iter(b"").map_err(value_error)?;
    }
    Ok(())
}

/// The number of matches. `is_literal` tells that the query has one needle, which is counted many matches at a time.
pub fn count(query: &Query, is_literal: bool, text: &mut Text, overlapping: bool) -> PyResult<usize> {
    let bytes = text.bytes();
    if is_literal && query.longest_len() > Some(0) && bytes.len() <= 32 * BLOCK_LEN {
        return Ok(if overlapping {
            query.find_overlapping_iter(bytes).map_err(value_error)?.count()
        } else {
            query.count(bytes)
        });
    }
    let mut count = 0;
    scan(query, text, 0, overlapping, |_| {
        count += 1;
        true
    })?;
    Ok(count)
}

/// Like [`Query::scan`], for all of the text from `from` on.
pub fn scan(
    query: &Query,
    text: &mut Text,
    from: usize,
    overlapping: bool,
    report: impl FnMut(Match) -> bool,
) -> PyResult<usize> {
    if query.longest_len().is_none() && !Pace::is_short(query, text.bytes().len().saturating_sub(from)) {
        return scan_unbounded(query, text, from, overlapping, report);
    }
    scan_blocks(query, text, from, overlapping, false, report)
}

/// The start of a text in memory, which grows by a block at a time. Nothing need be dropped.
struct Blocks<'a, 'b> {
    text: &'a mut Text<'b>,
    pace: Pace,
    len: usize,
    /// When the search of the last block began, if another follows it.
    started: Option<Instant>,
}

impl Feed for Blocks<'_, '_> {
    type Error = PyErr;

    #[inline]
    fn refill(&mut self, _: usize, _: usize) -> PyResult<bool> {
        if let Some(started) = self.started {
            self.pace.adjust(started.elapsed());
            self.text.poll()?;
        }
        let total_len = self.text.bytes().len();
        self.len = total_len.min(self.len + self.pace.block_len);
        self.started = (self.len < total_len).then(Instant::now);
        Ok(self.len == total_len)
    }
}

/// [`scan`] for a short text, or for matches of bounded length. More follows a text that is `partial`.
pub fn scan_blocks(
    query: &Query,
    text: &mut Text,
    from: usize,
    overlapping: bool,
    partial: bool,
    mut report: impl FnMut(Match) -> bool,
) -> PyResult<usize> {
    let mut progress = Progress::new(Context { before: usize::MAX, after: 0 });
    progress.from = from;
    let mut wants_more = true;
    progress.run(
        &mut Blocks { text, pace: Pace::new(query), len: from, started: None },
        |blocks, progress| {
            let bytes = blocks.text.bytes();
            let window = window_at(&bytes[..blocks.len], progress).partial(partial || !progress.is_last);
            let on_match = |found: Match| {
                let ends_inside_char = || {
                    blocks.text.kind == Encoding::Utf8
                        && bytes.get(found.end()).copied().is_some_and(continues_char)
                };
                wants_more &= (found.range().is_empty() && ends_inside_char()) || report(found);
                wants_more
            };
            progress.from = query.scan(window.overlapping(overlapping), on_match).map_err(value_error)?;
            Ok(if wants_more { Next::Continue } else { Next::Pause })
        },
    )?;
    Ok(progress.from)
}

/// A text as a reader, which handles signals between reads.
struct PollingReader<'a, 'b> {
    text: &'a mut Text<'b>,
    position: u64,
}

impl Read for PollingReader<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.text.poll().map_err(io::Error::other)?;
        let mut rest = self.text.bytes().get(self.position as usize..).unwrap_or_default();
        let count = rest.read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for PollingReader<'_, '_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let mut cursor = Cursor::new(self.text.bytes());
        cursor.set_position(self.position);
        self.position = cursor.seek(target)?;
        Ok(self.position)
    }
}

/// [`scan`] for matches of any length, which no block could be sure to hold.
fn scan_unbounded(
    query: &Query,
    text: &mut Text,
    origin: usize,
    overlapping: bool,
    report: impl FnMut(Match) -> bool,
) -> PyResult<usize> {
    let end = text.bytes().len() + 1;
    scan_seekable(query, PollingReader { text, position: origin as u64 }, origin..end, overlapping, report)
}

/// [`scan`] for the matches that begin within `starts`, in a reader whose position is the first of those offsets.
/// It returns `starts.end` if the reader ends first.
pub fn scan_seekable(
    query: &Query,
    reader: impl Read + Seek,
    starts: Range<usize>,
    overlapping: bool,
    mut report: impl FnMut(Match) -> bool,
) -> PyResult<usize> {
    let Range { start: origin, end: mut limit } = starts;
    for found in query.seek_iter(reader, overlapping)? {
        let found = found?;
        let start = origin + found.start() as usize;
        let end = origin + found.end() as usize;
        if start >= limit {
            break;
        }
        if !report(new_match(found.pattern(), start..end, 0)) {
            limit = start + 1;
            if !overlapping {
                return Ok(limit.max(end));
            }
        }
    }
    Ok(limit)
}
