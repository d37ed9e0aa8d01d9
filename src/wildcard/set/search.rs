//! A search for a set: heads a chunk at a time, and the rest of each pattern only where its turn comes.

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

/// The starts searched at once grow between these, and shrink where they have too many heads.
const CHUNK_LENS: (usize, usize) = (1 << 10, 512 << 10);
const MOST_CANDIDATES: usize = 1 << 16;

/// A match's start, end and pattern, in the order of reporting.
pub(super) type Ranked = (u64, Reverse<u64>, usize);

/// A piece's last search: its start and limit, and what it found.
type Memo = Option<(u64, u64, Option<Found<u64>>)>;

/// Searches the pieces of one pattern, and never the same text twice in a row.
struct Pieces<'a, T> {
    pattern: &'a Pattern,
    text: &'a mut T,
    memos: &'a mut [Memo],
}

impl<T: Haystack> Source for Pieces<'_, T> {
    type Error = T::Error;

    fn find(&mut self, piece: usize, from: u64, limit: u64) -> Result<Option<Found<u64>>, T::Error> {
        if let Some((searched_from, searched_to, found)) = self.memos[piece]
            && (searched_from <= from && searched_to == limit)
            && found.is_none_or(|found| from <= found.start)
        {
            return Ok(found);
        }
        let found = self.text.find(&self.pattern.pieces[piece], self.pattern.fold, from..limit)?;
        self.memos[piece] = Some((from, limit, found));
        Ok(found)
    }
}

/// Every call must be given the same patterns and heads.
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
    /// The searches of the patterns that are more than their head.
    chains: HashMap<usize, (Chain, Vec<Memo>)>,
}

impl<T: Haystack> Search<T> {
    pub(super) fn new(text: T, overlapping: bool, kind: MatchKind) -> Self {
        let (candidates, ready, chains) = Default::default();
        Search {
            text,
            overlapping,
            kind,
            from: 0,
            candidates,
            origin: 0,
            decided: 0,
            chunk_len: CHUNK_LENS.0,
            ready,
            chains,
        }
    }

    pub(super) fn next(&mut self, patterns: &[Pattern], heads: &Heads) -> Result<Option<Ranked>, T::Error> {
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
                    && let Some(end) = self.finish(&patterns[head.pattern], head)?
                {
                    self.ready.push((start, Reverse(end), head.pattern));
                }
            }
            match self.kind {
                MatchKind::LeftmostLongest => self.ready.sort_unstable_by(|a, b| b.cmp(a)),
                MatchKind::LeftmostFirst => self.ready.sort_unstable_by_key(|found| Reverse(found.2)),
            }
        }
        let found = self.ready.pop();
        if let Some((start, Reverse(end), _)) = found.filter(|_| !self.overlapping) {
            self.from = end.max(start + 1);
            self.ready.clear();
        }
        Ok(found)
    }

    fn search_chunk(&mut self, patterns: &[Pattern], heads: &Heads) -> Result<(), T::Error> {
        self.origin = self.decided.max(self.from);
        loop {
            let count = (self.text.len() + 1 - self.origin).min(self.chunk_len as u64) as usize;
            let end = self.text.len().min(self.origin + (count + heads.longest) as u64);
            let most = if count == 1 { usize::MAX } else { MOST_CANDIDATES };
            if heads.find(patterns, self.text.bytes(self.origin..end)?, count, most, &mut self.candidates) {
                self.decided = self.origin + count as u64;
                if self.candidates.len() < MOST_CANDIDATES / 4 {
                    self.chunk_len = CHUNK_LENS.1.min(2 * self.chunk_len);
                }
                return Ok(());
            }
            self.chunk_len = count.div_ceil(4);
        }
    }

    /// The end of the match that begins with `head`, if there is one.
    fn finish(&mut self, pattern: &Pattern, head: Candidate) -> Result<Option<u64>, T::Error> {
        if pattern.max_len().is_some() {
            return Ok(Some(self.origin + head.end as u64));
        }
        let (start, len) = (self.origin + head.start as u64, self.text.len());
        let begin = || (Chain::new(&pattern.pieces, len), vec![None; pattern.pieces.len()]);
        let (chain, memos) = self.chains.entry(head.pattern).or_insert_with(begin);
        let mut source = Pieces { pattern, text: &mut self.text, memos };
        chain.resume_at(start);
        // A later match might be displaced by another pattern's, so it is not followed up yet.
        if chain.is_over() || source.find(0, start, len)?.is_none_or(|first| first.start != start) {
            return Ok(None);
        }
        Ok(chain.next(&mut source)?.filter(|found| found.start == start).map(|found| found.end))
    }
}
