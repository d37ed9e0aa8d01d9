//! Dictionary search over [`Read`], in bounded memory.

use alloc::vec;
use alloc::vec::Vec;
use core::iter::FusedIterator;
use std::io::{self, Read};

use super::iter::{Kind, Walk};
use super::{Dictionary, Match};
use crate::stream::read_some;

const READ_LEN: usize = 64 << 10;

impl Dictionary {
    /// The matches of [`find_iter`](Self::find_iter) in all that `reader` yields.
    ///
    /// It buffers 64 KiB and twice the longest pattern, and reports a match at the latest when twice that
    /// length, and with whole words eight bytes more, has been read from its start. A read that is interrupted is retried. Any other error ends
    /// the iteration, after the matches that no further input could have changed.
    pub fn read_iter<R: Read>(&self, reader: R) -> ReadIter<'_, R> {
        ReadIter::new(self, reader, Kind::Apart)
    }

    /// Like [`read_iter`](Self::read_iter), for [`find_overlapping_iter`](Self::find_overlapping_iter).
    pub fn read_overlapping_iter<R: Read>(&self, reader: R) -> ReadIter<'_, R> {
        ReadIter::new(self, reader, Kind::All)
    }
}

/// The matches of a [`Dictionary`] in a reader.
#[derive(Debug)]
pub struct ReadIter<'d, R> {
    dictionary: &'d Dictionary,
    /// `None` once it has ended or failed.
    reader: Option<R>,
    error: Option<io::Error>,
    buffer: Vec<u8>,
    filled: usize,
    /// The stream offset of the buffer.
    origin: u64,
    kind: Kind,
    walk: Walk,
}

impl<'d, R: Read> ReadIter<'d, R> {
    pub(super) fn new(dictionary: &'d Dictionary, reader: R, kind: Kind) -> Self {
        let buffer = vec![0; READ_LEN + 2 * dictionary.longest_len + 3 * dictionary.context_len()];
        ReadIter {
            dictionary,
            reader: Some(reader),
            error: None,
            buffer,
            filled: 0,
            origin: 0,
            kind,
            walk: Walk::new(0..0, kind),
        }
    }

    /// The length of the buffer in which no further match starts, once the walk has ended.
    fn searched(&self) -> usize {
        self.walk.starts.end.max(self.walk.starts.start)
    }

    /// Hands over the whole stream in order: `None` with bytes that lie outside matches, or a pattern's index
    /// with its match. The walk is [`Kind::Apart`].
    pub(super) fn split(
        mut self,
        mut piece: impl FnMut(Option<usize>, &[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        loop {
            let mut from = self.walk.starts.start;
            while let Some(found) = self.walk.next(self.dictionary, &self.buffer[..self.filled]) {
                piece(None, &self.buffer[from..found.start])?;
                piece(Some(found.pattern), &self.buffer[found.range()])?;
                from = found.end;
            }
            piece(None, &self.buffer[from..self.searched()])?;
            match self.reader.take() {
                Some(reader) => self.refill(reader),
                None => return self.error.map_or(Ok(()), Err),
            }
        }
    }

    /// Drops the bytes that are done with, and reads until as many starts are decided as bytes are kept.
    fn refill(&mut self, mut reader: R) {
        let (searched, context_len) = (self.searched(), self.dictionary.context_len());
        let (done, from) = (searched.saturating_sub(context_len), searched.min(context_len));
        self.buffer.copy_within(done..self.filled, 0);
        (self.filled, self.origin) = (self.filled - done, self.origin + done as u64);
        let undecided = self.dictionary.longest_len.saturating_sub(1) + context_len;
        let decided = loop {
            match read_some(&mut reader, &mut self.buffer[self.filled..]) {
                Ok(0) => break self.filled,
                Ok(count) => self.filled += count,
                Err(error) => {
                    self.error = Some(error);
                    break self.filled.saturating_sub(undecided);
                }
            }
            if self.filled > from + 2 * undecided {
                self.reader = Some(reader);
                break self.filled - undecided;
            }
        };
        self.walk = Walk::new(from..decided, self.kind);
    }
}

impl<R: Read> Iterator for ReadIter<'_, R> {
    type Item = io::Result<Match<u64>>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(Match { pattern, start, end }) =
                self.walk.next(self.dictionary, &self.buffer[..self.filled])
            {
                return Some(Ok(Match {
                    pattern,
                    start: self.origin + start as u64,
                    end: self.origin + end as u64,
                }));
            }
            match self.reader.take() {
                Some(reader) => self.refill(reader),
                None => return self.error.take().map(Err),
            }
        }
    }
}

impl<R: Read> FusedIterator for ReadIter<'_, R> {}
