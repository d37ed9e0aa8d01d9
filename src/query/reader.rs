//! Searches all that a reader yields.

use alloc::boxed::Box;
use core::iter::FusedIterator;
use std::io::{self, Read, Seek, Write};

use super::{Engine, Error, Match, MatchKind, Query};
use crate::drive::ReaderSearch;
use crate::drive::replace::{check_count, invalid_input, replace_stream};
use crate::unicode::seekable::FoldedReader;

impl Query {
    /// The matches of [`find_iter`](Self::find_iter) in all that `reader` yields, in bounded memory.
    ///
    /// A read that is interrupted is retried. Any other error ends the iteration, after the matches that no further
    /// input could have changed. Without a [bound](Self::longest_len) on matches, the only item is an
    /// [`InvalidInput`](io::ErrorKind::InvalidInput): use [`seek_iter`](Self::seek_iter), unless the syntax is `Like`.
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
    /// The reader's, or [`InvalidInput`](io::ErrorKind::InvalidInput) if overlaps are asked of a pattern with `+` or `*`,
    /// or the syntax is `Like`.
    pub fn seek_iter<'q>(
        &'q self,
        reader: impl Read + Seek + 'q,
        overlapping: bool,
    ) -> io::Result<Box<dyn Iterator<Item = io::Result<Match<u64>>> + 'q>> {
        self.refuse_like().map_err(invalid_input)?;
        let (Engine::Wildcards(wildcards), None) = (self.engine.innermost(), self.longest_len()) else {
            return Ok(Box::new(ReadIter::new(self, reader, overlapping)));
        };
        if overlapping {
            self.check_overlap().map_err(invalid_input)?;
        }
        let kind = if overlapping { MatchKind::LeftmostLongest } else { self.profile.kind };
        let Engine::Folded(layer) = &self.engine else {
            return Ok(Box::new(
                wildcards.set.seek(reader, overlapping, kind)?.map(|found| found.map(Match::from)),
            ));
        };
        let folded = FoldedReader::new(&layer.normaliser, reader)?;
        let mut matches = wildcards.set.seek(folded.clone(), overlapping, kind)?;
        Ok(Box::new(core::iter::from_fn(move || {
            let found = matches.next_avoiding(&|offset| folded.is_joint(offset))?;
            Some(
                found.and_then(|found| {
                    Ok(Match::new(found.pattern(), folded.original_span(found.range())?, 0))
                }),
            )
        })))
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
        check_count(self.len, replacements.len()).map_err(|error| invalid_input(Error::from(error)))?;
        self.check_bound_for_reader()?;
        replace_stream(&self.engine, reader, writer, replacements)
    }

    /// A pattern of `LIKE` needs all of its haystack at once.
    pub(super) fn refuse_like(&self) -> Result<(), Error> {
        match self.engine.innermost() {
            Engine::Like(_) => Err(Error::Conflict("Syntax::Like", "a stream or a reader")),
            _ => Ok(()),
        }
    }

    fn check_bound_for_reader(&self) -> io::Result<()> {
        self.refuse_like().map_err(invalid_input)?;
        let conflict = Error::Conflict("a pattern with +, * or an open jump", "a reader that cannot seek");
        self.longest_len().map(drop).ok_or_else(|| invalid_input(conflict))
    }
}

/// The matches of a [`Query`] in a reader.
#[derive(Debug)]
pub struct ReadIter<'q, R> {
    query: &'q Query,
    /// The search, or why the query cannot search a reader. The error is taken as it is reported.
    search: Result<ReaderSearch<R>, Option<io::Error>>,
}

impl<'q, R: Read> ReadIter<'q, R> {
    fn new(query: &'q Query, reader: R, overlapping: bool) -> Self {
        let begin = |()| ReaderSearch::new(reader, query.profile.context, overlapping);
        ReadIter { query, search: query.check_bound_for_reader().map(begin).map_err(Some) }
    }
}

impl<R: Read> Iterator for ReadIter<'_, R> {
    type Item = io::Result<Match<u64>>;

    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.search {
            Ok(search) => search.next(&self.query.engine),
            Err(error) => error.take().map(Err),
        }
    }
}

impl<R: Read> FusedIterator for ReadIter<'_, R> {}
