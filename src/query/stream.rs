//! Searches text that is pushed a chunk at a time.

use alloc::sync::Arc;
use core::fmt;

use super::{Engine, Error, Match, Query};
use crate::drive::PushedSearch;

impl Query {
    /// A search for the matches of [`find_iter`](Self::find_iter), in text that the caller pushes.
    ///
    /// A match is reported once no further input could change it, and at the latest when a longest match and the
    /// edge of its word have followed it.
    ///
    /// ```
    /// use packmatch::query::Query;
    ///
    /// let query = Query::new(["passwd", "shadow"])?;
    /// let mut stream = query.stream()?;
    /// let mut starts = Vec::new();
    /// stream.push(b"GET /etc/pas", |found| starts.push(found.start()));
    /// stream.push(b"swd", |found| starts.push(found.start()));
    /// assert_eq!(starts, [9]);
    /// stream.finish(|found| starts.push(found.start()));
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a pattern has `+`, `*` or an open jump, or is one of `LIKE`.
    pub fn stream(&self) -> Result<Stream<'_>, Error> {
        Stream::new(self, false)
    }

    /// Like [`stream`](Self::stream), for [`find_overlapping_iter`](Self::find_overlapping_iter).
    ///
    /// A match is reported by the push that completes it, which for a whole word is the one that brings its edge.
    /// The matches of one push come by rising start.
    ///
    /// ```
    /// let query = packmatch::query::Query::new(["ab", "abc"])?;
    /// let mut patterns = Vec::new();
    /// query.overlapping_stream()?.push(b"ab", |found| patterns.push(found.pattern()));
    /// assert_eq!(patterns, [0]);
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a pattern has `+`, `*` or an open jump, or is one of `LIKE`.
    pub fn overlapping_stream(&self) -> Result<Stream<'_>, Error> {
        Stream::new(self, true)
    }
}

/// The search of one text that comes in chunks. It takes at most 128 bytes and twice the longest match.
///
/// [`Query::stream`] makes one. Offsets count from the first byte pushed.
#[derive(Clone)]
pub struct Stream<'q> {
    query: HeldQuery<'q>,
    search: PushedSearch,
}

#[derive(Clone)]
enum HeldQuery<'q> {
    Borrowed(&'q Query),
    Owned(Arc<Query>),
}

impl HeldQuery<'_> {
    fn get(&self) -> &Query {
        match self {
            HeldQuery::Borrowed(query) => query,
            HeldQuery::Owned(query) => query,
        }
    }
}

impl<'q> Stream<'q> {
    fn new(query: &'q Query, overlapping: bool) -> Result<Self, Error> {
        query.refuse_like()?;
        if let (Engine::Wildcards(wildcards), None) = (query.engine.innermost(), query.longest_len()) {
            let is_unbounded = |&index: &usize| wildcards.set.patterns()[index].max_len().is_none();
            return Err(Error::Unbounded { indices: (0..query.len).filter(is_unbounded).collect() });
        }
        Ok(Stream {
            query: HeldQuery::Borrowed(query),
            search: PushedSearch::new(query.profile.context, overlapping),
        })
    }

    /// Searches the next bytes of the text. It takes time for the chunk and for a few longest matches.
    ///
    /// ```
    /// let query = packmatch::query::Query::new(["abc"])?;
    /// let mut stream = query.stream()?;
    /// let mut count = 0;
    /// for chunk in b"abcabc".chunks(2) {
    ///     stream.push(chunk, |_| count += 1);
    /// }
    /// assert_eq!(count, 2);
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    #[inline]
    pub fn push(&mut self, chunk: &[u8], mut report: impl FnMut(Match<u64>)) {
        self.advance(Some(chunk), &mut report);
    }

    /// Ends the text, and reports the matches that were waiting for more.
    ///
    /// ```
    /// let query = packmatch::query::Query::builder().whole_words(true).build(["cat"])?;
    /// let mut stream = query.stream()?;
    /// let mut ranges = Vec::new();
    /// stream.push(b"a cat", |found| ranges.push(found.range()));
    /// assert!(ranges.is_empty()); // "cats" would be no match
    /// stream.finish(|found| ranges.push(found.range()));
    /// assert_eq!(ranges, [2..5]);
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    #[inline]
    pub fn finish(mut self, mut report: impl FnMut(Match<u64>)) {
        self.advance(None, &mut report);
    }

    /// Returns to the start of a text. The matches that were waiting for more are dropped.
    pub fn reset(&mut self) {
        self.search = PushedSearch::new(self.query.get().profile.context, self.search.is_overlapping());
    }

    /// The same stream, which no longer borrows its query, and so can move to another task. It copies no table.
    pub fn into_owned(self) -> Stream<'static> {
        let query = match self.query {
            HeldQuery::Borrowed(query) => Arc::new(query.clone()),
            HeldQuery::Owned(query) => query,
        };
        Stream { query: HeldQuery::Owned(query), search: self.search }
    }

    /// Searches the next chunk, or ends the text if there is none.
    pub(super) fn advance(&mut self, chunk: Option<&[u8]>, report: &mut dyn FnMut(Match<u64>)) {
        let query = self.query.get();
        self.search.advance(&query.engine, &query.profile, chunk, report);
    }

    pub(super) fn undecided_len(&self) -> usize {
        self.search.undecided_len()
    }
}

impl fmt::Debug for Stream<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("query", self.query.get()).finish_non_exhaustive()
    }
}
