//! Each engine's iterator behind one type, with the options that an engine lacks.

use alloc::boxed::Box;
use core::iter::FusedIterator;

use memchr::memchr;

use super::by_start::ByStart;
use super::{Engine, Match, MatchKind, Query};
use crate::dictionary::{self, Kind};
use crate::text::{utf8, words};
use crate::{approximate, memmem, unicode, wildcard};

const SHORT_LEN: usize = 256;

/// The matches of a [`Query`] in a slice.
#[derive(Clone, Debug)]
pub struct FindIter<'q, 'h> {
    source: Source<'q, 'h>,
    /// The offset from which the source counts.
    origin: usize,
    sieve: Option<Sieve<'q, 'h>>,
}

/// Those of one length come with it.
#[derive(Clone, Debug)]
#[repr(u8)]
enum Source<'q, 'h> {
    /// With the haystack, and whether matches may overlap.
    Unstarted(&'q Query, &'h [u8], bool),
    /// For a short haystack, whose search is over before an iterator is set up. It has the rest of that.
    Restarts(&'q memmem::Finder<'static>, &'h [u8]),
    Literal(usize, memmem::FindIter<'h, 'q>),
    LiteralStarts(usize, memmem::FindOverlappingIter<'h, 'q>),
    Dictionary(dictionary::FindIter<'q, 'h>),
    Caseless(unicode::FindIter<'q, 'h>),
    Wildcard(Box<wildcard::FindIter<'q, 'h>>),
    WildcardStarts(usize, Box<wildcard::FindOverlappingIter<'q, 'h>>),
    Set(wildcard::SetIter<'q, 'h>),
    Sites(Box<approximate::FindIter<'q, 'h>>),
    Ends(Box<ByStart<'q, 'h>>),
}

/// Chooses among all matches as a dictionary would, less those that a word touches or that cross a line's end.
#[derive(Clone, Debug)]
struct Sieve<'q, 'h> {
    query: &'q Query,
    haystack: &'h [u8],
    overlapping: bool,
    open_from: usize,
    line_end: usize,
}

impl Sieve<'_, '_> {
    fn passes(&mut self, found: Match) -> bool {
        let (text, start, end) = (self.haystack, found.start(), found.end());
        if self.query.cuts_lines && self.line_end <= start {
            self.line_end = memchr(b'\n', &text[start..]).map_or(text.len(), |at| start + at);
        }
        let is_word =
            || words::is_whole_word(text, start, end) && !(start == end && utf8::splits_char(text, end));
        let passes = start >= self.open_from
            && end <= self.line_end
            && !self.query.takes_line_end(text, found)
            && (!self.query.whole_words || is_word());
        if passes && !self.overlapping {
            self.open_from = end.max(start + 1);
        }
        passes
    }
}

impl<'q, 'h> FindIter<'q, 'h> {
    /// The matches that start from `from` on, which lies in the haystack. They can overlap if they are to.
    #[inline(always)]
    pub(super) fn new(query: &'q Query, haystack: &'h [u8], from: usize, overlapping: bool) -> Self {
        let source = match &query.engine {
            Engine::Literal(own) if !overlapping && haystack.len() - from <= SHORT_LEN => {
                Source::Restarts(own, &haystack[from..])
            }
            _ => Source::Unstarted(query, haystack, overlapping),
        };
        FindIter { source, origin: from, sieve: None }
    }

    /// Engines' iterators are large. Made here, they are written in place and never moved.
    #[inline(never)]
    fn start(&mut self) {
        let Source::Unstarted(query, haystack, overlapping) = self.source else { return };
        let from = self.origin;
        let (rest, kind) = (&haystack[from..], if overlapping { Kind::All } else { Kind::Apart });
        match &query.engine {
            Engine::Literal(own) if !overlapping => {
                self.source = Source::Literal(own.needle().len(), own.find_iter(rest))
            }
            Engine::Dictionary(own) => {
                self.source =
                    Source::Dictionary(dictionary::FindIter::new(own, haystack, from..haystack.len(), kind))
            }
            Engine::Caseless(own) => {
                self.source = Source::Caseless(unicode::FindIter::new(own, haystack, from, kind))
            }
            Engine::Literal(own) | Engine::Word(own) => {
                self.sieve = Self::sieve(query, haystack, overlapping);
                self.source = Source::LiteralStarts(own.needle().len(), own.find_overlapping_iter(rest));
            }
            Engine::Approximate(own) => {
                (self.source, self.origin) = (Self::approximate(own, haystack, from, overlapping), 0)
            }
            Engine::Wildcards(set) => {
                self.sieve = Self::sieve(query, haystack, overlapping);
                let kind = if overlapping { MatchKind::LeftmostLongest } else { query.kind };
                self.source = Self::of_set(set, rest, overlapping || self.sieve.is_some(), kind);
            }
        }
    }

    fn approximate(
        finder: &'q approximate::Finder,
        haystack: &'h [u8],
        from: usize,
        overlapping: bool,
    ) -> Source<'q, 'h> {
        match overlapping {
            true => Source::Ends(ByStart::new(finder, haystack, from).into()),
            false => Source::Sites(approximate::FindIter::new(finder, haystack, from..haystack.len()).into()),
        }
    }

    /// The latest point from which a search would still report `last`, the last match, as this one did.
    #[inline]
    pub(super) fn place_of(&self, last: Match) -> usize {
        match &self.source {
            Source::Sites(sites) => sites.site.as_ref().map_or(last.start(), |site| site.start),
            _ => last.start(),
        }
    }

    fn sieve(query: &'q Query, haystack: &'h [u8], overlapping: bool) -> Option<Sieve<'q, 'h>> {
        let line_end = if query.cuts_lines { 0 } else { usize::MAX };
        (query.whole_words || query.cuts_lines).then_some(Sieve {
            query,
            haystack,
            overlapping,
            open_from: 0,
            line_end,
        })
    }

    #[inline]
    fn of_set(set: &'q wildcard::Set, text: &'h [u8], overlapping: bool, kind: MatchKind) -> Source<'q, 'h> {
        match set.patterns() {
            [one] if !overlapping => Source::Wildcard(one.find_iter(text).into()),
            [one] if one.fixed_len().is_some() => {
                Source::WildcardStarts(one.max_len().unwrap_or(0), one.starts(text).into())
            }
            _ => Source::Set(set.iter(text, overlapping, kind)),
        }
    }

    /// For all sources but `Restarts`.
    fn next_otherwise(&mut self) -> Option<Match> {
        loop {
            let found = match &mut self.source {
                Source::Unstarted(..) => {
                    self.start();
                    continue;
                }
                Source::Restarts(..) => return None,
                Source::Literal(len, starts) => Match::of_len(starts.next()?, *len),
                Source::Dictionary(matches) => return matches.next().map(Match::from),
                Source::Caseless(matches) => return matches.next().map(Match::from),
                Source::LiteralStarts(len, starts) => Match::of_len(starts.next()?, *len),
                Source::WildcardStarts(len, starts) => Match::of_len(starts.next()?, *len),
                Source::Wildcard(spans) => Match::new(0, spans.next()?, 0),
                Source::Set(matches) => Match::from(matches.next()?),
                Source::Sites(matches) => matches.next()?,
                Source::Ends(matches) => matches.next()?,
            };
            let found = found.moved(self.origin);
            if self.sieve.as_mut().is_none_or(|sieve| sieve.passes(found)) {
                return Some(found);
            }
        }
    }
}

impl Iterator for FindIter<'_, '_> {
    type Item = Match;

    #[inline(always)]
    fn next(&mut self) -> Option<Match> {
        match &mut self.source {
            Source::Literal(len, starts) => Some(Match::of_len(self.origin + starts.next()?, *len)),
            Source::Restarts(finder, rest) => {
                let (start, len) = (finder.find(rest)?, finder.needle().len());
                let found = Match::of_len(self.origin + start, len);
                (*rest, self.origin) = (&rest[start + len..], found.end());
                Some(found)
            }
            _ => self.next_otherwise(),
        }
    }

    fn count(mut self) -> usize {
        self.start();
        match self.source {
            Source::Literal(_, starts) => starts.count(),
            Source::LiteralStarts(_, starts) if self.sieve.is_none() => starts.count(),
            _ => core::iter::from_fn(|| self.next()).count(),
        }
    }
}

impl FusedIterator for FindIter<'_, '_> {}
