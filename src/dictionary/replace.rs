//! Replacing matches.

use alloc::vec::Vec;
use std::io::{self, BufWriter, Read, Write};

use super::scanner::Kind;
use super::{Dictionary, Error, Match, ReadIter};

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
        check_count(self.len, replacements.len())?;
        replace(haystack, self.find_iter(haystack), replacements)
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
        check_count(self.len, replacements.len())
            .map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
        let (mut writer, mut count) = (BufWriter::new(writer), 0);
        ReadIter::new(self, reader, Kind::Apart).split(|pattern, bytes| {
            count += u64::from(pattern.is_some());
            writer.write_all(pattern.map_or(bytes, |pattern| replacements[pattern].as_ref()))
        })?;
        writer.flush().map(|()| count)
    }
}

pub(crate) fn check_count(patterns: usize, replacements: usize) -> Result<(), Error> {
    if replacements == patterns { Ok(()) } else { Err(Error::ReplacementCount { patterns, replacements }) }
}

pub(crate) fn replace(
    haystack: &[u8],
    matches: impl Iterator<Item = Match>,
    replacements: &[impl AsRef<[u8]>],
) -> Result<Vec<u8>, Error> {
    let (mut replaced, mut from) = (Vec::new(), 0);
    replaced.try_reserve(haystack.len())?;
    let mut append =
        |piece: &[u8]| replaced.try_reserve(piece.len()).map(|()| replaced.extend_from_slice(piece));
    for found in matches {
        append(&haystack[from..found.start])?;
        append(replacements[found.pattern].as_ref())?;
        from = found.end;
    }
    append(&haystack[from..])?;
    Ok(replaced)
}
