//! Replaces the matches in text that is pushed a chunk at a time.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use super::{Error, Query, Stream};
use crate::drive::replace::check_count;

impl Query {
    /// Like [`replace_all`](Self::replace_all), for text that the caller pushes. It holds back the bytes that may begin a
    /// match, so no part of a match is ever written.
    ///
    /// ```
    /// let secrets = packmatch::query::Query::new(["hunter2"])?;
    /// let mut replacer = secrets.replacer(&["***"])?;
    /// let mut out = Vec::new();
    /// replacer.push(b"the password is hun", &mut out);
    /// assert!(!out.ends_with(b"hun"));
    /// replacer.push(b"ter2.", &mut out);
    /// replacer.finish(&mut out);
    /// assert_eq!(out, b"the password is ***.");
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is not one replacement for each pattern, or as for [`stream`](Self::stream).
    pub fn replacer(&self, replacements: &[impl AsRef<[u8]>]) -> Result<Replacer<'_>, Error> {
        check_count(self.len, replacements.len())?;
        let stream = self.stream()?;
        let replacements = replacements.iter().map(|replacement| replacement.as_ref().into()).collect();
        Ok(Replacer { stream, copier: Copier { replacements, held: Vec::new(), held_from: 0 } })
    }
}

/// The replacement in one text that comes in chunks. [`Query::replacer`] makes one, and its clones share the
/// replacements.
#[derive(Clone)]
pub struct Replacer<'q> {
    stream: Stream<'q>,
    copier: Copier,
}

#[derive(Clone)]
struct Copier {
    replacements: Arc<[Box<[u8]>]>,
    /// The last bytes pushed, which have been neither written nor replaced.
    held: Vec<u8>,
    /// Their offset in the stream.
    held_from: u64,
}

impl Copier {
    /// Searches `chunk`, or ends the text if there is none, and writes all that is decided.
    fn advance(&mut self, stream: &mut Stream, chunk: Option<&[u8]>, out: &mut Vec<u8>) {
        let Copier { replacements, held, held_from } = self;
        let new = chunk.unwrap_or_default();
        // Offsets count from the first byte held, and run on into the new bytes.
        let append = |out: &mut Vec<u8>, start: usize, end: usize| {
            out.extend_from_slice(&held[start.min(held.len())..end.min(held.len())]);
            out.extend_from_slice(&new[start.saturating_sub(held.len())..end.saturating_sub(held.len())]);
        };
        let mut done = 0;
        stream.advance(chunk, &mut |found| {
            append(out, done, (found.start() - *held_from) as usize);
            out.extend_from_slice(&replacements[found.pattern()]);
            done = (found.end() - *held_from) as usize;
        });
        let undecided_len = chunk.map_or(0, |_| stream.undecided_len());
        let decided = held.len() + new.len() - undecided_len;
        append(out, done, decided);
        held.drain(..decided.min(held.len()));
        held.extend_from_slice(&new[new.len().saturating_sub(undecided_len)..]);
        *held_from += decided as u64;
    }
}

impl Replacer<'_> {
    /// Takes the next bytes of the text, and appends to `out` as much of the result as is decided.
    ///
    /// That may end within a character, whose rest a later call appends.
    pub fn push(&mut self, chunk: &[u8], out: &mut Vec<u8>) {
        self.copier.advance(&mut self.stream, Some(chunk), out);
    }

    /// Ends the text, and appends the rest of the result to `out`.
    pub fn finish(mut self, out: &mut Vec<u8>) {
        self.copier.advance(&mut self.stream, None, out);
    }

    /// The same replacer, which no longer borrows its query. It copies no table.
    pub fn into_owned(self) -> Replacer<'static> {
        Replacer { stream: self.stream.into_owned(), copier: self.copier }
    }
}

/// It shows no text, which may be secret.
impl fmt::Debug for Replacer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Replacer").field("stream", &self.stream).finish_non_exhaustive()
    }
}
