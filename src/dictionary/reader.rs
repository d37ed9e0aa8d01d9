//! Dictionary search over [`Read`], in bounded memory.

use core::iter::FusedIterator;
use std::io::{self, Read};

use super::iter::Walk;
use super::scanner::Kind;
use super::{Dictionary, Match};
use crate::text::window::ReadWindow;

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
    window: ReadWindow<R>,
    kind: Kind,
    walk: Walk,
}

impl<'d, R: Read> ReadIter<'d, R> {
    pub(super) fn new(dictionary: &'d Dictionary, reader: R, kind: Kind) -> Self {
        ReadIter {
            dictionary,
            window: ReadWindow::new(reader, dictionary.context()),
            kind,
            walk: Walk::new(0..0, kind),
        }
    }

    /// Returns whether there is more to search.
    fn refill(&mut self) -> bool {
        let Some(starts) = self.window.refill(self.walk.searched()) else { return false };
        self.walk = Walk::new(starts, self.kind);
        true
    }
}

impl<R: Read> Iterator for ReadIter<'_, R> {
    type Item = io::Result<Match<u64>>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(Match { pattern, start, end }) = self.walk.next(self.dictionary, self.window.bytes())
            {
                let origin = self.window.origin;
                return Some(Ok(Match { pattern, start: origin + start as u64, end: origin + end as u64 }));
            }
            if !self.refill() {
                return self.window.error.take().map(Err);
            }
        }
    }
}

impl<R: Read> FusedIterator for ReadIter<'_, R> {}
