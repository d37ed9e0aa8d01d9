//! Searches a `&str`, in which no match splits a character, and errors and `?` count characters.

use std::sync::OnceLock;

use super::{Engine, FindIter, Match, Query, QueryBuilder};
use crate::engine::list::PatternList;

/// Up to this length, it pays to check whether a text is ASCII, in which a wildcard's bytes are characters.
const SHORT_LEN: usize = 256;

/// The twin of a query that counts bytes. It is built when a string is first searched.
pub(super) struct ForStrings {
    /// The builder and the patterns of the twin, unless it only drops the matches that split characters.
    recipe: Option<(QueryBuilder, PatternList)>,
    query: OnceLock<Query>,
}

impl ForStrings {
    pub(super) fn new(recipe: Option<(QueryBuilder, PatternList)>) -> ForStrings {
        ForStrings { recipe, query: OnceLock::new() }
    }

    pub(super) fn memory_usage(&self) -> usize {
        let of_patterns = self.recipe.as_ref().map_or(0, |(_, patterns)| patterns.memory_usage());
        size_of::<ForStrings>() + of_patterns + self.query.get().map_or(0, Query::memory_usage)
    }

    #[cold]
    fn build(&self, for_bytes: &Query) -> Query {
        let rebuilt =
            self.recipe.as_ref().and_then(|(builder, patterns)| builder.build_list(patterns.clone()).ok());
        rebuilt.unwrap_or_else(|| Query {
            engine: for_bytes.engine.clone().keeping_characters_whole(),
            for_strings: None,
            ..*for_bytes
        })
    }
}

impl Query {
    /// The query that searches `text` by characters.
    #[inline]
    fn for_string(&self, text: &str) -> &Query {
        let is_like_bytes =
            text.len() <= SHORT_LEN && matches!(self.engine, Engine::Wildcards(_)) && text.is_ascii();
        if is_like_bytes { self } else { self.by_characters() }
    }

    /// The query that searches any string.
    #[inline]
    pub(super) fn by_characters(&self) -> &Query {
        let Some(for_strings) = &self.for_strings else { return self };
        for_strings.query.get_or_init(|| for_strings.build(self))
    }

    /// The first match of [`find_iter_str`](Self::find_iter_str).
    ///
    /// ```
    /// use packmatch::query::{Query, Syntax};
    ///
    /// let query = Query::builder().syntax(Syntax::Wildcard).build(["M?ller"])?;
    /// let text = "Frau Müller";
    /// assert_eq!(query.find_str(text).map(|found| &text[found.range()]), Some("Müller"));
    /// assert_eq!(query.find(text.as_bytes()), None); // in bytes, ü has two
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    #[inline]
    pub fn find_str(&self, text: &str) -> Option<Match> {
        let query = self.for_string(text);
        query.find(text.as_bytes()).map(|found| found.marked(!core::ptr::eq(query, self)))
    }

    /// Like [`find_iter`](Self::find_iter), as if the query [counted characters](QueryBuilder::count_characters).
    /// Every range can slice `text`. A query that counts bytes prepares its patterns again for its first string, which
    /// takes as long as building it did. One from [`text_builder`](Self::text_builder) need not.
    ///
    /// A signature's `??` stays a byte, and its matches that would split a character are left out. So it is with a
    /// distance, if the builder would refuse to count characters for these patterns.
    ///
    /// ```
    /// use packmatch::query::{Distance, Query};
    ///
    /// let query = Query::builder().distance(Distance::Edits(1)).build(["Muller"])?;
    /// let text = "Müller, Miler and Mullers";
    /// assert!(query.find_iter_str(text).map(|found| &text[found.range()]).eq(["Müller", "Muller"]));
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    #[inline(always)]
    pub fn find_iter_str<'q, 'h>(&'q self, text: &'h str) -> FindIter<'q, 'h> {
        let query = self.for_string(text);
        let mut matches = query.find_iter(text.as_bytes());
        matches.is_in_string = !core::ptr::eq(query, self);
        matches
    }

    /// Whether [`find_str`](Self::find_str) has a match.
    #[inline]
    pub fn is_match_str(&self, text: &str) -> bool {
        self.find_str(text).is_some()
    }

    /// The number of matches of [`find_iter_str`](Self::find_iter_str).
    #[inline]
    pub fn count_str(&self, text: &str) -> usize {
        self.for_string(text).count(text.as_bytes())
    }
}
