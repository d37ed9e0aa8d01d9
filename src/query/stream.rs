//! Searches text that is pushed a chunk at a time.
//!
//! A chunk is searched where it lies. Only the *seam* is copied: the tail that earlier chunks left, and as much of
//! this chunk as a match that starts there can need.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Engine, Error, Match, Query};
use crate::text::utf8::{CHAR_LEN, char_around};
use crate::text::words::WordEnding;

/// A seam of up to this length is put together on the stack.
const SHORT_SEAM: usize = 256;

/// With this much of the chunk in the seam, a dictionary's filter need not copy the seam again to pad it.
const SHORTEST_HEAD: usize = 80;

/// The most bytes of a tail that come before its first start: one character, and the rest of another.
const MOST_TAIL_CONTEXT: usize = 2 * CHAR_LEN;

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
    /// If a pattern has `+`, `*` or an open jump.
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
    /// If a pattern has `+`, `*` or an open jump.
    pub fn overlapping_stream(&self) -> Result<Stream<'_>, Error> {
        Stream::new(self, true)
    }
}

/// The search of one text that comes in chunks. It takes at most 128 bytes and twice the longest match.
///
/// [`Query::stream`] makes one. Offsets count from the first byte pushed.
#[derive(Clone, Debug)]
pub struct Stream<'q> {
    query: &'q Query,
    /// The last bytes pushed, from `context_len` before the first start that may still have a match to report.
    tail: Vec<u8>,
    context_len: u8,
    /// What the edges of words need to know of the text before the tail.
    before_tail: WordEnding,
    pushed_len: u64,
    overlapping: bool,
    /// Whether nothing has been pushed, so that even an empty match is still to be reported.
    is_fresh: bool,
}

/// A seam or a chunk.
struct Part<'a> {
    bytes: &'a [u8],
    /// The offset in the stream at which `bytes` end.
    end_offset: u64,
    /// How many of the bytes came with earlier pushes.
    known_len: usize,
    /// The starts that no other part of this push searches.
    starts: Range<usize>,
    is_last: bool,
}

impl<'q> Stream<'q> {
    fn new(query: &'q Query, overlapping: bool) -> Result<Self, Error> {
        if let (Engine::Wildcards(set), None) = (&query.engine, query.longest_len) {
            let is_unbounded = |&index: &usize| set.patterns()[index].max_len().is_none();
            return Err(Error::Unbounded { indices: (0..query.len).filter(is_unbounded).collect() });
        }
        Ok(Stream {
            query,
            tail: Vec::with_capacity(MOST_TAIL_CONTEXT + query.context.after),
            context_len: 0,
            before_tail: WordEnding::default(),
            pushed_len: 0,
            overlapping,
            is_fresh: true,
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
        self.advance(chunk, false, &mut report);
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
        self.advance(&[], true, &mut report);
    }

    fn advance(&mut self, chunk: &[u8], is_last: bool, report: &mut dyn FnMut(Match<u64>)) {
        let context = self.query.context;
        // From here on, the chunk itself has all that comes before a match.
        let first_in_place = if context.before == 0 { 0 } else { context.before + MOST_TAIL_CONTEXT };
        let head = &chunk[..chunk.len().min(SHORTEST_HEAD.max(first_in_place + context.after))];
        let is_all_seam = head.len() == chunk.len();
        let stand_in = self.before_tail.stand_in();
        let tail_start = stand_in.len();
        let known_len = tail_start + self.tail.len();
        let seam_len = known_len + head.len();
        let mut short_seam = [0; SHORT_SEAM];
        let mut long_seam = if seam_len > SHORT_SEAM { vec![0; seam_len] } else { Vec::new() };
        let seam = short_seam.get_mut(..seam_len).unwrap_or(&mut long_seam);
        seam.iter_mut().zip(stand_in).for_each(|(slot, byte)| *slot = byte);
        seam[tail_start..known_len].copy_from_slice(&self.tail);
        seam[known_len..].copy_from_slice(head);

        let starts_end = if is_all_seam { seam_len + 1 } else { known_len + first_in_place };
        let starts = tail_start + usize::from(self.context_len)..starts_end;
        let end_offset = self.pushed_len + head.len() as u64;
        let resume_at = self.search(Part { bytes: seam, end_offset, known_len, starts, is_last }, report);
        self.pushed_len += chunk.len() as u64;
        if !is_all_seam {
            let starts = resume_at - known_len..chunk.len() + 1;
            let part = Part { bytes: chunk, end_offset: self.pushed_len, known_len: 0, starts, is_last };
            let resume_at = self.search(part, report);
            self.keep_tail(chunk, resume_at);
        } else if !is_last {
            self.keep_tail(seam, resume_at);
        }
        self.is_fresh = false;
    }

    /// Reports the matches that are due, and returns the point from which to go on.
    fn search(&self, part: Part, report: &mut dyn FnMut(Match<u64>)) -> usize {
        let Part { bytes, end_offset, known_len, starts, is_last } = part;
        let query = self.query;
        // A stand-in may be longer than the text that it stands for, but no match lies in it.
        let origin = end_offset.wrapping_sub(bytes.len() as u64);
        let decided = if is_last { bytes.len() + 1 } else { bytes.len().saturating_sub(query.context.after) };
        let decided = decided.min(starts.end);
        let mut from = starts.start;
        let take = |found: Match, place: usize| {
            if self.overlapping {
                let was_reported = !self.is_fresh && query.is_settled(&bytes[..known_len], found);
                if place < starts.end && !was_reported && (is_last || query.is_settled(bytes, found)) {
                    report(found.in_stream(origin));
                }
                return place < starts.end;
            }
            let is_due = place < decided || query.is_final(bytes, from.max(decided), found);
            if is_due {
                report(found.in_stream(origin));
                from = found.end();
            }
            is_due
        };
        query.for_each(bytes, starts.clone(), self.overlapping, take);
        from.max(decided)
    }

    fn keep_tail(&mut self, text: &[u8], resume_at: usize) {
        let mut kept_from = resume_at;
        if self.query.context.before > 0 {
            kept_from = char_around(text, resume_at.saturating_sub(CHAR_LEN)).start;
            self.before_tail = WordEnding::of(&text[..kept_from]);
        }
        self.context_len = (resume_at - kept_from) as u8;
        self.tail.clear();
        self.tail.extend_from_slice(&text[kept_from..]);
    }
}
