//! The options of a dictionary.

use super::{Dictionary, Error, MatchKind};
use crate::engine::Config;
use crate::engine::list::PatternList;
use crate::{Backend, UnsupportedBackend};

/// Builds a [`Dictionary`] with options.
#[derive(Clone, Debug, Default)]
pub struct DictionaryBuilder {
    pub(crate) config: Config,
}

impl DictionaryBuilder {
    /// The defaults: [`Backend::best`], exact bytes, the longest match, and any neighbours.
    pub fn new() -> DictionaryBuilder {
        DictionaryBuilder::default()
    }

    /// Makes A–Z match a–z. Patterns that differ only so are then duplicates.
    pub fn ascii_case_insensitive(&mut self, yes: bool) -> &mut DictionaryBuilder {
        self.config.exact.fold = yes;
        self
    }

    /// Chooses among patterns that start at one position, in searches without overlaps. The others report by
    /// length whatever it is.
    pub fn match_kind(&mut self, kind: MatchKind) -> &mut DictionaryBuilder {
        self.config.kind = kind;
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
        self.config.whole_words = yes;
        self
    }

    /// Chooses the backend.
    ///
    /// # Errors
    ///
    /// If this CPU cannot run it.
    #[inline]
    pub fn backend(&mut self, backend: Backend) -> Result<&mut DictionaryBuilder, UnsupportedBackend> {
        self.config.exact.set_backend(backend)?;
        Ok(self)
    }

    /// [`Dictionary::new`] with these options.
    ///
    /// # Errors
    ///
    /// If a pattern is empty, a limit is exceeded, or memory cannot be reserved.
    pub fn build<P: AsRef<[u8]>>(&self, patterns: impl IntoIterator<Item = P>) -> Result<Dictionary, Error> {
        Dictionary::build(PatternList::of(patterns, false)?, &self.config)
    }
}
