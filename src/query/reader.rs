//! Searches all that a reader yields.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use core::iter::FusedIterator;
use std::io::{self, Read, Seek, Write};

use super::{Engine, Error, Match, MatchKind, Query, Window};
use crate::dictionary;
use crate::text::replace::replace_in_stream;
use crate::text::window::{Next, Progress, ReadWindow};

/// A reader's matches are found about this many at a time.
const BATCH_LEN: usize = 4096;

fn invalid(error: impl Into<Error>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, error.into())
}

impl Query {
    /// The matches of [`find_iter`](Self::find_iter) in all that `reader` yields, in bounded memory.
    ///
    /// A read that is interrupted is retried. Any other error ends the iteration, after the matches that no further
    /// input could have changed. Without a [bound](Self::longest_len) on matches, the only item is an
    /// [`InvalidInput`](io::ErrorKind::InvalidInput): use [`seek_iter`](Self::seek_iter).
    ///
    /// ```
    /// use packmatch::query::Query;
    ///
    /// let query = Query::new(["cat"])?;
    /// let first = query.read_iter(&b"a cat"[..]).next().transpose()?;
    /// assert_eq!(first.map(|found| found.range()), Some(2..5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read_iter<R: Read>(&self, reader: R) -> ReadIter<'_, R> {
        ReadIter::new(self, reader, false)
    }

    /// Like [`read_iter`](Self::read_iter), for [`find_overlapping_iter`](Self::find_overlapping_iter).
    ///
    /// ```
    /// use packmatch::query::Query;
    ///
    /// let query = Query::new(["ana"])?;
    /// assert_eq!(query.read_overlapping_iter(&b"banana"[..]).collect::<Result<Vec<_>, _>>()?.len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read_overlapping_iter<R: Read>(&self, reader: R) -> ReadIter<'_, R> {
        ReadIter::new(self, reader, true)
    }

    /// Like [`read_iter`](Self::read_iter) or [`read_overlapping_iter`](Self::read_overlapping_iter), for matches of
    /// any length, in all that follows the position of a reader that can seek.
    ///
    /// ```
    /// use packmatch::query::{Query, Syntax};
    ///
    /// let query = Query::builder().syntax(Syntax::Wildcard).build(["<*>"])?;
    /// let first = query.seek_iter(std::io::Cursor::new("a <b> c"), false)?.next().transpose()?;
    /// assert_eq!(first.map(|found| found.range()), Some(2..5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The reader's, or [`InvalidInput`](io::ErrorKind::InvalidInput) if overlaps are asked of a pattern with `+` or `*`.
    pub fn seek_iter<'q>(
        &'q self,
        reader: impl Read + Seek + 'q,
        overlapping: bool,
    ) -> io::Result<Box<dyn Iterator<Item = io::Result<Match<u64>>> + 'q>> {
        let (Engine::Wildcards(set), None) = (&self.engine, self.longest_len) else {
            return Ok(Box::new(ReadIter::new(self, reader, overlapping)));
        };
        let kind = if overlapping {
            self.check_overlap().map(|()| MatchKind::LeftmostLongest)
        } else {
            Ok(self.kind)
        };
        Ok(Box::new(
            set.seek(reader, overlapping, kind.map_err(invalid)?)?.map(|found| found.map(Match::from)),
        ))
    }

    /// Like [`replace_all`](Self::replace_all) from a reader to a writer, in bounded memory. Neither needs
    /// buffering. Returns the number of matches.
    ///
    /// ```
    /// use packmatch::query::Query;
    ///
    /// let query = Query::new(["cat"])?;
    /// let mut out = Vec::new();
    /// query.replace_stream(&b"a cat"[..], &mut out, &["dog"])?;
    /// assert_eq!(out, b"a dog");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The writer's, or as for [`read_iter`](Self::read_iter); bytes that might have begun a match are then not
    /// written. The wrong number of replacements is [`InvalidInput`](io::ErrorKind::InvalidInput).
    pub fn replace_stream(
        &self,
        reader: impl Read,
        writer: impl Write,
        replacements: &[impl AsRef<[u8]>],
    ) -> io::Result<u64> {
        dictionary::check_count(self.len, replacements.len()).map_err(invalid)?;
        self.check_bound_for_reader()?;
        replace_in_stream(reader, writer, self.context, |bytes, progress, splicer| {
            let mut written = Ok(());
            let searched = self.scan_checked(Window::at(bytes, progress), |found| {
                written = splicer.replace(bytes, found.range(), replacements[found.pattern()].as_ref());
                written.is_ok()
            });
            written.map(|()| searched)
        })
    }

    fn check_bound_for_reader(&self) -> io::Result<()> {
        let conflict = Error::Conflict("a pattern with +, * or an open jump", "a reader that cannot seek");
        self.longest_len.map(drop).ok_or_else(|| invalid(conflict))
    }
}

/// The matches of a [`Query`] in a reader.
#[derive(Debug)]
pub struct ReadIter<'q, R> {
    query: &'q Query,
    /// The window on the reader, or why the query cannot search one. The error is taken as it is reported.
    window: Result<ReadWindow<R>, Option<io::Error>>,
    progress: Progress,
    overlapping: bool,
    ready: VecDeque<Match<u64>>,
}

impl<'q, R: Read> ReadIter<'q, R> {
    fn new(query: &'q Query, reader: R, overlapping: bool) -> Self {
        let window =
            query.check_bound_for_reader().map(|()| ReadWindow::new(reader, query.context)).map_err(Some);
        ReadIter {
            query,
            window,
            progress: Progress::new(query.context),
            overlapping,
            ready: VecDeque::new(),
        }
    }

    /// Finds at least one more match, if there is any.
    fn find_batch(&mut self) -> io::Result<()> {
        let window = match &mut self.window {
            Ok(window) => window,
            Err(error) => return error.take().map_or(Ok(()), Err),
        };
        self.progress.run(window, |window, progress| {
            let window = Window::at(window.bytes(), progress).overlapping(self.overlapping);
            progress.from = self.query.scan_checked(window, |found| {
                self.ready.push_back(found.in_stream(progress.origin));
                self.ready.len() < BATCH_LEN
            });
            Ok(Next::after_batch(self.ready.len(), BATCH_LEN))
        })
    }
}

impl<R: Read> Iterator for ReadIter<'_, R> {
    type Item = io::Result<Match<u64>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ready.is_empty()
            && let Err(error) = self.find_batch()
        {
            return Some(Err(error));
        }
        self.ready.pop_front().map(Ok)
    }
}

impl<R: Read> FusedIterator for ReadIter<'_, R> {}
