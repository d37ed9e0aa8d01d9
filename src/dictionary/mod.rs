//! Search for many patterns in one pass.
//!
//! The basic question is that of Ferragina's "A simple parallel dictionary matching algorithm": which is
//! the longest pattern that starts at each position? [`Dictionary::longest_iter`] answers it in time
//! linear in the text, whatever the patterns are, and the other searches build on the answer.
//!
//! ```
//! use packmatch::dictionary::Dictionary;
//!
//! let dictionary = Dictionary::new(["he", "hers", "she"])?;
//! let spans = |matches: packmatch::dictionary::FindIter| matches.map(|m| m.range()).collect::<Vec<_>>();
//! assert_eq!(spans(dictionary.find_iter(b"ushers")), [1..4]);
//! assert_eq!(spans(dictionary.longest_iter(b"ushers")), [1..4, 2..6]);
//! assert_eq!(spans(dictionary.find_overlapping_iter(b"ushers")), [1..4, 2..6, 2..4]);
//! # Ok::<(), packmatch::dictionary::Error>(())
//! ```

mod automaton;
mod builder;
mod candidates;
mod choice;
#[cfg(test)]
mod complexity;
mod filter;
mod first;
mod index;
mod iter;
pub(crate) mod literal;
#[cfg(feature = "parallel")]
mod parallel;
mod patterns;
mod reader;
mod replace;
mod scanner;
mod strategy;
mod tables;

use alloc::sync::Arc;
use core::fmt;
use core::ops::{Range, Sub};

pub use builder::DictionaryBuilder;
pub(crate) use filter::frequencies::Frequencies;
pub use iter::FindIter;
pub(crate) use iter::Walk;
pub use reader::ReadIter;
pub(crate) use scanner::Reported;

use crate::engine::list::{self, PatternList};
use crate::engine::{self, Config};
pub use crate::engine::{Error, MatchKind};
use crate::memmem::Finder;
use crate::text::words::WordRule;

/// A set of patterns, prepared for search. Among equal patterns, only the first is ever reported.
#[derive(Clone)]
pub struct Dictionary {
    len: usize,
    longest_len: usize,
    pub(crate) kind: MatchKind,
    method: Finders,
}

#[derive(Clone)]
enum Finders {
    None,
    One(Finder<'static>),
    Many(Arc<tables::Tables>),
}

/// An occurrence of a pattern. Offsets are `u64` in a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Match<Offset = usize> {
    pattern: usize,
    start: Offset,
    end: Offset,
}

impl Match {
    #[inline(always)]
    fn new(pattern: usize, start: usize, len: usize) -> Match {
        Match { pattern, start, end: start + len }
    }
}

impl<Offset: Copy> Match<Offset> {
    pub(crate) fn from_span(pattern: usize, Range { start, end }: Range<Offset>) -> Self {
        Match { pattern, start, end }
    }

    /// The pattern's index among those given.
    pub fn pattern(&self) -> usize {
        self.pattern
    }

    /// The offset of the first byte.
    pub fn start(&self) -> Offset {
        self.start
    }

    /// The offset after the last byte.
    pub fn end(&self) -> Offset {
        self.end
    }

    /// `start()..end()`.
    pub fn range(&self) -> Range<Offset> {
        self.start..self.end
    }
}

impl<Offset: Copy + PartialEq + Sub<Output = Offset>> Match<Offset> {
    /// The number of bytes.
    pub fn len(&self) -> Offset {
        self.end - self.start
    }

    /// Whether it has no bytes.
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }
}

/// An exact match has the distance 0.
impl<Offset: Copy> From<Match<Offset>> for engine::Match<Offset> {
    #[inline(always)]
    fn from(found: Match<Offset>) -> Self {
        engine::Match::new(found.pattern(), found.range(), 0)
    }
}

impl Dictionary {
    /// The most patterns that a dictionary takes.
    pub const MAX_PATTERNS: usize = list::MAX_PATTERNS;
    /// The most bytes that all patterns may have together: 512 MiB.
    pub const MAX_TOTAL_LEN: usize = list::MAX_TOTAL_LEN;

    /// Prepares `patterns`, in space linear in their length. With none, nothing matches.
    ///
    /// # Errors
    ///
    /// If a pattern is empty, a limit is exceeded, or memory cannot be reserved.
    pub fn new<P: AsRef<[u8]>>(patterns: impl IntoIterator<Item = P>) -> Result<Dictionary, Error> {
        DictionaryBuilder::new().build(patterns)
    }

    /// A builder with the default options.
    pub fn builder() -> DictionaryBuilder {
        DictionaryBuilder::new()
    }

    pub(crate) fn build(mut given: PatternList, config: &Config) -> Result<Dictionary, Error> {
        let Config { exact, kind, whole_words, .. } = *config;
        if exact.fold {
            given.bytes_mut().make_ascii_lowercase();
        }
        let len = given.len();
        let longest_len = given.iter().map(<[u8]>::len).max().unwrap_or(0);
        let method = match len {
            0 => Finders::None,
            1 if !whole_words => Finders::One(exact.finder(given.into_bytes())),
            _ => Finders::Many(Arc::new(tables::Tables::new(given, exact, kind, config.words())?)),
        };
        Ok(Dictionary { len, longest_len, kind, method })
    }

    /// About the cycles that its filter takes for each byte of text. A single pattern has none.
    pub(crate) fn filter_cost(&self) -> f64 {
        match &self.method {
            Finders::Many(tables) => tables.filter.cost.into(),
            _ => 0.0,
        }
    }

    /// The number of patterns given, duplicates included.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no patterns.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The length of the longest pattern, or 0.
    pub fn longest_len(&self) -> usize {
        self.longest_len
    }

    /// The bytes of heap memory in use.
    pub fn memory_usage(&self) -> usize {
        match &self.method {
            Finders::None => 0,
            Finders::One(finder) => finder.needle().len(),
            Finders::Many(tables) => tables.memory_usage(),
        }
    }

    /// The bytes of all distinct patterns.
    pub(crate) fn total_len(&self) -> usize {
        if let Finders::Many(tables) = &self.method { tables.patterns.total_len() } else { self.longest_len }
    }

    /// The indices of the later patterns that equal the one at `index`, and so are never reported.
    pub(crate) fn duplicates_of(&self, index: usize) -> impl Iterator<Item = usize> {
        let tables = if let Finders::Many(tables) = &self.method { Some(tables) } else { None };
        tables.into_iter().flat_map(move |tables| tables.patterns.duplicates_of(index))
    }

    /// Whether more text could give a match at one of `starts`, if `text` has one at the last of them. In doubt, it
    /// says so.
    pub(crate) fn may_outgrow(&self, text: &[u8], starts: Range<usize>) -> bool {
        let Finders::Many(tables) = &self.method else { return false };
        let mut work = 0;
        starts.into_iter().any(|start| {
            // The budget keeps a long pattern from being compared at each of its positions.
            work > 64 * self.longest_len || tables.patterns.any_extends(&text[start..], &mut work)
        })
    }

    /// Whether any pattern occurs. It allocates nothing on ordinary text.
    #[inline]
    pub fn is_match(&self, haystack: &[u8]) -> bool {
        self.find(haystack).is_some()
    }

    /// The first match of [`find_iter`](Self::find_iter). It allocates nothing on ordinary text, and takes time
    /// in proportion to the distance to the match and the longest pattern's length.
    #[inline]
    pub fn find(&self, haystack: &[u8]) -> Option<Match> {
        self.find_from(haystack, 0)
    }

    /// The first match that starts at `from` or later. The bytes before it spare the filter a padded copy.
    #[inline(always)]
    pub(crate) fn find_from(&self, haystack: &[u8], from: usize) -> Option<Match> {
        match &self.method {
            Finders::None => None,
            Finders::One(finder) => {
                Some(Match::new(0, from + finder.find(&haystack[from..])?, self.longest_len))
            }
            Finders::Many(tables) => {
                let hit = first::find(tables, haystack, from);
                hit.is_match().then(|| tables.to_match(hit))
            }
        }
    }

    /// Non-overlapping matches, each the leftmost after the one before, as the [`MatchKind`] chooses it.
    pub fn find_iter<'d, 'h>(&'d self, haystack: &'h [u8]) -> FindIter<'d, 'h> {
        FindIter::new(self, haystack, 0..haystack.len(), Reported::NonOverlapping)
    }

    /// The number of matches of [`find_iter`](Self::find_iter).
    pub fn count(&self, haystack: &[u8]) -> usize {
        self.find_iter(haystack).count()
    }

    /// For each position at which a pattern starts, in rising order, the longest one.
    pub fn longest_iter<'d, 'h>(&'d self, haystack: &'h [u8]) -> FindIter<'d, 'h> {
        FindIter::new(self, haystack, 0..haystack.len(), Reported::Longest)
    }

    /// All matches, by rising start and then by falling length.
    pub fn find_overlapping_iter<'d, 'h>(&'d self, haystack: &'h [u8]) -> FindIter<'d, 'h> {
        FindIter::new(self, haystack, 0..haystack.len(), Reported::All)
    }

    /// The rule that a match must pass, if only whole words count.
    #[inline]
    pub(crate) fn words(&self) -> Option<&WordRule> {
        if let Finders::Many(tables) = &self.method { tables.choice.words.as_ref() } else { None }
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dictionary")
            .field("len", &self.len())
            .field("longest_len", &self.longest_len)
            .finish_non_exhaustive()
    }
}
