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
mod engine;
mod error;
mod folding;
mod iter;
mod occurring;
mod reader;
mod replace;
mod replacer;
pub(crate) mod rows;
mod stream;
mod strings;
pub(crate) mod ties;
pub(crate) mod window;

use alloc::sync::Arc;
use core::fmt;
use core::ops::Range;

pub use builder::{QueryBuilder, Syntax};
pub use error::Error;
pub use iter::FindIter;
pub use reader::ReadIter;
pub use replace::Replacing;
pub use replacer::Replacer;
pub use rows::{FindInRows, MatchingRows};
pub use stream::Stream;
pub use window::Window;

pub use crate::approximate::Alignment;
use crate::dictionary::literal::LiteralSearch;
pub use crate::engine::{Best, Distance, Match, MatchKind};
use crate::engine::{Profile, Strategy};
use engine::Engine;
use strings::ForStrings;

/// Patterns and their options, prepared for search. [`QueryBuilder`] has the options. Clones share their tables.
#[derive(Clone)]
pub struct Query {
    engine: Engine,
    len: usize,
    profile: Profile,
    /// `None` if this query serves strings too.
    for_strings: Option<Arc<ForStrings>>,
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

    /// A builder for text in UTF-8, which [counts characters](QueryBuilder::count_characters). Its queries find the same
    /// matches in strings, slices, streams and readers.
    ///
    /// ```
    /// use packmatch::query::{Distance, Query};
    ///
    /// let query = Query::text_builder().distance(Distance::Edits(1)).build(["Muller"])?;
    /// assert!(query.is_match_str("Müller") && query.is_match("Müller".as_bytes()));
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    pub fn text_builder() -> QueryBuilder {
        let mut builder = QueryBuilder::new();
        builder.count_characters(true);
        builder
    }

    /// The number of patterns given, duplicates included.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no patterns.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The most bytes that a match can have, unless a pattern has `+`, `*` or an open jump, or is one of `LIKE`.
    #[inline]
    pub fn longest_len(&self) -> Option<usize> {
        self.profile.longest_len
    }

    /// About the bytes of heap memory in use.
    pub fn memory_usage(&self) -> usize {
        self.engine.heap_len() + self.for_strings.as_deref().map_or(0, ForStrings::memory_usage)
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
            Engine::Literal(literal) => literal.finder.find(haystack).is_some(),
            Engine::Dictionary(dictionary) => dictionary.is_match(haystack),
            Engine::Approximate(finder) => finder.is_match(haystack),
            Engine::Like(like) => like.find_from(haystack, 0).is_some(),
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
            Engine::Literal(literal) => literal.occurrence_from(haystack, 0),
            _ => self.find_otherwise(haystack),
        }
    }

    /// [`find`](Self::find) for all engines but `Literal`, whose search is inlined in the caller.
    fn find_otherwise(&self, haystack: &[u8]) -> Option<Match> {
        match &self.engine {
            Engine::Dictionary(dictionary) => dictionary.find(haystack).map(Match::from),
            Engine::Caseless(caseless) => caseless.find(haystack).map(Match::from),
            _ => self.engine.find_in(haystack, 0..haystack.len()),
        }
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
        let span = range.start..range.end.min(haystack.len());
        haystack.get(span.clone())?;
        self.engine.find_in(haystack, span)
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
        let haystack = &haystack[..haystack.len().min(needed_len)];
        if let Engine::Folded(layer) = &self.engine
            && let Engine::Approximate(finder) = &layer.inner
        {
            let folded = layer.fold(haystack, 0..haystack.len());
            let found = finder.find_at_start(folded.bytes(haystack), folded.joints())?;
            return Some(folded.original_match(found)).filter(|found| found.start() == 0);
        }
        self.engine.find_prefix(haystack)
    }

    /// Matches without overlaps, each the leftmost after the one before, as the [`MatchKind`] chooses it. With a
    /// distance, there is one [for each site](crate::approximate::Finder::find_iter).
    ///
    /// ```
    /// let query = packmatch::query::Query::new(["he", "she"])?;
    /// assert!(query.find_iter(b"she and he").map(|found| found.range()).eq([0..3, 8..10]));
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    #[inline(always)]
    pub fn find_iter<'q, 'h>(&'q self, haystack: &'h [u8]) -> FindIter<'q, 'h> {
        FindIter::new(&self.engine, haystack, 0, false)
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
        self.check_overlap().map(|()| FindIter::new(&self.engine, haystack, 0, true))
    }

    fn check_overlap(&self) -> Result<(), Error> {
        let Engine::Wildcards(wildcards) = self.engine.innermost() else { return Ok(()) };
        wildcards.set.check_overlap().map_err(Error::Wildcards)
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
            Engine::Literal(literal) => LiteralSearch::<false>::new(&literal.finder, haystack, 0).count(),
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
    #[inline]
    pub fn find_whole(&self, haystack: &[u8]) -> Option<Match> {
        if self.longest_len().is_some_and(|len| len < haystack.len()) {
            return None;
        }
        match &self.engine {
            Engine::Like(like) => like.find_from(haystack, 0),
            Engine::Wildcards(wildcards) => match wildcards.lone_whole() {
                Some(pattern) => pattern.matches_whole(haystack).then(|| Match::of_len(0, haystack.len())),
                None => self.best_whole(haystack),
            },
            _ => self.best_whole(haystack),
        }
    }

    fn best_whole(&self, haystack: &[u8]) -> Option<Match> {
        let mut best: Option<Match> = None;
        self.engine.whole_matches(haystack, &mut |found| {
            if best.is_none_or(|best| found.distance() < best.distance()) {
                best = Some(found);
            }
            found.distance() > 0
        });
        best
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("len", &self.len)
            .field("longest_len", &self.longest_len())
            .finish_non_exhaustive()
    }
}
