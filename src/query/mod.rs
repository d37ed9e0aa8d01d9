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

mod best;
mod builder;
mod by_start;
mod error;
mod found;
mod iter;
mod literal;
mod occurring;
mod reader;
mod replace;
mod stream;
mod strings;
mod window;

use alloc::boxed::Box;
use core::cmp::Reverse;
use core::ops::Range;

pub use builder::{QueryBuilder, Syntax};
pub use error::Error;
pub use iter::FindIter;
pub use reader::ReadIter;
pub use replace::Replacing;
pub use stream::Stream;
pub use window::Window;

use crate::approximate;
pub use crate::approximate::{Alignment, Best, Distance, Match};
use crate::dictionary::Dictionary;
pub use crate::dictionary::MatchKind;
use crate::memmem::Finder;
use crate::text::utf8::char_around;
use crate::text::window::Context;
use crate::text::words;
use crate::unicode::Caseless;
use crate::wildcard::{Pattern, Set};
use strings::ForStrings;

/// Patterns and their options, prepared for search. [`QueryBuilder`] has the options.
#[derive(Clone, Debug)]
pub struct Query {
    engine: Engine,
    len: usize,
    longest_len: Option<usize>,
    context: Context,
    kind: MatchKind,
    whole_words: bool,
    word_rule: words::WordRule,
    /// Whether the engine's matches may cross a line's end, and must not.
    cuts_lines: bool,
    /// Whether the engine's matches may split a character, and must not.
    keeps_characters_whole: bool,
    /// `None` if this query serves strings too.
    for_strings: Option<Box<ForStrings>>,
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

/// A set's only pattern, if that is faster by itself. One that counts characters needs the set's atoms.
fn lone_pattern(set: &Set) -> Option<&Pattern> {
    set.patterns().first().filter(|_| set.patterns().len() == 1 && !set.counts_characters())
}

impl Query {
    /// Prepares literals, with no options. With none, nothing matches.
    ///
    /// ```
    /// let query = packmatch::query::Query::new(["apple", "maple"])?;
    /// assert_eq!(query.find(b"a maple").map(|found| found.pattern()), Some(1));
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a pattern is empty, or a limit is passed.
    pub fn new<P: AsRef<[u8]>>(patterns: impl IntoIterator<Item = P>) -> Result<Query, Error> {
        QueryBuilder::new().build(patterns)
    }

    /// A builder with the default options.
    ///
    /// ```
    /// let query = packmatch::query::Query::builder().ignore_case(true).build(["apple"])?;
    /// assert!(query.is_match(b"APPLE"));
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    pub fn builder() -> QueryBuilder {
        QueryBuilder::new()
    }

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

    /// About the bytes of heap memory in use.
    pub fn memory_usage(&self) -> usize {
        let of_engine = match &self.engine {
            Engine::Literal(finder) | Engine::Word(finder) => finder.needle().len(),
            Engine::Dictionary(dictionary) => dictionary.memory_usage(),
            Engine::Caseless(caseless) => size_of::<Caseless>() + caseless.memory_usage(),
            Engine::Wildcards(set) => size_of::<Set>() + set.memory_usage(),
            Engine::Approximate(finder) => size_of::<approximate::Finder>() + finder.memory_usage(),
        };
        of_engine + self.for_strings.as_deref().map_or(0, ForStrings::memory_usage)
    }

    /// Whether any pattern occurs.
    ///
    /// ```
    /// let query = packmatch::query::Query::new(["error", "panic"])?;
    /// assert!(query.is_match(b"thread panicked"));
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    #[inline]
    pub fn is_match(&self, haystack: &[u8]) -> bool {
        match &self.engine {
            Engine::Literal(finder) => finder.find(haystack).is_some(),
            Engine::Dictionary(dictionary) => dictionary.is_match(haystack),
            Engine::Approximate(finder) => finder.is_match(haystack),
            _ => self.find_otherwise(haystack).is_some(),
        }
    }

    /// The first match of [`find_iter`](Self::find_iter).
    ///
    /// ```
    /// let query = packmatch::query::Query::new(["sam", "samwise"])?;
    /// let found = query.find(b"and samwise").unwrap();
    /// assert_eq!((found.pattern(), found.range()), (1, 4..11));
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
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
            Engine::Wildcards(set) if !self.filters_matches() => match lone_pattern(set) {
                Some(pattern) => pattern.find(haystack).map(|span| Match::of_len(span.start, span.len())),
                None => set.iter(haystack, false, self.kind).next().map(Match::from),
            },
            _ => self.find_iter(haystack).next(),
        }
    }

    /// Whether the options rule out some matches that a set of wildcards or a single literal would report.
    fn filters_matches(&self) -> bool {
        self.whole_words || self.cuts_lines || self.keeps_characters_whole
    }

    /// The first match that lies inside `range`, as far as the haystack goes. Offsets count from the haystack's
    /// start, and the edges of words see all of it.
    ///
    /// ```
    /// let query = packmatch::query::Query::builder().whole_words(true).build(["an"])?;
    /// assert_eq!(query.find_in(b"plan an end", 2..11).map(|found| found.range()), Some(5..7));
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    #[inline]
    pub fn find_in(&self, haystack: &[u8], range: Range<usize>) -> Option<Match> {
        let mut from = range.start;
        let mut end = range.end.min(haystack.len());
        if matches!(&self.engine, Engine::Wildcards(set) if set.counts_characters()) {
            from = char_around(haystack, from).end;
            end = char_around(haystack, end).start;
        }
        let inside = haystack.get(from..end)?;
        if let Engine::Approximate(finder) = &self.engine {
            return approximate::FindIter::new(finder, haystack, from..end).next();
        }
        if !self.filters_matches() {
            return self.find(inside).map(|found| found.moved(from));
        }
        let text = &haystack[..haystack.len().min(end + words::LOOK_AHEAD)];
        let first = FindIter::new(self, text, from, false).next()?;
        if first.end() <= end {
            return Some(first);
        }
        let fitting = FindIter::new(self, text, first.start(), true).filter(|found| found.end() <= end);
        let shorter_choices =
            self.wildcards().iter().enumerate().filter(|_| self.cuts_lines).filter_map(|(index, pattern)| {
                Some(Match::new(index, pattern.choice_within(text, first.start()..end)?, 0))
            });
        let by_index = self.kind == MatchKind::LeftmostFirst;
        fitting.chain(shorter_choices).min_by_key(|found| {
            (found.start(), if by_index { found.pattern() } else { 0 }, Reverse(found.end()), found.pattern())
        })
    }

    /// The patterns, if they are wildcards or signatures.
    fn wildcards(&self) -> &[Pattern] {
        if let Engine::Wildcards(set) = &self.engine { set.patterns() } else { &[] }
    }

    /// The match that starts at 0, as the [`MatchKind`] chooses it. With a distance, it is the best of those that
    /// start there. If matches have a [bound](Self::longest_len), its time does not grow with the haystack.
    ///
    /// ```
    /// let methods = packmatch::query::Query::new(["GET ", "PUT "])?;
    /// assert_eq!(methods.find_prefix(b"PUT /index").map(|found| found.pattern()), Some(1));
    /// assert_eq!(methods.find_prefix(b"INPUT /index"), None);
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    pub fn find_prefix(&self, haystack: &[u8]) -> Option<Match> {
        let needed_len = self.look_ahead().map_or(usize::MAX, |after| after + 1);
        let start = &haystack[..haystack.len().min(needed_len)];
        match &self.engine {
            Engine::Approximate(finder) => finder.find_prefix(start),
            _ => self.find(start).filter(|found| found.start() == 0),
        }
    }

    /// Matches without overlaps, each the leftmost after the one before, as the [`MatchKind`] chooses it. With a
    /// distance, there is one [for each site](approximate::Finder::find_iter).
    ///
    /// ```
    /// let query = packmatch::query::Query::new(["he", "she"])?;
    /// assert!(query.find_iter(b"she and he").map(|found| found.range()).eq([0..3, 8..10]));
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    #[inline(always)]
    pub fn find_iter<'q, 'h>(&'q self, haystack: &'h [u8]) -> FindIter<'q, 'h> {
        FindIter::new(self, haystack, 0, false)
    }

    /// All matches, by rising start and then by falling length. Of equal literals, only the first is reported.
    /// With a distance, there is one for each end and pattern.
    ///
    /// ```
    /// let query = packmatch::query::Query::new(["he", "she"])?;
    /// assert!(query.find_overlapping_iter(b"she")?.map(|found| found.range()).eq([0..3, 1..3]));
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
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
    ///
    /// ```
    /// assert_eq!(packmatch::query::Query::new(["aa"])?.count(b"aaaaa"), 2);
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    #[inline]
    pub fn count(&self, haystack: &[u8]) -> usize {
        match &self.engine {
            Engine::Literal(finder) => literal::LiteralSearch::<false>::new(finder, haystack).count(),
            _ => self.find_iter(haystack).count(),
        }
    }

    /// The match of a pattern that can match all of `haystack`.
    ///
    /// ```
    /// use packmatch::query::{Query, Syntax};
    ///
    /// let names = Query::builder().syntax(Syntax::Wildcard).build(["*.rs", "*.md"])?;
    /// assert_eq!(names.find_whole(b"README.md").map(|found| found.pattern()), Some(1));
    /// assert_eq!(names.find_whole(b"lib.rs.orig"), None);
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    pub fn find_whole(&self, haystack: &[u8]) -> Option<Match> {
        if let Engine::Approximate(finder) = &self.engine {
            return finder.whole_matches(haystack).into_iter().min_by_key(Match::distance);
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
}
