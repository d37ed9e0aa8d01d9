//! The text that a set searches: a slice, or a reader that can seek and is held a window at a time.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::ops::Range;
use std::io::{self, Read, Seek, SeekFrom};

use crate::wildcard::piece::{Abridged, Found, Piece, Scratch};

pub(super) trait Haystack {
    type Error;

    fn len(&self) -> u64;
    fn bytes(&mut self, range: Range<u64>) -> Result<&[u8], Self::Error>;
    /// The first match of a piece that lies within `range`.
    fn find(
        &mut self,
        piece: &Piece,
        fold: bool,
        range: Range<u64>,
    ) -> Result<Option<Found<u64>>, Self::Error>;
}

impl Haystack for &[u8] {
    type Error = Infallible;

    fn len(&self) -> u64 {
        <[u8]>::len(self) as u64
    }

    fn bytes(&mut self, range: Range<u64>) -> Result<&[u8], Infallible> {
        Ok(&self[range.start as usize..range.end as usize])
    }

    fn find(&mut self, piece: &Piece, _: bool, range: Range<u64>) -> Result<Option<Found<u64>>, Infallible> {
        let found = piece.find(&mut Scratch::default(), &self[..range.end as usize], range.start as usize);
        Ok(found.map(|found| found.map(|offset| offset as u64)))
    }
}

/// The starts searched at once grow between these, so that a near match is found soon.
const STEPS: (u64, u64) = (128, 1 << 20);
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
    /// The latest, each with whether case was ignored.
    long_runs: Vec<(Range<u64>, bool)>,
}

impl<R: Read + Seek> Seekable<R> {
    /// The text is all that follows the reader's position.
    pub(super) fn new(mut reader: R) -> io::Result<Self> {
        let (start, end) = (reader.stream_position()?, reader.seek(SeekFrom::End(0))?);
        Ok(Seekable {
            reader,
            span: start..end.max(start),
            buffer: Vec::new(),
            buffer_start: 0,
            long_runs: Vec::new(),
        })
    }

    /// The byte at `start`, and where its run ends.
    fn run_at(&mut self, start: u64, fold: bool, remembered: usize) -> io::Result<(u8, u64)> {
        let fold_byte = |byte: u8| if fold { byte.to_ascii_lowercase() } else { byte };
        let (byte, mut end) = (fold_byte(self.bytes(start..start + 1)?[0]), start);
        if let Some((run, _)) = self.long_runs.iter().find(|run| run.0.contains(&start) && run.1 == fold) {
            return Ok((byte, run.end));
        }
        while end < self.len() {
            let bytes = self.bytes(end..self.len().min(end + LONG_RUN))?;
            let same = bytes.iter().take_while(|&&own| fold_byte(own) == byte).count();
            end += same as u64;
            if same < bytes.len() {
                break;
            }
        }
        if end - start >= LONG_RUN {
            self.long_runs.drain(..self.long_runs.len().saturating_sub(remembered));
            self.long_runs.push((start..end, fold));
        }
        Ok((byte, end))
    }
}

impl<R: Read + Seek> Haystack for Seekable<R> {
    type Error = io::Error;

    fn len(&self) -> u64 {
        self.span.end - self.span.start
    }

    fn bytes(&mut self, range: Range<u64>) -> io::Result<&[u8]> {
        if range.start < self.buffer_start || range.end > self.buffer_start + self.buffer.len() as u64 {
            let end = self.len().min(range.end.max(range.start + SHORTEST_READ) + LONG_RUN);
            self.buffer.resize((end - range.start) as usize, 0);
            self.buffer_start = range.start;
            self.reader.seek(SeekFrom::Start(self.span.start + range.start))?;
            self.reader.read_exact(&mut self.buffer)?;
        }
        Ok(&self.buffer[(range.start - self.buffer_start) as usize..(range.end - self.buffer_start) as usize])
    }

    fn find(&mut self, piece: &Piece, fold: bool, range: Range<u64>) -> io::Result<Option<Found<u64>>> {
        let (Range { start: mut from, end: limit }, mut step, reach) = (range, STEPS.0, piece.reach as u64);
        while from <= limit {
            let end = limit.min(from + step.max(reach));
            // What follows is there only to finish the matches that start before `end`.
            let mut at = if piece.repeats() { end } else { limit.min(end + reach) };
            let mut window = Abridged::new(self.bytes(from..at)?);
            for _ in 0..if piece.repeats() { reach } else { 0 } {
                if at < limit {
                    let (byte, run_end) = self.run_at(at, fold, piece.reach + 64)?;
                    window.append(&[(byte, run_end - at)], piece.reach + 1, limit - at);
                    at = run_end;
                }
            }
            let found = piece.find(&mut Scratch::default(), &window.bytes, 0);
            match found.map(|found| found.map(|offset| from + window.true_offset(offset))) {
                Some(found) if found.start < end => return Ok(Some(found)),
                found if end == limit => return Ok(found),
                _ => (from, step) = (end, STEPS.1.min(4 * step)),
            }
        }
        Ok(None)
    }
}
