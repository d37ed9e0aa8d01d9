//! A moving window on a reader, for matches of bounded length.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use std::io::{self, Read};

use crate::stream::read_some;

const READ_LEN: usize = 64 << 10;

/// How many bytes before a match's first byte can bear on the match, and how many after that byte.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Context {
    pub(crate) before: usize,
    pub(crate) after: usize,
}

#[derive(Debug)]
pub(crate) struct ReadWindow<R> {
    /// `None` once it has ended or failed.
    reader: Option<R>,
    pub(crate) error: Option<io::Error>,
    storage: Vec<u8>,
    filled: usize,
    /// The stream offset of the window.
    pub(crate) origin: u64,
    context: Context,
}

impl<R: Read> ReadWindow<R> {
    pub(crate) fn new(reader: R, context: Context) -> Self {
        let storage = vec![0; READ_LEN + context.before + 2 * context.after];
        ReadWindow { reader: Some(reader), error: None, storage, filled: 0, origin: 0, context }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.storage[..self.filled]
    }

    /// Whether the window ends with the stream.
    pub(crate) fn is_last(&self) -> bool {
        self.reader.is_none() && self.error.is_none()
    }

    /// Drops the bytes that only matches before `searched` needed, and reads more. Returns the positions at which
    /// matches can now be decided, or `None` once the reader has ended or failed.
    ///
    /// It reads until those positions outnumber the bytes that wait after them, which keeps a search linear.
    pub(crate) fn refill(&mut self, searched: usize) -> Option<Range<usize>> {
        let mut reader = self.reader.take()?;
        let dropped = searched.saturating_sub(self.context.before);
        let from = searched - dropped;
        self.storage.copy_within(dropped..self.filled, 0);
        self.filled -= dropped;
        self.origin += dropped as u64;
        loop {
            match read_some(&mut reader, &mut self.storage[self.filled..]) {
                Ok(0) => break,
                Ok(count) => self.filled += count,
                Err(error) => {
                    self.error = Some(error);
                    break;
                }
            }
            if self.filled > from + 2 * self.context.after {
                self.reader = Some(reader);
                break;
            }
        }
        let waiting = if self.is_last() { 0 } else { self.context.after };
        Some(from..self.filled.saturating_sub(waiting))
    }
}
