//! Dictionary search over [`Read`], in bounded memory.

use core::iter::FusedIterator;
use std::io::{self, Read};

use super::{Dictionary, Match};
use crate::drive::ReaderSearch;
use crate::engine::Strategy;

impl Dictionary {
    /// The matches of [`find_iter`](Self::find_iter) in all that `reader` yields.
    ///
    /// It buffers 64 KiB and twice the longest pattern. It reports a match at the latest when twice that length has been
    /// read from its start, and with whole words eight bytes more. A read that is interrupted is retried. Any other error
    /// ends the iteration, after the matches that no further input could have changed.
    pub fn read_iter<R: Read>(&self, reader: R) -> ReadIter<'_, R> {
        ReadIter { dictionary: self, search: ReaderSearch::new(reader, self.profile().context, false) }
    }

    /// Like [`read_iter`](Self::read_iter), for [`find_overlapping_iter`](Self::find_overlapping_iter).
    pub fn read_overlapping_iter<R: Read>(&self, reader: R) -> ReadIter<'_, R> {
        ReadIter { dictionary: self, search: ReaderSearch::new(reader, self.profile().context, true) }
    }
}

/// The matches of a [`Dictionary`] in a reader.
#[derive(Debug)]
pub struct ReadIter<'d, R> {
    dictionary: &'d Dictionary,
    search: ReaderSearch<R>,
}

impl<R: Read> Iterator for ReadIter<'_, R> {
    type Item = io::Result<Match<u64>>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.search.next(self.dictionary)?.map(|found| Match::from_span(found.pattern(), found.range())))
    }
}

impl<R: Read> FusedIterator for ReadIter<'_, R> {}
