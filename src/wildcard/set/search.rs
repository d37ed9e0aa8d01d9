//! Searches a text for a set. It finds the patterns' heads a chunk at a time, and the rest of a pattern only
//! where its match could be the next to report.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;
use std::collections::HashMap;

use super::haystack::Haystack;
use super::heads::{Candidate, Heads};
use crate::dictionary::MatchKind;
use crate::wildcard::Pattern;
use crate::wildcard::chain::{Chain, Source};
use crate::wildcard::piece::Found;

/// The number of starts searched at once grows from the first length to the longest. It shrinks where a chunk has
/// too many heads.
const FIRST_CHUNK_LEN: usize = 1 << 10;
const LONGEST_CHUNK_LEN: usize = 512 << 10;
const MOST_CANDIDATES: usize = 1 << 16;

/// A match. Matches compare in the order of reporting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ranked {
    pub(super) start: u64,
    pub(super) end: Reverse<u64>,
    pub(super) pattern: usize,
}

/// A piece's last search, and what it found.
#[derive(Clone, Copy, Debug)]
struct Memo {
    from: u64,
    limit: u64,
    found: Option<Found<u64>>,
}

/// The search for a pattern that is more than its head.
#[derive(Clone, Debug)]
struct ChainSearch {
    chain: Chain,
    /// One for each piece.
    memos: Vec<Option<Memo>>,
}

/// Tells whether an offset is a [joint](crate::engine::Joints).
type IsJoint<'a, Error> = &'a dyn Fn(u64) -> Result<bool, Error>;

/// Searches the pieces of one pattern as they are.
struct PlainPieces<'a, T> {
    pattern: &'a Pattern,
    text: &'a mut T,
}

impl<T: Haystack> Source for PlainPieces<'_, T> {
    type Error = T::Error;

    fn find(&mut self, piece: usize, from: u64, limit: u64) -> Result<Option<Found<u64>>, T::Error> {
        self.text.find(&self.pattern.pieces[piece], self.pattern.fold, from..limit)
    }
}

/// Searches the pieces of one pattern, and never the same text twice in a row. The last does not end at a joint.
struct Pieces<'a, T: Haystack> {
    plain: PlainPieces<'a, T>,
    is_joint: IsJoint<'a, T::Error>,
    memos: &'a mut [Option<Memo>],
}

impl<T: Haystack> Pieces<'_, T> {
    /// The longest match at the start of `found` that does not end at a joint.
    fn shortened(&mut self, piece: usize, mut found: Found<u64>) -> Result<Option<Found<u64>>, T::Error> {
        while (self.is_joint)(found.end)? {
            let mut limit = found.end;
            while limit > found.earliest_end
                && ((self.is_joint)(limit)? || self.plain.text.next_char_start(limit)? != limit)
            {
                limit -= 1;
            }
            let shorter = if limit < found.end { self.plain.find(piece, found.start, limit)? } else { None };
            let Some(shorter) = shorter.filter(|shorter| shorter.start == found.start) else {
                return Ok(None);
            };
            found = shorter;
        }
        Ok(Some(found))
    }

    fn find_last(&mut self, piece: usize, mut from: u64, limit: u64) -> Result<Option<Found<u64>>, T::Error> {
        while let Some(found) = self.plain.find(piece, from, limit)? {
            let shortened = self.shortened(piece, found)?;
            if shortened.is_some() || found.start == limit {
                return Ok(shortened);
            }
            // The later starts in a run have the same ends, and trying each would take quadratic time.
            let last_start = self.plain.last_start(piece, found.end)?.unwrap_or(0);
            from = self.plain.text.next_char_start(last_start.max(found.start + 1))?;
        }
        Ok(None)
    }
}

impl<T: Haystack> Source for Pieces<'_, T> {
    type Error = T::Error;

    fn find(&mut self, piece: usize, from: u64, limit: u64) -> Result<Option<Found<u64>>, T::Error> {
        if let Some(memo) = self.memos[piece]
            && memo.from <= from
            && memo.limit == limit
            && memo.found.is_none_or(|found| from <= found.start)
        {
            return Ok(memo.found);
        }
        let is_last = piece + 1 == self.memos.len();
        let found = if is_last {
            self.find_last(piece, from, limit)?
        } else {
            self.plain.find(piece, from, limit)?
        };
        self.memos[piece] = Some(Memo { from, limit, found });
        Ok(found)
    }
}

/// A search in progress. Every call must be given the same patterns and heads.
#[derive(Clone, Debug)]
pub(super) struct Search<T> {
    text: T,
    overlapping: bool,
    /// Which of the matches at one start comes first.
    kind: MatchKind,
    /// The least start of a further match.
    from: u64,
    /// The heads left in the chunk from `origin` to `decided`, the last first.
    candidates: Vec<Candidate>,
    origin: u64,
    decided: u64,
    chunk_len: usize,
    /// The matches left at one start, the last first.
    ready: Vec<Ranked>,
    /// The searches begun so far, by their pattern's index.
    chains: HashMap<usize, ChainSearch>,
}

impl<T: Haystack> Search<T> {
    pub(super) fn new(text: T, overlapping: bool, kind: MatchKind) -> Self {
        Search {
            text,
            overlapping,
            kind,
            from: 0,
            candidates: Vec::new(),
            origin: 0,
            decided: 0,
            chunk_len: FIRST_CHUNK_LEN,
            ready: Vec::new(),
            chains: HashMap::new(),
        }
    }

    pub(super) fn next(
        &mut self,
        patterns: &[Pattern],
        heads: &Heads,
        is_joint: IsJoint<T::Error>,
    ) -> Result<Option<Ranked>, T::Error> {
        while self.ready.is_empty() {
            let Some(&Candidate { start, .. }) = self.candidates.last() else {
                if self.decided.max(self.from) > self.text.len() {
                    return Ok(None);
                }
                self.search_chunk(patterns, heads)?;
                continue;
            };
            while let Some(head) = self.candidates.pop_if(|head| head.start == start) {
                let start = self.origin + start as u64;
                if start >= self.from
                    && !is_joint(start)?
                    && let Some(end) = self.finish(&patterns[head.pattern], head, is_joint)?
                {
                    self.ready.push(Ranked { start, end: Reverse(end), pattern: head.pattern });
                }
            }
            // The heads came by rising pattern.
            match self.kind {
                MatchKind::LeftmostLongest => self.ready.sort_unstable_by(|a, b| b.cmp(a)),
                MatchKind::LeftmostFirst => self.ready.reverse(),
            }
        }
        let found = self.ready.pop();
        if let Some(Ranked { start, end: Reverse(end), .. }) = found.filter(|_| !self.overlapping) {
            self.from = end.max(start + 1);
            self.ready.clear();
        }
        Ok(found)
    }

    /// Ends the search for a pattern that has no bound, whose every further match would cost another pass.
    pub(super) fn retire(&mut self, pattern: usize) {
        if let Some(search) = self.chains.get_mut(&pattern) {
            search.chain.end();
        }
    }

    fn search_chunk(&mut self, patterns: &[Pattern], heads: &Heads) -> Result<(), T::Error> {
        self.origin = self.decided.max(self.from);
        if heads.counts_characters {
            self.origin = self.text.next_char_start(self.origin)?;
        }
        loop {
            let count = (self.text.len() + 1 - self.origin).min(self.chunk_len as u64) as usize;
            let end = self.text.len().min(self.origin + (count + heads.longest) as u64);
            let most = if count == 1 { usize::MAX } else { MOST_CANDIDATES };
            if heads.find(patterns, self.text.bytes(self.origin..end)?, count, most, &mut self.candidates) {
                self.decided = self.origin + count as u64;
                if self.candidates.len() < MOST_CANDIDATES / 4 {
                    self.chunk_len = LONGEST_CHUNK_LEN.min(2 * self.chunk_len);
                }
                return Ok(());
            }
            self.chunk_len = count.div_ceil(4);
        }
    }

    /// The end of the match that begins with `head`, if there is one.
    fn finish(
        &mut self,
        pattern: &Pattern,
        head: Candidate,
        is_joint: IsJoint<T::Error>,
    ) -> Result<Option<u64>, T::Error> {
        if pattern.max_len().is_some() {
            let end = self.origin + head.end as u64;
            return Ok((!is_joint(end)?).then_some(end));
        }
        let start = self.origin + head.start as u64;
        let len = self.text.len();
        let begin = || ChainSearch {
            chain: Chain::new(&pattern.pieces, len),
            memos: vec![None; pattern.pieces.len()],
        };
        let ChainSearch { chain, memos } = self.chains.entry(head.pattern).or_insert_with(begin);
        let mut source = Pieces { plain: PlainPieces { pattern, text: &mut self.text }, is_joint, memos };
        chain.resume_at(start);
        // A later match might be displaced by another pattern's, so it is not followed up yet.
        if chain.is_over() || source.find(0, start, len)?.is_none_or(|first| first.start != start) {
            return Ok(None);
        }
        Ok(chain.next(&mut source)?.filter(|found| found.start == start).map(|found| found.end))
    }
}
