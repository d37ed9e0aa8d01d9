//! Searches a text that is not all at hand, a window at a time, for matches of bounded length.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use std::io::{self, Read};

use crate::stream::read_some;
pub use crate::text::Context;

const READ_LEN: usize = 64 << 10;

/// The part of a text that is at hand.
pub trait Feed {
    /// Why no more could be had.
    type Error;

    /// Drops the first `dropped` bytes, and adds more. Returns whether the text ends with them.
    ///
    /// It should go on to `wanted_len` bytes, so that those which it kept are not searched too often.
    fn refill(&mut self, dropped: usize, wanted_len: usize) -> Result<bool, Self::Error>;
}

/// What follows the scan of a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// The next window is scanned.
    Continue,
    /// The run ends, and the next run starts with the next window.
    Pause,
    /// The run ends, and the next run scans the rest of this window.
    PauseInWindow,
}

impl Next {
    /// For a scan that has gathered `len` matches, and stops at `most`. They are handed on before more is read.
    pub fn after_batch(len: usize, most: usize) -> Next {
        match len {
            0 => Next::Continue,
            _ if len < most => Next::Pause,
            _ => Next::PauseInWindow,
        }
    }
}

/// How far the search of a [`Feed`] has come.
#[derive(Clone, Debug)]
pub struct Progress {
    /// The point in the window from which to go on. A scan moves it.
    pub from: usize,
    /// The number of bytes that have been dropped.
    pub origin: u64,
    /// Whether the window ends with the text.
    pub is_last: bool,
    context: Context,
    needs_refill: bool,
}

impl Progress {
    /// A search whose first step is to fill the window.
    pub fn new(context: Context) -> Progress {
        Progress { from: 0, origin: 0, is_last: false, context, needs_refill: true }
    }

    /// Unless the window ends the text, the bytes at its end that are too few to decide a start.
    #[inline]
    pub(super) fn waiting_len(&self) -> Option<usize> {
        (!self.is_last).then_some(self.context.after)
    }

    /// Drops what is done with, refills and scans, until the text ends, `scan` pauses or there is an error. After an
    /// error of the feed, the next run asks it again.
    #[inline]
    pub fn run<F: Feed>(
        &mut self,
        feed: &mut F,
        mut scan: impl FnMut(&mut F, &mut Progress) -> Result<Next, F::Error>,
    ) -> Result<(), F::Error> {
        while !(self.needs_refill && self.is_last) {
            if self.needs_refill {
                let dropped = self.from.saturating_sub(self.context.before);
                self.from -= dropped;
                self.origin += dropped as u64;
                let wanted_len = self.from + 2 * self.context.after + 1;
                self.is_last = feed.refill(dropped, wanted_len)?;
            }
            let next = scan(feed, self)?;
            self.needs_refill = next != Next::PauseInWindow;
            if next != Next::Continue {
                break;
            }
        }
        Ok(())
    }
}

/// A window on a reader.
pub(crate) struct ReadWindow<R> {
    reader: R,
    /// An error waits until the bytes before it have been searched.
    error: Option<io::Error>,
    has_failed: bool,
    storage: Vec<u8>,
    filled: usize,
}

impl<R: fmt::Debug> fmt::Debug for ReadWindow<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReadWindow").field("reader", &self.reader).finish_non_exhaustive()
    }
}

impl<R> ReadWindow<R> {
    pub(crate) fn new(reader: R, context: Context) -> Self {
        let storage = vec![0; READ_LEN + context.before + 2 * context.after];
        ReadWindow { reader, error: None, has_failed: false, storage, filled: 0 }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.storage[..self.filled]
    }
}

impl<R: Read> Feed for ReadWindow<R> {
    type Error = io::Error;

    fn refill(&mut self, dropped: usize, wanted_len: usize) -> io::Result<bool> {
        if self.has_failed || self.error.is_some() {
            // The reader is not asked again, and the bytes that were waiting are dropped.
            self.has_failed = true;
            self.filled = 0;
            return self.error.take().map_or(Ok(true), Err);
        }
        self.storage.copy_within(dropped..self.filled, 0);
        self.filled -= dropped;
        loop {
            match read_some(&mut self.reader, &mut self.storage[self.filled..]) {
                Ok(0) => return Ok(true),
                Ok(count) => self.filled += count,
                Err(error) => self.error = Some(error),
            }
            if self.filled >= wanted_len || self.error.is_some() {
                return Ok(false);
            }
        }
    }
}
