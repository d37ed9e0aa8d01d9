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
mod filter;
mod grams;
mod iter;
#[cfg(feature = "parallel")]
mod parallel;
mod reader;
mod scanner;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

pub use builder::{DictionaryBuilder, Error};
pub use iter::FindIter;
use iter::Kind;
pub use reader::ReadIter;

use crate::memmem::Finder;

/// A set of patterns, prepared for search. Among equal patterns, only the first is ever reported.
#[derive(Clone)]
pub struct Dictionary {
    lens: Vec<u32>,
    longest_len: usize,
    method: Method,
}

#[derive(Clone)]
enum Method {
    None,
    One(Finder<'static>),
    Many(Box<scanner::Engine>),
}

/// An occurrence of a pattern. Offsets are `u64` in a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Match<Offset = usize> {
    pattern: usize,
    start: Offset,
    end: Offset,
}

impl<Offset: Copy> Match<Offset> {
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

impl Dictionary {
    /// The most patterns that a dictionary takes.
    pub const MAX_PATTERNS: usize = 50_000_000;
    /// The most bytes that all patterns may have together: 512 MiB.
    pub const MAX_TOTAL_LEN: usize = 512 << 20;

    /// Prepares `patterns`, in space linear in their length. With none, nothing matches.
    ///
    /// # Errors
    ///
    /// If a pattern is empty, a limit is exceeded, or memory cannot be reserved.
    pub fn new<P: AsRef<[u8]>>(patterns: impl IntoIterator<Item = P>) -> Result<Dictionary, Error> {
        DictionaryBuilder::new().build(patterns)
    }

    /// The number of patterns given, duplicates included.
    pub fn len(&self) -> usize {
        self.lens.len()
    }

    /// Whether there are no patterns.
    pub fn is_empty(&self) -> bool {
        self.lens.is_empty()
    }

    /// The length of the longest pattern, or 0.
    pub fn longest_len(&self) -> usize {
        self.longest_len
    }

    /// The bytes of heap memory in use.
    pub fn memory_usage(&self) -> usize {
        size_of_val(&self.lens[..])
            + match &self.method {
                Method::None => 0,
                Method::One(finder) => finder.needle().len(),
                Method::Many(engine) => engine.memory_usage(),
            }
    }

    /// Whether any pattern occurs.
    pub fn is_match(&self, haystack: &[u8]) -> bool {
        self.find(haystack).is_some()
    }

    /// The match that starts first, and the longest of those.
    pub fn find(&self, haystack: &[u8]) -> Option<Match> {
        match &self.method {
            Method::One(finder) => finder.find(haystack).map(|start| self.match_at(start, 0)),
            _ => self.find_iter(haystack).next(),
        }
    }

    /// Non-overlapping matches, each the leftmost and then the longest after the one before.
    pub fn find_iter<'d, 'h>(&'d self, haystack: &'h [u8]) -> FindIter<'d, 'h> {
        FindIter::new(self, haystack, 0..haystack.len(), Kind::Apart)
    }

    /// For each position at which a pattern starts, in rising order, the longest one.
    pub fn longest_iter<'d, 'h>(&'d self, haystack: &'h [u8]) -> FindIter<'d, 'h> {
        FindIter::new(self, haystack, 0..haystack.len(), Kind::Longest)
    }

    /// All matches, by rising start and then by falling length.
    pub fn find_overlapping_iter<'d, 'h>(&'d self, haystack: &'h [u8]) -> FindIter<'d, 'h> {
        FindIter::new(self, haystack, 0..haystack.len(), Kind::All)
    }

    #[inline]
    fn match_at(&self, start: usize, pattern: u32) -> Match {
        Match { pattern: pattern as usize, start, end: start + self.lens[pattern as usize] as usize }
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
