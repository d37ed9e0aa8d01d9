//! Each engine's iterator behind one type.

use core::iter::FusedIterator;

use super::{Engine, Match};
use crate::dictionary::literal::{Literal, LiteralSearch, Occurrences, SHORT_LEN};
use crate::dictionary::{self, Dictionary, Reported};
use crate::engine::Joints;
use crate::unicode::layer;
use crate::{approximate, unicode, wildcard};

/// The matches of a [`Query`](super::Query) in a slice.
#[derive(Clone, Debug)]
pub struct FindIter<'q, 'h> {
    source: Source<'q, 'h>,
    haystack: &'h [u8],
    /// Where the search begins, or its next restart.
    from: usize,
    /// Whether matches are marked as those of the query for strings.
    pub(super) is_in_string: bool,
}

#[derive(Clone, Debug)]
#[repr(u8)]
enum Source<'q, 'h> {
    /// The engine's iterator is not yet made.
    Unstarted {
        engine: &'q Engine,
        overlapping: bool,
    },
    /// A new search for each match, in a short haystack.
    Restarts(&'q Literal),
    DictionaryRestarts(&'q Dictionary),
    Literal(LiteralSearch<'q, 'h, false>),
    Occurrences(Occurrences<'q, 'h>),
    Dictionary(dictionary::FindIter<'q, 'h>),
    Caseless(unicode::FindIter<'q, 'h>),
    Wildcards(wildcard::strategy::Matches<'q, 'h>),
    /// The patterns from an index on. Without overlaps, only the first that matches counts.
    Like {
        like: &'q wildcard::like::Like,
        index: usize,
        overlapping: bool,
    },
    Sites(approximate::FindIter<'q, 'h>),
    Ends(approximate::ByStart<'q, 'h>),
    Folded(layer::Matches<'q, 'h, Engine>),
}

impl<'q, 'h> FindIter<'q, 'h> {
    /// The matches that start from `from` on, which lies in the haystack. With `overlapping`, all of them.
    #[inline(always)]
    pub(super) fn new(engine: &'q Engine, haystack: &'h [u8], from: usize, overlapping: bool) -> Self {
        let restarts = !overlapping && haystack.len() - from <= SHORT_LEN;
        let source = match engine {
            Engine::Literal(literal) if restarts => Source::Restarts(literal),
            Engine::Dictionary(dictionary) if restarts => Source::DictionaryRestarts(dictionary),
            _ => Source::Unstarted { engine, overlapping },
        };
        FindIter { source, haystack, from, is_in_string: false }
    }

    /// Engines' iterators are large. Made here, they are written in place and never moved.
    #[inline(never)]
    fn start(&mut self) {
        let FindIter { source: Source::Unstarted { engine, overlapping }, haystack, from, .. } = *self else {
            return;
        };
        let rest = from..haystack.len();
        let reported = Reported::of(overlapping);
        let source = &mut self.source;
        match engine {
            Engine::Literal(literal) if !overlapping => {
                *source = Source::Literal(LiteralSearch::new(&literal.finder, haystack, from))
            }
            Engine::Literal(literal) | Engine::Word(literal) => {
                *source = Source::Occurrences(Occurrences::new(literal, haystack, from, overlapping))
            }
            Engine::Dictionary(dictionary) => {
                *source = Source::Dictionary(dictionary::FindIter::new(dictionary, haystack, rest, reported))
            }
            Engine::Caseless(caseless) => {
                *source = Source::Caseless(unicode::FindIter::new(caseless, haystack, from, reported))
            }
            Engine::Wildcards(wildcards) => {
                *source = Source::Wildcards(wildcards.matches(haystack, from, overlapping, Joints::default()))
            }
            Engine::Like(like) => {
                *source = Source::Like { like, index: if from == 0 { 0 } else { usize::MAX }, overlapping }
            }
            Engine::Folded(layer) => {
                *source = Source::Folded(layer::Matches::new(layer, haystack, from, overlapping))
            }
            Engine::Approximate(finder) if overlapping => {
                *source = Source::Ends(approximate::ByStart::new(finder, haystack, from, Joints::default()))
            }
            Engine::Approximate(finder) => {
                *source = Source::Sites(approximate::FindIter::new(finder, haystack, rest))
            }
        }
    }

    /// The latest point from which a search would still report `last`, the last match, as this one did.
    #[inline]
    pub(super) fn place_of(&self, last: Match) -> usize {
        match &self.source {
            Source::Sites(sites) => sites.place_of(last),
            Source::Folded(matches) => matches.place,
            _ => last.start(),
        }
    }

    /// The next match of a source that does not restart.
    fn next_otherwise(&mut self) -> Option<Match> {
        if let Source::Unstarted { .. } = self.source {
            self.start();
        }
        let found = match &mut self.source {
            Source::Unstarted { .. } | Source::Restarts(_) | Source::DictionaryRestarts(_) => return None,
            Source::Literal(search) => return search.next(),
            Source::Occurrences(matches) => return matches.next(),
            Source::Dictionary(matches) => return matches.next().map(Match::from),
            Source::Caseless(matches) => return matches.next().map(Match::from),
            Source::Wildcards(matches) => matches.next()?,
            Source::Like { like, index, overlapping } => {
                let found = like.find_from(self.haystack, core::mem::replace(index, usize::MAX))?;
                if *overlapping {
                    *index = found.pattern() + 1;
                }
                found
            }
            Source::Sites(matches) => matches.next()?,
            Source::Ends(matches) => matches.next()?,
            Source::Folded(matches) => matches.next()?,
        };
        Some(found.marked(self.is_in_string))
    }
}

impl Iterator for FindIter<'_, '_> {
    type Item = Match;

    #[inline(always)]
    fn next(&mut self) -> Option<Match> {
        let restarted = match &mut self.source {
            Source::Restarts(literal) => literal.occurrence_from(self.haystack, self.from)?,
            Source::DictionaryRestarts(dictionary) => dictionary.find_from(self.haystack, self.from)?.into(),
            Source::Literal(search) => return search.next(),
            Source::Dictionary(matches) => {
                return matches.next_in_batch().map(Match::from).or_else(|| self.next_otherwise());
            }
            _ => return self.next_otherwise(),
        };
        self.from = restarted.end();
        Some(restarted)
    }

    fn count(mut self) -> usize {
        self.start();
        let quick_count = match &mut self.source {
            Source::Literal(search) => Some(search.count()),
            Source::Occurrences(matches) => matches.quick_count(),
            _ => None,
        };
        quick_count.unwrap_or_else(|| core::iter::from_fn(|| self.next()).count())
    }
}

impl FusedIterator for FindIter<'_, '_> {}
