//! Matches a pattern with `*` by finding each piece at its leftmost place after the one before (section 6.1).
//!
//! A greedy `+` may take bytes that later pieces need. When the chain fails, one pass from the text's end
//! finds how far each piece may reach, and after that no chain can fail halfway.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::piece::{Found, Piece};

/// A text in which the pieces of one pattern can be searched.
pub(super) trait Source {
    type Error;

    /// The first match of a piece that lies within `from..limit`.
    fn find(&mut self, piece: usize, from: u64, limit: u64) -> Result<Option<Found<u64>>, Self::Error>;

    /// The last start of a match that ends by `limit`, by galloping back and then bisecting.
    fn last_start(&mut self, piece: usize, limit: u64) -> Result<Option<u64>, Self::Error> {
        let mut distance = 0;
        // No match starts here or later.
        let mut none_from = limit + 1;
        let mut start = loop {
            let from = limit.saturating_sub(distance);
            match self.find(piece, from, limit)? {
                Some(found) => break found.start,
                None if from == 0 => return Ok(None),
                None => {
                    none_from = from;
                    distance = distance.saturating_mul(2).max(1);
                }
            }
        };
        while start + 1 < none_from {
            let middle = start.midpoint(none_from);
            match self.find(piece, middle, limit)? {
                Some(found) => start = found.start,
                None => none_from = middle,
            }
        }
        Ok(Some(start))
    }
}

/// The result of looking for all pieces in order.
enum Attempt {
    Matched(Range<u64>),
    Missing { piece: usize },
}

/// An iteration over non-overlapping matches. Every call must be given the same source.
#[derive(Clone, Debug)]
pub(super) struct Chain {
    pieces: usize,
    /// Whether a piece before the last can end in several places.
    greedy: bool,
    len: u64,
    /// `None` after the last match.
    from: Option<u64>,
    /// Where each piece must end for the rest to fit. It is empty until a chain has failed.
    limits: Vec<u64>,
}

impl Chain {
    pub(super) fn new(pieces: &[Piece], len: u64) -> Chain {
        Chain {
            pieces: pieces.len(),
            greedy: pieces[..pieces.len() - 1].iter().any(|piece| piece.fixed_len().is_none()),
            len,
            from: Some(0),
            limits: Vec::new(),
        }
    }

    /// Goes on from `from`, unless the last match has been found.
    pub(super) fn resume_at(&mut self, from: u64) {
        self.from = self.from.map(|_| from);
    }

    pub(super) fn end(&mut self) {
        self.from = None;
    }

    pub(super) fn is_over(&self) -> bool {
        self.from.is_none()
    }

    pub(super) fn next<S: Source>(&mut self, source: &mut S) -> Result<Option<Range<u64>>, S::Error> {
        let Some(from) = self.from.take().filter(|&from| from <= self.len) else { return Ok(None) };
        let mut attempt = self.follow(source, from)?;
        if matches!(attempt, Attempt::Missing { piece: 1.. })
            && self.greedy
            && self.limits.is_empty()
            && self.find_limits(source)?
        {
            attempt = self.follow(source, from)?;
        }
        let Attempt::Matched(span) = attempt else { return Ok(None) };
        self.from = Some(span.end + u64::from(span.is_empty()));
        Ok(Some(span))
    }

    /// Finds the pieces one after another, each within its limit.
    fn follow<S: Source>(&self, source: &mut S, from: u64) -> Result<Attempt, S::Error> {
        let mut span = from..from;
        for piece in 0..self.pieces {
            let limit = self.limits.get(piece).copied().unwrap_or(self.len);
            let Some(found) = source.find(piece, span.end, limit)? else {
                return Ok(Attempt::Missing { piece });
            };
            span = if piece == 0 { found.start } else { span.start }..found.end;
        }
        Ok(Attempt::Matched(span))
    }

    /// Fills `limits`, and returns whether the pieces after the first fit into the text at all.
    fn find_limits<S: Source>(&mut self, source: &mut S) -> Result<bool, S::Error> {
        self.limits = vec![self.len; self.pieces];
        for piece in (1..self.pieces).rev() {
            let Some(start) = source.last_start(piece, self.limits[piece])? else { return Ok(false) };
            self.limits[piece - 1] = start;
        }
        Ok(true)
    }
}
