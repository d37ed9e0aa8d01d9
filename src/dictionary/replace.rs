//! Replacing matches.

use alloc::vec::Vec;
use std::io::{self, Read, Write};

use super::{Dictionary, Error};
use crate::drive::replace::{check_count, invalid_input, replace_all, replace_stream};

impl Dictionary {
    /// A copy of `haystack` in which each match of [`find_iter`](Self::find_iter) has become the replacement
    /// at its pattern's index.
    ///
    /// ```
    /// let dictionary = packmatch::dictionary::Dictionary::new(["cat", "dog"])?;
    /// assert_eq!(dictionary.replace_all(b"cat and dog", &["dog", "cat"])?, b"dog and cat");
    /// # Ok::<(), packmatch::dictionary::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is not one replacement for each pattern, or memory cannot be reserved.
    pub fn replace_all(&self, haystack: &[u8], replacements: &[impl AsRef<[u8]>]) -> Result<Vec<u8>, Error> {
        replace_all(haystack, self.find_iter(haystack), self.len, replacements)
    }

    /// Like [`replace_all`](Self::replace_all) from a reader to a writer, in the memory that
    /// [`read_iter`](Self::read_iter) takes and 8 KiB. Neither needs buffering. Returns the number of matches.
    ///
    /// # Errors
    ///
    /// The reader's or the writer's; bytes that might have begun a match are then not written. The wrong
    /// number of replacements is [`InvalidInput`](io::ErrorKind::InvalidInput) around an [`Error`], before
    /// anything is read.
    pub fn replace_stream(
        &self,
        reader: impl Read,
        writer: impl Write,
        replacements: &[impl AsRef<[u8]>],
    ) -> io::Result<u64> {
        check_count(self.len, replacements.len()).map_err(invalid_input)?;
        replace_stream(self, reader, writer, replacements)
    }
}
