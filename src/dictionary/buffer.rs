//! A moving window on a reader, for matches of bounded length.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use std::io::{self, Read};

use crate::stream::read_some;

const READ_LEN: usize = 64 << 10;

#[derive(Debug)]
pub(crate) struct Buffer<R> {
    /// `None` once it has ended or failed.
    reader: Option<R>,
    pub(crate) error: Option<io::Error>,
    storage: Vec<u8>,
    filled: usize,
    /// The stream offset of the window.
    pub(crate) origin: u64,
    /// How many bytes before a match's start can bear on it, and after its first.
    context: (usize, usize),
}

impl<R: Read> Buffer<R> {
    pub(crate) fn new(reader: R, context: (usize, usize)) -> Self {
        let storage = vec![0; READ_LEN + context.0 + 2 * context.1];
        Buffer { reader: Some(reader), error: None, storage, filled: 0, origin: 0, context }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.storage[..self.filled]
    }

    /// Whether the window ends with the stream.
    pub(crate) fn is_last(&self) -> bool {
        self.reader.is_none() && self.error.is_none()
    }

    /// Drops what was needed only for the starts before `searched`, and reads until as many starts are decided as
    /// bytes are kept. Returns those, or `None` once the reader has ended or failed.
    pub(crate) fn refill(&mut self, searched: usize) -> Option<Range<usize>> {
        let (mut reader, (before, undecided)) = (self.reader.take()?, self.context);
        let (done, from) = (searched.saturating_sub(before), searched.min(before));
        self.storage.copy_within(done..self.filled, 0);
        (self.filled, self.origin) = (self.filled - done, self.origin + done as u64);
        loop {
            match read_some(&mut reader, &mut self.storage[self.filled..]) {
                Ok(0) => break,
                Ok(count) => self.filled += count,
                Err(error) => {
                    self.error = Some(error);
                    break;
                }
            }
            if self.filled > from + 2 * undecided {
                self.reader = Some(reader);
                break;
            }
        }
        Some(from..self.filled.saturating_sub(if self.is_last() { 0 } else { undecided }))
    }
}
