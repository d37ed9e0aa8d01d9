//! Options, limits and errors of building a dictionary.

use alloc::boxed::Box;
use alloc::collections::TryReserveError;
use core::fmt;

use super::tables::Tables;
use super::{Dictionary, Finders, MatchKind};
use crate::text::exact::ExactOptions;
use crate::text::list::{ListError, PatternList};
use crate::text::words::WordRule;
use crate::{Backend, UnsupportedBackend};

/// A dictionary could not be built, or was given the wrong number of replacements.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A pattern has no bytes.
    #[non_exhaustive]
    EmptyPattern {
        /// Its index.
        index: usize,
    },
    /// There are more than [`Dictionary::MAX_PATTERNS`] patterns or [`Dictionary::MAX_TOTAL_LEN`] bytes.
    TooLarge,
    /// Memory could not be reserved.
    OutOfMemory,
    /// A pattern whose case is to be ignored beyond ASCII is not UTF-8.
    #[non_exhaustive]
    NotUtf8 {
        /// Its index.
        index: usize,
    },
    /// There is not one replacement for each pattern.
    #[non_exhaustive]
    ReplacementCount {
        /// The number of patterns, duplicates included.
        patterns: usize,
        /// The number of replacements.
        replacements: usize,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let patterns = Dictionary::MAX_PATTERNS;
        let mebibytes = Dictionary::MAX_TOTAL_LEN >> 20;
        match self {
            Error::EmptyPattern { index } => write!(f, "the pattern at index {index} is empty"),
            Error::NotUtf8 { index } => write!(f, "the pattern at index {index} is not UTF-8"),
            Error::TooLarge => {
                write!(f, "a dictionary takes at most {patterns} patterns and {mebibytes} MiB")
            }
            Error::ReplacementCount { patterns, replacements } => {
                write!(f, "each pattern needs one replacement, but {replacements} were given for {patterns}")
            }
            Error::OutOfMemory => f.write_str("there is not enough memory for the dictionary"),
        }
    }
}

impl core::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Error {
        Error::OutOfMemory
    }
}

#[doc(hidden)]
impl From<ListError> for Error {
    fn from(error: ListError) -> Error {
        match error {
            ListError::TooLarge => Error::TooLarge,
            ListError::OutOfMemory => Error::OutOfMemory,
        }
    }
}

pub(crate) fn list_of<P: AsRef<[u8]>>(
    patterns: impl IntoIterator<Item = P>,
    may_be_empty: bool,
) -> Result<PatternList, Error> {
    let mut list = PatternList::default();
    for (index, pattern) in patterns.into_iter().enumerate() {
        let pattern = pattern.as_ref();
        if pattern.is_empty() && !may_be_empty {
            return Err(Error::EmptyPattern { index });
        }
        list.push(pattern)?;
    }
    Ok(list)
}

/// Builds a [`Dictionary`] with options.
#[derive(Clone, Debug, Default)]
pub struct DictionaryBuilder {
    pub(crate) exact: ExactOptions,
    pub(crate) kind: MatchKind,
    pub(crate) whole_words: bool,
    pub(crate) word_rule: WordRule,
}

impl DictionaryBuilder {
    /// The rule that a match must pass, if only whole words count.
    pub(crate) fn words(&self) -> Option<WordRule> {
        self.whole_words.then(|| self.word_rule.clone())
    }

    /// The defaults: [`Backend::best`], exact bytes, the longest match, and any neighbours.
    pub fn new() -> DictionaryBuilder {
        DictionaryBuilder::default()
    }

    /// Makes A–Z match a–z. Patterns that differ only so are then duplicates.
    pub fn ascii_case_insensitive(&mut self, yes: bool) -> &mut DictionaryBuilder {
        self.exact.fold = yes;
        self
    }

    /// Chooses among patterns that start at one position, in searches without overlaps. The others report by
    /// length whatever it is.
    pub fn match_kind(&mut self, kind: MatchKind) -> &mut DictionaryBuilder {
        self.kind = kind;
        self
    }

    /// Counts only matches that no letter, digit or `_` touches. Neighbours are read as UTF-8, and a malformed
    /// byte is no letter. A combining mark, or a zero-width joiner or non-joiner, counts as the character before it does.
    ///
    /// ```
    /// let places = packmatch::dictionary::DictionaryBuilder::new().whole_words(true).build(["new", "new york"])?;
    /// assert_eq!(places.find(b"renew new yorker").map(|found| found.range()), Some(6..9));
    /// # Ok::<(), packmatch::dictionary::Error>(())
    /// ```
    pub fn whole_words(&mut self, yes: bool) -> &mut DictionaryBuilder {
        self.whole_words = yes;
        self
    }

    /// Chooses the backend.
    ///
    /// # Errors
    ///
    /// If this CPU cannot run it.
    #[inline]
    pub fn backend(&mut self, backend: Backend) -> Result<&mut DictionaryBuilder, UnsupportedBackend> {
        self.exact.set_backend(backend)?;
        Ok(self)
    }

    /// [`Dictionary::new`] with these options.
    ///
    /// # Errors
    ///
    /// If a pattern is empty, a limit is exceeded, or memory cannot be reserved.
    pub fn build<P: AsRef<[u8]>>(&self, patterns: impl IntoIterator<Item = P>) -> Result<Dictionary, Error> {
        self.build_list(list_of(patterns, false)?)
    }

    pub(crate) fn build_list(&self, mut given: PatternList) -> Result<Dictionary, Error> {
        if self.exact.fold {
            given.bytes_mut().make_ascii_lowercase();
        }
        let len = given.len();
        let longest_len = given.iter().map(<[u8]>::len).max().unwrap_or(0);
        let method = match len {
            0 => Finders::None,
            1 if !self.whole_words => Finders::One(self.exact.finder(given.into_bytes())),
            _ => Finders::Many(Box::new(Tables::new(given, self.exact, self.kind, self.words())?)),
        };
        Ok(Dictionary { len, longest_len, method })
    }
}
