//! The text that a set searches: a slice, or a reader that can seek and is held a window at a time.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::ops::Range;
use std::io::{self, Read, Seek, SeekFrom};

use crate::wildcard::piece::{Abridged, Found, Piece, PieceFinder, Run, Scratch, Text};

pub(super) trait Haystack: Text {
    /// The first match of a piece that lies within `range`.
    fn find(
        &mut self,
        piece: &Piece,
        fold: bool,
        range: Range<u64>,
    ) -> Result<Option<Found<u64>>, Self::Error>;
}

impl Haystack for &[u8] {
    fn find(&mut self, piece: &Piece, _: bool, range: Range<u64>) -> Result<Option<Found<u64>>, Infallible> {
        let found = piece.find(&mut Scratch::default(), &self[..range.end as usize], range.start as usize);
        Ok(found.map(|found| found.map(|offset| offset as u64)))
    }
}

/// The number of starts searched at once grows from the first step to the longest, so that a near match is found soon.
const FIRST_STEP: u64 = 128;
const LONGEST_STEP: u64 = 1 << 20;
const SHORTEST_READ: u64 = 256 << 10;

/// Runs of this length are remembered, so that no window has to measure one again.
const LONG_RUN: u64 = 4096;

#[derive(Debug)]
pub(super) struct Seekable<R> {
    reader: R,
    /// The reader's positions that the text lies at.
    span: Range<u64>,
    buffer: Vec<u8>,
    buffer_start: u64,
    /// The long runs that were measured last.
    long_runs: Vec<LongRun>,
}

#[derive(Debug)]
struct LongRun {
    span: Range<u64>,
    /// Whether case was ignored in measuring the run.
    fold: bool,
}

impl<R: Read + Seek> Seekable<R> {
    /// The text is all that follows the reader's position.
    pub(super) fn new(mut reader: R) -> io::Result<Self> {
        let start = reader.stream_position()?;
        let end = reader.seek(SeekFrom::End(0))?;
        Ok(Seekable {
            reader,
            span: start..end.max(start),
            buffer: Vec::new(),
            buffer_start: 0,
            long_runs: Vec::new(),
        })
    }

    /// The run of equal bytes from `start` on.
    fn run_at(&mut self, start: u64, fold: bool, remembered: usize) -> io::Result<Run> {
        let fold_byte = |byte: u8| if fold { byte.to_ascii_lowercase() } else { byte };
        let byte = fold_byte(self.bytes(start..start + 1)?[0]);
        let mut end = start;
        if let Some(run) = self.long_runs.iter().find(|run| run.span.contains(&start) && run.fold == fold) {
            return Ok(Run { byte, len: run.span.end - start });
        }
        while end < self.len() {
            let bytes = self.bytes(end..self.len().min(end + LONG_RUN))?;
            let same = bytes.iter().take_while(|&&next| fold_byte(next) == byte).count();
            end += same as u64;
            if same < bytes.len() {
                break;
            }
        }
        if end - start >= LONG_RUN {
            self.long_runs.drain(..self.long_runs.len().saturating_sub(remembered));
            self.long_runs.push(LongRun { span: start..end, fold });
        }
        Ok(Run { byte, len: end - start })
    }
}

impl<R: Read + Seek> Text for Seekable<R> {
    type Error = io::Error;

    fn len(&self) -> u64 {
        self.span.end - self.span.start
    }

    fn bytes(&mut self, range: Range<u64>) -> io::Result<&[u8]> {
        if range.start < self.buffer_start || range.end > self.buffer_start + self.buffer.len() as u64 {
            // A search that steps back may step back again.
            let start = range.start.saturating_sub(if range.start < self.buffer_start {
                SHORTEST_READ / 4
            } else {
                0
            });
            let end = self.len().min(range.end.max(start + SHORTEST_READ) + LONG_RUN);
            self.buffer.resize((end - start) as usize, 0);
            self.buffer_start = start;
            self.reader.seek(SeekFrom::Start(self.span.start + start))?;
            self.reader.read_exact(&mut self.buffer)?;
        }
        Ok(&self.buffer[(range.start - self.buffer_start) as usize..(range.end - self.buffer_start) as usize])
    }
}

impl<R: Read + Seek> Haystack for Seekable<R> {
    fn find(&mut self, piece: &Piece, fold: bool, range: Range<u64>) -> io::Result<Option<Found<u64>>> {
        if let PieceFinder::Characters(characters) = &piece.method {
            return characters.find(self, range);
        }
        let Range { start: mut from, end: limit } = range;
        let mut step = FIRST_STEP;
        let reach = piece.reach as u64;
        while from <= limit {
            let end = limit.min(from + step.max(reach));
            // The bytes after `end` are read only to finish the matches that start before it.
            let mut at = if piece.repeats() { end } else { limit.min(end + reach) };
            let mut window = Abridged::new(self.bytes(from..at)?);
            for _ in 0..if piece.repeats() { reach } else { 0 } {
                if at < limit {
                    let run = self.run_at(at, fold, piece.reach + 64)?;
                    window.append(&[run], piece.reach + 1, limit - at);
                    at += run.len;
                }
            }
            let found = piece.find(&mut Scratch::default(), &window.bytes, 0);
            match found.map(|found| found.map(|offset| from + window.true_offset(offset))) {
                Some(found) if found.start < end => return Ok(Some(found)),
                found if end == limit => return Ok(found),
                _ => {
                    from = end;
                    step = LONGEST_STEP.min(4 * step);
                }
            }
        }
        Ok(None)
    }
}
