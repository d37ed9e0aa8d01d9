//! Each engine's iterator behind one type, with the options that an engine lacks.

use alloc::boxed::Box;
use core::iter::FusedIterator;
use core::ops::Range;

use super::by_start::ByStart;
use super::literal::LiteralSearch;
use super::{Engine, Match, MatchKind, Query, lone_pattern};
use crate::bytes::memchr;
use crate::dictionary::{self, Dictionary, Reported};
use crate::text::utf8;
use crate::{approximate, memmem, unicode, wildcard};

/// Up to this length of haystack, literals are found by a new search for each match.
const SHORT_LEN: usize = 256;

/// The matches of a [`Query`] in a slice.
#[derive(Clone, Debug)]
pub struct FindIter<'q, 'h> {
    source: Source<'q, 'h>,
    /// The offset from which the source counts.
    origin: usize,
    filter: Option<BoundaryFilter<'q, 'h>>,
    /// Whether matches are marked as those of the query for strings.
    is_in_string: bool,
}

/// An engine's iterator. Where it yields only starts, `len` is the length of every match.
#[derive(Clone, Debug)]
#[repr(u8)]
enum Source<'q, 'h> {
    /// The engine's iterator is not yet made.
    Unstarted {
        query: &'q Query,
        haystack: &'h [u8],
        overlapping: bool,
    },
    /// A new search of `rest` for each match. A short haystack's search is over before an iterator is set up.
    Restarts {
        finder: &'q memmem::Finder<'static>,
        rest: &'h [u8],
    },
    DictionaryRestarts {
        dictionary: &'q Dictionary,
        haystack: &'h [u8],
    },
    Literal(LiteralSearch<'q, 'h, false>),
    LiteralStarts(LiteralSearch<'q, 'h, true>),
    Dictionary(dictionary::FindIter<'q, 'h>),
    Caseless(unicode::FindIter<'q, 'h>),
    Wildcard(Box<wildcard::FindIter<'q, 'h>>),
    WildcardStarts {
        len: usize,
        starts: Box<wildcard::FindOverlappingIter<'q, 'h>>,
    },
    Set(wildcard::SetIter<'q, 'h>),
    Sites(approximate::FindIter<'q, 'h>),
    Ends(ByStart<'q, 'h>),
}

/// Chooses among all matches as a dictionary would, less those whose ends the options rule out.
#[derive(Clone, Debug)]
struct BoundaryFilter<'q, 'h> {
    query: &'q Query,
    haystack: &'h [u8],
    overlapping: bool,
    /// A match that starts earlier overlaps the last that passed.
    next_start: usize,
    /// The end of the line in which the last match started, or `usize::MAX` if lines do not matter.
    line_end: usize,
}

impl<'q, 'h> BoundaryFilter<'q, 'h> {
    /// Returns `None` if the query's options rule out no match.
    fn new(query: &'q Query, haystack: &'h [u8], overlapping: bool) -> Option<Self> {
        let line_end = if query.cuts_lines { 0 } else { usize::MAX };
        let filter = BoundaryFilter { query, haystack, overlapping, next_start: 0, line_end };
        query.filters_matches().then_some(filter)
    }

    fn passes(&mut self, found: Match) -> bool {
        let text = self.haystack;
        let Range { start, end } = found.range();
        if self.query.cuts_lines && self.line_end <= start {
            self.line_end = memchr(b'\n', &text[start..]).map_or(text.len(), |at| start + at);
        }
        let is_word = || {
            self.query.word_rule.is_whole_word(text, start, end)
                && !(start == end && utf8::splits_char(text, end))
        };
        let passes = start >= self.next_start
            && end <= self.line_end
            && !self.query.takes_line_end(text, found)
            && (!self.query.whole_words || is_word())
            && (!self.query.keeps_characters_whole || utf8::whole_chars(text, start..end) == (start..end));
        if passes && !self.overlapping {
            self.next_start = end.max(start + 1);
        }
        passes
    }
}

impl<'q, 'h> FindIter<'q, 'h> {
    /// The matches that start from `from` on, which lies in the haystack. With `overlapping`, all of them.
    #[inline(always)]
    pub(super) fn new(query: &'q Query, haystack: &'h [u8], from: usize, overlapping: bool) -> Self {
        let source = match &query.engine {
            Engine::Literal(finder) if !overlapping && haystack.len() - from <= SHORT_LEN => {
                Source::Restarts { finder, rest: &haystack[from..] }
            }
            Engine::Dictionary(dictionary) if !overlapping && haystack.len() - from <= SHORT_LEN => {
                Source::DictionaryRestarts { dictionary, haystack }
            }
            _ => Source::Unstarted { query, haystack, overlapping },
        };
        FindIter { source, origin: from, filter: None, is_in_string: false }
    }

    /// The matches without overlaps, marked if they are `is_in_string`.
    #[inline(always)]
    pub(super) fn marking(query: &'q Query, haystack: &'h [u8], is_in_string: bool) -> Self {
        let mut matches = FindIter::new(query, haystack, 0, false);
        matches.is_in_string = is_in_string;
        matches
    }

    /// Engines' iterators are large. Made here, they are written in place and never moved.
    #[inline(never)]
    fn start(&mut self) {
        let Source::Unstarted { query, haystack, overlapping } = self.source else { return };
        let from = self.origin;
        let rest = &haystack[from..];
        let kind = if overlapping { Reported::All } else { Reported::NonOverlapping };
        match &query.engine {
            Engine::Literal(finder) if !overlapping => {
                self.source = Source::Literal(LiteralSearch::new(finder, rest));
            }
            Engine::Dictionary(dictionary) => {
                let within = from..haystack.len();
                self.source =
                    Source::Dictionary(dictionary::FindIter::new(dictionary, haystack, within, kind));
            }
            Engine::Caseless(caseless) => {
                self.source = Source::Caseless(unicode::FindIter::new(caseless, haystack, from, kind));
            }
            Engine::Literal(finder) | Engine::Word(finder) => {
                self.filter = BoundaryFilter::new(query, haystack, overlapping);
                self.source = Source::LiteralStarts(LiteralSearch::new(finder, rest));
            }
            Engine::Approximate(finder) => {
                self.source = Self::approximate(finder, haystack, from, overlapping);
                self.filter =
                    BoundaryFilter::new(query, haystack, true).filter(|_| query.keeps_characters_whole);
                self.origin = 0;
            }
            Engine::Wildcards(set) => {
                if set.counts_characters() {
                    self.origin = utf8::char_around(haystack, from).end;
                }
                let rest = &haystack[self.origin..];
                self.filter = BoundaryFilter::new(query, haystack, overlapping);
                let kind = if overlapping { MatchKind::LeftmostLongest } else { query.kind };
                self.source = Self::of_set(set, rest, overlapping || self.filter.is_some(), kind);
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
            true => Source::Ends(ByStart::new(finder, haystack, from)),
            false => Source::Sites(approximate::FindIter::new(finder, haystack, from..haystack.len())),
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

    #[inline]
    fn of_set(set: &'q wildcard::Set, text: &'h [u8], overlapping: bool, kind: MatchKind) -> Source<'q, 'h> {
        match lone_pattern(set) {
            Some(pattern) if !overlapping => Source::Wildcard(pattern.find_iter(text).into()),
            Some(pattern) if pattern.fixed_len().is_some() => Source::WildcardStarts {
                len: pattern.max_len().unwrap_or(0),
                starts: pattern.starts(text).into(),
            },
            _ => Source::Set(set.iter(text, overlapping, kind)),
        }
    }

    /// The next match of a source that does not restart.
    fn next_otherwise(&mut self) -> Option<Match> {
        loop {
            let found = match &mut self.source {
                Source::Unstarted { .. } => {
                    self.start();
                    continue;
                }
                Source::Restarts { .. } | Source::DictionaryRestarts { .. } => return None,
                Source::Literal(search) => search.next()?,
                Source::Dictionary(matches) => return matches.next().map(Match::from),
                Source::Caseless(matches) => return matches.next().map(Match::from),
                Source::LiteralStarts(search) => search.next()?,
                Source::WildcardStarts { len, starts } => Match::of_len(starts.next()?, *len),
                Source::Wildcard(spans) => Match::new(0, spans.next()?, 0),
                Source::Set(matches) => Match::from(matches.next()?),
                Source::Sites(matches) => matches.next()?,
                Source::Ends(matches) => matches.next()?,
            };
            let found = found.moved(self.origin);
            if self.filter.as_mut().is_none_or(|filter| filter.passes(found)) {
                return Some(found.marked(self.is_in_string));
            }
        }
    }
}

impl Query {
    /// Gives `take` each match from the first of `starts` on, with its [place](FindIter::place_of), until it returns
    /// false. The search may end with `starts`.
    #[inline]
    pub(super) fn for_each(
        &self,
        haystack: &[u8],
        starts: Range<usize>,
        overlapping: bool,
        mut take: impl FnMut(Match, usize) -> bool,
    ) {
        if let Engine::Dictionary(dictionary) = &self.engine {
            let kind = if overlapping { Reported::All } else { Reported::NonOverlapping };
            return dictionary.for_each(haystack, starts, kind, |found| take(found.into(), found.start()));
        }
        let mut matches = FindIter::new(self, haystack, starts.start, overlapping);
        while matches.next().is_some_and(|found| take(found, matches.place_of(found))) {}
    }
}

impl Iterator for FindIter<'_, '_> {
    type Item = Match;

    #[inline(always)]
    fn next(&mut self) -> Option<Match> {
        match &mut self.source {
            Source::Literal(search) => Some(search.next()?.moved(self.origin)),
            Source::Restarts { finder, rest } => {
                let start = finder.find(rest)?;
                let len = finder.needle().len();
                let found = Match::of_len(self.origin + start, len);
                *rest = &rest[start + len..];
                self.origin = found.end();
                Some(found)
            }
            Source::DictionaryRestarts { dictionary, haystack } => {
                let found = Match::from(dictionary.find_from(haystack, self.origin)?);
                self.origin = found.end();
                Some(found)
            }
            Source::Dictionary(matches) => {
                matches.next_in_batch().map(Match::from).or_else(|| self.next_otherwise())
            }
            _ => self.next_otherwise(),
        }
    }

    fn count(mut self) -> usize {
        self.start();
        match &mut self.source {
            Source::Literal(search) => search.count(),
            Source::LiteralStarts(search) if self.filter.is_none() => search.count(),
            _ => core::iter::from_fn(|| self.next()).count(),
        }
    }
}

impl FusedIterator for FindIter<'_, '_> {}
