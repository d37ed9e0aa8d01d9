//! Dictionary search over [`Read`], in bounded memory.

use core::iter::FusedIterator;
use std::io::{self, Read};

use super::iter::Walk;
use super::scanner::Reported;
use super::{Dictionary, Match};
use crate::text::window::{Next, Progress, ReadWindow};

impl Dictionary {
    /// The matches of [`find_iter`](Self::find_iter) in all that `reader` yields.
    ///
    /// It buffers 64 KiB and twice the longest pattern, and reports a match at the latest when twice that
    /// length, and with whole words eight bytes more, has been read from its start. A read that is interrupted is retried. Any other error ends
    /// the iteration, after the matches that no further input could have changed.
    pub fn read_iter<R: Read>(&self, reader: R) -> ReadIter<'_, R> {
        ReadIter::new(self, reader, Reported::NonOverlapping)
    }

    /// Like [`read_iter`](Self::read_iter), for [`find_overlapping_iter`](Self::find_overlapping_iter).
    pub fn read_overlapping_iter<R: Read>(&self, reader: R) -> ReadIter<'_, R> {
        ReadIter::new(self, reader, Reported::All)
    }
}

/// The matches of a [`Dictionary`] in a reader.
#[derive(Debug)]
pub struct ReadIter<'d, R> {
    dictionary: &'d Dictionary,
    window: ReadWindow<R>,
    progress: Progress,
    kind: Reported,
    /// The search of the current window.
    walk: Walk,
}

impl<'d, R: Read> ReadIter<'d, R> {
    pub(super) fn new(dictionary: &'d Dictionary, reader: R, kind: Reported) -> Self {
        let context = dictionary.context();
        let window = ReadWindow::new(reader, context);
        ReadIter { dictionary, window, progress: Progress::new(context), kind, walk: Walk::new(0..0, kind) }
    }

    /// Moves on to the next window that has a match, and returns its first.
    fn first_in_next_window(&mut self) -> io::Result<Option<Match>> {
        let mut first = None;
        self.progress.from = self.walk.searched();
        self.progress.run(&mut self.window, |window, progress| {
            self.walk = Walk::new(progress.starts(window.bytes().len()), self.kind);
            first = self.walk.next(self.dictionary, window.bytes());
            progress.from = self.walk.searched();
            Ok(if first.is_some() { Next::Pause } else { Next::Continue })
        })?;
        Ok(first)
    }
}

impl<R: Read> Iterator for ReadIter<'_, R> {
    type Item = io::Result<Match<u64>>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = match self.walk.next(self.dictionary, self.window.bytes()) {
            Some(found) => Ok(found),
            None => self.first_in_next_window().transpose()?,
        };
        let origin = self.progress.origin;
        Some(found.map(|Match { pattern, start, end }| Match {
            pattern,
            start: origin + start as u64,
            end: origin + end as u64,
        }))
    }
}

impl<R: Read> FusedIterator for ReadIter<'_, R> {}
