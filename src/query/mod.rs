//! One front type for any patterns and options. It picks the engine that suits them.
//!
//! ```
//! use packmatch::query::QueryBuilder;
//!
//! let query = QueryBuilder::new().ignore_case(true).whole_words(true).build(["café", "tea"])?;
//! let found: Vec<_> = query.find_iter("teapot, CAFÉ".as_bytes()).map(|m| (m.pattern(), m.range())).collect();
//! assert_eq!(found, [(0, 8..13)]);
//! # Ok::<(), packmatch::query::Error>(())
//! ```

mod builder;
mod by_start;
mod error;
mod found;
mod iter;
mod stream;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

pub use builder::{QueryBuilder, Syntax};
pub use error::Error;
pub use iter::FindIter;
pub use stream::{ReadIter, Window};

use crate::approximate;
pub use crate::approximate::{Distance, Match};
pub use crate::dictionary::MatchKind;
use crate::dictionary::{self, Dictionary};
use crate::memmem::Finder;
use crate::text::replace::replace_in_slice;
use crate::text::utf8::CHAR_LEN;
use crate::text::words;
use crate::unicode::Caseless;
use crate::wildcard::Set;

/// Patterns and their options, prepared for search. [`QueryBuilder`] makes one.
#[derive(Clone, Debug)]
pub struct Query {
    engine: Engine,
    len: usize,
    longest_len: Option<usize>,
    kind: MatchKind,
    whole_words: bool,
    /// Whether the engine's matches may cross a line's end, and must not.
    cuts_lines: bool,
}

#[derive(Clone, Debug)]
#[repr(u8)]
enum Engine {
    Literal(Finder<'static>),
    /// One literal as a whole word.
    Word(Finder<'static>),
    Dictionary(Dictionary),
    Caseless(Box<Caseless>),
    Wildcards(Box<Set>),
    Approximate(Box<approximate::Finder>),
}

impl Query {
    /// The number of patterns given, duplicates included.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no patterns.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The most bytes that a match can have, unless a pattern has `+`, `*` or an open jump.
    pub fn longest_len(&self) -> Option<usize> {
        self.longest_len
    }

    /// Whether any pattern occurs.
    #[inline]
    pub fn is_match(&self, haystack: &[u8]) -> bool {
        match &self.engine {
            Engine::Literal(finder) => finder.find(haystack).is_some(),
            Engine::Dictionary(dictionary) => dictionary.is_match(haystack),
            _ => self.find_otherwise(haystack).is_some(),
        }
    }

    /// The first match of [`find_iter`](Self::find_iter).
    #[inline]
    pub fn find(&self, haystack: &[u8]) -> Option<Match> {
        match &self.engine {
            Engine::Literal(finder) => {
                finder.find(haystack).map(|start| Match::of_len(start, finder.needle().len()))
            }
            _ => self.find_otherwise(haystack),
        }
    }

    /// [`find`](Self::find) for all engines but `Literal`, whose search is inlined in the caller.
    fn find_otherwise(&self, haystack: &[u8]) -> Option<Match> {
        match &self.engine {
            Engine::Dictionary(dictionary) => dictionary.find(haystack).map(Match::from),
            Engine::Caseless(caseless) => caseless.find(haystack).map(Match::from),
            Engine::Wildcards(set) if !self.whole_words && !self.cuts_lines => match set.patterns() {
                [pattern] => pattern.find(haystack).map(|span| Match::of_len(span.start, span.len())),
                _ => set.iter(haystack, false, self.kind).next().map(Match::from),
            },
            _ => self.find_iter(haystack).next(),
        }
    }

    /// The first match that lies inside `range`, as far as the haystack goes. Offsets count from the haystack's
    /// start, and the edges of words see all of it.
    #[inline]
    pub fn find_in(&self, haystack: &[u8], range: Range<usize>) -> Option<Match> {
        let from = range.start;
        let end = range.end.min(haystack.len());
        let inside = haystack.get(from..end)?;
        if let Engine::Approximate(finder) = &self.engine {
            return approximate::FindIter::new(finder, haystack, from..end).next();
        }
        if !self.whole_words && !self.cuts_lines {
            return self.find(inside).map(|found| found.moved(from));
        }
        let text = &haystack[..haystack.len().min(end + CHAR_LEN)];
        let first = FindIter::new(self, text, from, false).next()?;
        if first.end() <= end {
            return Some(first);
        }
        let fitting = FindIter::new(self, text, first.start(), true).filter(|found| found.end() <= end);
        let by_index = self.kind == MatchKind::LeftmostFirst;
        fitting.min_by_key(|found| (found.start(), if by_index { found.pattern() } else { 0 }))
    }

    /// Matches without overlaps, each the leftmost after the one before, as the [`MatchKind`] chooses it. With a
    /// distance, there is one [for each site](approximate::Finder::find_iter).
    #[inline(always)]
    pub fn find_iter<'q, 'h>(&'q self, haystack: &'h [u8]) -> FindIter<'q, 'h> {
        FindIter::new(self, haystack, 0, false)
    }

    /// All matches, by rising start and then by falling length. Of equal literals, only the first is reported.
    /// With a distance, there is one for each end and pattern.
    ///
    /// # Errors
    ///
    /// If a pattern has `+` or `*`.
    pub fn find_overlapping_iter<'q, 'h>(&'q self, haystack: &'h [u8]) -> Result<FindIter<'q, 'h>, Error> {
        self.check_overlap().map(|()| FindIter::new(self, haystack, 0, true))
    }

    /// Whether a `?` of a pattern that must stay within lines has matched the CR of a line's end.
    fn takes_line_end(&self, haystack: &[u8], found: Match) -> bool {
        let Engine::Wildcards(set) = &self.engine else { return false };
        self.cuts_lines
            && !found.range().is_empty()
            && words::ends_with_line_end(haystack, found.end())
            && set.patterns()[found.pattern()].ends_with_hole()
    }

    fn check_overlap(&self) -> Result<(), Error> {
        let Engine::Wildcards(set) = &self.engine else { return Ok(()) };
        set.check_overlap().map_err(Error::Wildcards)
    }

    /// The number of matches of [`find_iter`](Self::find_iter).
    #[inline]
    pub fn count(&self, haystack: &[u8]) -> usize {
        match &self.engine {
            Engine::Literal(finder) => finder.find_iter(haystack).count(),
            _ => self.find_iter(haystack).count(),
        }
    }

    /// The match of a pattern that can match all of `haystack`.
    pub fn find_whole(&self, haystack: &[u8]) -> Option<Match> {
        if let Engine::Approximate(finder) = &self.engine {
            return finder.find_whole(haystack);
        }
        if let Engine::Wildcards(set) = &self.engine {
            let matching =
                set.patterns().iter().enumerate().filter(|(_, pattern)| pattern.matches_whole(haystack));
            let mut matches = matching.map(|(index, _)| Match::new(index, 0..haystack.len(), 0));
            let found = matches.find(|&found| !self.takes_line_end(haystack, found))?;
            let crosses_lines = self.cuts_lines && haystack.contains(&b'\n');
            return (!crosses_lines).then_some(found);
        }
        let first =
            self.longest_len.filter(|&len| haystack.len() <= len).and_then(|_| self.find(haystack))?;
        let longest = match self.kind {
            MatchKind::LeftmostLongest => first,
            MatchKind::LeftmostFirst => FindIter::new(self, haystack, 0, true).next()?,
        };
        Some(longest).filter(|found| found.range() == (0..haystack.len()))
    }

    /// A copy of `haystack` in which each match of [`find_iter`](Self::find_iter) has become the replacement at
    /// its pattern's index.
    ///
    /// # Errors
    ///
    /// If there is not one replacement for each pattern, or memory cannot be reserved.
    pub fn replace_all(&self, haystack: &[u8], replacements: &[impl AsRef<[u8]>]) -> Result<Vec<u8>, Error> {
        dictionary::check_count(self.len, replacements.len())?;
        let spans =
            self.find_iter(haystack).map(|found| (found.range(), replacements[found.pattern()].as_ref()));
        Ok(replace_in_slice(haystack, spans).map_err(dictionary::Error::from)?)
    }
}
