//! Copies a slice or a string, with replacements in place of its matches.

use alloc::string::String;
use alloc::vec::Vec;

use super::{Error, Match, Query};
use crate::dictionary;
use crate::drive::replace::{ROOM_TO_GROW, check_count, replace_all};

mod sealed {
    pub trait Sealed {
        fn goes_on(self) -> bool;
    }
}

/// What a closure that replaces may return: nothing, or `false` to leave the rest of the text as it is.
pub trait Replacing: sealed::Sealed {}

impl Replacing for () {}
impl Replacing for bool {}

impl sealed::Sealed for () {
    #[inline]
    fn goes_on(self) -> bool {
        true
    }
}

impl sealed::Sealed for bool {
    #[inline]
    fn goes_on(self) -> bool {
        self
    }
}

/// Makes room for `len` more bytes. `try_reserve` is slow beside the search of one line, so a short text's copy is
/// allocated directly.
#[inline]
fn reserve(copy: &mut String, len: usize) -> Result<(), Error> {
    if copy.capacity() == 0 && len <= 4096 {
        *copy = String::with_capacity(len);
    } else if len > copy.capacity() - copy.len() {
        copy.try_reserve(len).map_err(dictionary::Error::from)?;
    }
    Ok(())
}

impl Query {
    /// A copy of `haystack` in which each match of [`find_iter`](Self::find_iter) has become the replacement at
    /// its pattern's index.
    ///
    /// ```
    /// let query = packmatch::query::Query::new(["cat", "dog"])?;
    /// assert_eq!(query.replace_all(b"cat and dog", &["dog", "cat"])?, b"dog and cat");
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is not one replacement for each pattern, or memory cannot be reserved.
    pub fn replace_all(&self, haystack: &[u8], replacements: &[impl AsRef<[u8]>]) -> Result<Vec<u8>, Error> {
        Ok(replace_all(haystack, &mut self.find_iter(haystack), self.len, replacements)?)
    }

    /// Like [`replace_all`](Self::replace_all), for the matches of [`find_iter_str`](Self::find_iter_str).
    ///
    /// ```
    /// let query = packmatch::query::Query::builder().ignore_case(true).build(["zoë"])?;
    /// assert_eq!(query.replace_str("Dear ZOË,", &["reader"])?, "Dear reader,");
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is not one replacement for each pattern, or memory cannot be reserved.
    pub fn replace_str(&self, text: &str, replacements: &[impl AsRef<str>]) -> Result<String, Error> {
        check_count(self.len, replacements.len())?;
        let mut copy = String::new();
        reserve(&mut copy, text.len() + ROOM_TO_GROW)?;
        let mut reserved = Ok(());
        self.replace_str_with(text, &mut copy, |found, _, copy| {
            let replacement = replacements[found.pattern()].as_ref();
            reserved = reserve(copy, replacement.len() + text.len() - found.end());
            reserved.as_ref().map(|()| copy.push_str(replacement)).is_ok()
        });
        reserved.map(|()| copy)
    }

    /// Appends `haystack` to `out`, and lets `replace` append what stands for each match. It is given the match and
    /// the bytes that matched.
    ///
    /// ```
    /// let query = packmatch::query::Query::new(["secret"])?;
    /// let mut out = Vec::new();
    /// query.replace_with(b"a secret!", &mut out, |_, matched, out| out.extend(matched.iter().map(|_| b'*')));
    /// assert_eq!(out, b"a ******!");
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    #[inline]
    pub fn replace_with<R: Replacing>(
        &self,
        haystack: &[u8],
        out: &mut Vec<u8>,
        mut replace: impl FnMut(Match, &[u8], &mut Vec<u8>) -> R,
    ) {
        let mut copied = 0;
        for found in &mut self.find_iter(haystack) {
            out.extend_from_slice(&haystack[copied..found.start()]);
            copied = found.end();
            if !replace(found, &haystack[found.range()], out).goes_on() {
                break;
            }
        }
        out.extend_from_slice(&haystack[copied..]);
    }

    /// Like [`replace_with`](Self::replace_with), for the matches of [`find_iter_str`](Self::find_iter_str).
    ///
    /// ```
    /// let query = packmatch::query::Query::new(["naïve"])?;
    /// let mut out = String::new();
    /// query.replace_str_with("so naïve", &mut out, |_, matched, out| *out += &matched.to_uppercase());
    /// assert_eq!(out, "so NAÏVE");
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    #[inline]
    pub fn replace_str_with<R: Replacing>(
        &self,
        text: &str,
        out: &mut String,
        mut replace: impl FnMut(Match, &str, &mut String) -> R,
    ) {
        let mut copied = 0;
        for found in &mut self.find_iter_str(text) {
            out.push_str(&text[copied..found.start()]);
            copied = found.end();
            if !replace(found, &text[found.range()], out).goes_on() {
                break;
            }
        }
        out.push_str(&text[copied..]);
    }
}
