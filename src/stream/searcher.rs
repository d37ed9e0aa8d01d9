//! Searches a stream whose chunks the caller pushes.
//!
//! Matches inside a chunk are found by two-way, which keeps what it has learned from chunk to chunk. Matches
//! across a *seam* between chunks are found by the needle's prefix automaton: its state is all that is
//! remembered of earlier chunks, and it takes a bounded time for each byte.

use alloc::boxed::Box;
use core::fmt;
use core::iter::FusedIterator;

use super::tail::Tail;
use crate::memmem::Finder;
use crate::prefix::PrefixAutomaton;
use crate::search::{Cursor, KeptGrams};

/// Searches a stream that is pushed to it in chunks of any size.
///
/// The work of each push is proportional to the chunk, however long the needle.
///
/// ```
/// let mut searcher = packmatch::stream::Searcher::new("--end");
/// assert_eq!(searcher.push(b"body --e").next(), None);
/// assert_eq!(searcher.pending(), 3);
/// assert_eq!(searcher.push(b"nd").next(), Some(5));
/// ```
#[derive(Clone)]
pub struct Searcher {
    finder: Finder<'static>,
    tail: Tail,
    automaton: PrefixAutomaton,
    overlapping: bool,
    cursor: Box<Cursor<KeptGrams>>,
    /// The length of the longest prefix of the needle that ends the bytes read, and may still be used.
    state: usize,
    /// The bytes before the current chunk.
    position: u64,
    /// Whether the empty needle's match at offset 0 has been reported.
    started: bool,
}

/// How far the search of one chunk has come.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stage {
    /// Finishing prefixes that began in earlier chunks, with this many bytes read.
    Seam(usize),
    /// Inside the chunk, where no match may start before this offset.
    Inside(usize),
    Done,
}

impl Searcher {
    /// A search for non-overlapping matches. The needle is copied.
    pub fn new<B: ?Sized + AsRef<[u8]>>(needle: &B) -> Searcher {
        Searcher::from_finder(Finder::new(needle))
    }

    /// A search for non-overlapping matches, with a finder's needle and options.
    pub fn from_finder(finder: Finder<'_>) -> Searcher {
        let needle = finder.needle();
        Searcher {
            tail: Tail::new(&finder),
            automaton: PrefixAutomaton::new(if finder.plan.options.fold() {
                needle.to_ascii_lowercase()
            } else {
                needle.to_vec()
            }),
            finder: finder.into_owned(),
            overlapping: false,
            cursor: Box::new(Cursor::new()),
            state: 0,
            position: 0,
            started: false,
        }
    }

    /// Chooses whether matches may overlap, and returns to the start of a stream.
    #[must_use]
    pub fn overlapping(mut self, yes: bool) -> Searcher {
        self.overlapping = yes;
        self.reset();
        self
    }

    /// Returns to the start of a stream.
    pub fn reset(&mut self) {
        *self.cursor = Cursor::new();
        self.state = 0;
        self.position = 0;
        self.started = false;
    }

    /// Appends `chunk` to the stream, and yields the offsets of the matches that it completes.
    ///
    /// Dropping the iterator early discards the remaining matches; the chunk still counts as pushed.
    pub fn push<'s, 'c>(&'s mut self, chunk: &'c [u8]) -> Matches<'s, 'c> {
        Matches { searcher: self, chunk, stage: Stage::Seam(0) }
    }

    /// How many of the last bytes pushed may still begin a match. All earlier bytes can be passed on.
    ///
    /// The count is exact: those bytes are the longest proper prefix of the needle that ends the stream
    /// and, unless matches overlap, follows the last match.
    pub fn pending(&self) -> usize {
        self.state
    }

    /// The number of bytes pushed.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// The next match that `chunk` completes. Calls for one chunk go on until the stage is `Done`.
    #[inline]
    pub(super) fn next_in(&mut self, chunk: &[u8], stage: &mut Stage) -> Option<u64> {
        if let Stage::Seam(read) = *stage
            && let Some(found) = self.cross_seam(chunk, read, stage)
        {
            return Some(found);
        }
        let Stage::Inside(earliest_start) = stage else { return None };
        let plan = &self.finder.plan;
        let needle = self.finder.needle();
        let found = match self.overlapping {
            true => self.cursor.next::<false, true>(plan, needle, chunk),
            false => self.cursor.next::<false, false>(plan, needle, chunk),
        };
        let Some(at) = found else {
            self.read_tail(chunk, *earliest_start);
            *stage = Stage::Done;
            return None;
        };
        *earliest_start = at + if self.overlapping { 1 } else { needle.len() };
        Some(self.position + at as u64)
    }

    #[inline(always)]
    fn read(&mut self, byte: u8) {
        let byte = if self.finder.plan.options.fold() { byte.to_ascii_lowercase() } else { byte };
        self.state = self.automaton.next(self.state, byte);
    }

    /// Reads on while the prefix matched so far began before the chunk.
    fn cross_seam(&mut self, chunk: &[u8], mut read: usize, stage: &mut Stage) -> Option<u64> {
        let len = self.finder.needle().len();
        while self.state > read {
            let Some(&byte) = chunk.get(read) else {
                self.position += chunk.len() as u64;
                *stage = Stage::Done;
                return None;
            };
            self.read(byte);
            read += 1;
            if self.state == len {
                self.state = if self.overlapping { self.automaton.border() } else { 0 };
                *stage = Stage::Seam(read);
                return Some(self.position + read as u64 - len as u64);
            }
        }
        // The empty needle's match at this chunk's start was the previous chunk's last.
        let from = if len == 0 { usize::from(self.started) } else { read - self.state };
        self.started = true;
        self.cursor.begin_haystack(from, chunk.len());
        *stage = Stage::Inside(from);
        None
    }

    /// Finds the prefix of the needle that ends the chunk and starts at `earliest_start` or later.
    fn read_tail(&mut self, chunk: &[u8], earliest_start: usize) {
        let last_bytes = (chunk.len() + 1).saturating_sub(self.finder.needle().len());
        self.state = 0;
        self.tail
            .narrow(chunk.get(earliest_start.max(last_bytes)..).unwrap_or_default())
            .iter()
            .for_each(|&byte| self.read(byte));
        self.cursor.end_haystack(chunk.len());
        self.position += chunk.len() as u64;
    }
}

impl fmt::Debug for Searcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Searcher")
            .field("finder", &self.finder)
            .field("position", &self.position)
            .finish_non_exhaustive()
    }
}

/// The stream offsets of the matches that one chunk completes. See [`Searcher::push`].
#[derive(Debug)]
pub struct Matches<'s, 'c> {
    searcher: &'s mut Searcher,
    chunk: &'c [u8],
    stage: Stage,
}

impl Iterator for Matches<'_, '_> {
    type Item = u64;

    #[inline]
    fn next(&mut self) -> Option<u64> {
        self.searcher.next_in(self.chunk, &mut self.stage)
    }
}

impl FusedIterator for Matches<'_, '_> {}

impl Drop for Matches<'_, '_> {
    fn drop(&mut self) {
        self.for_each(drop);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::on_every_backend;
    use crate::texts::hostile;
    use crate::word::operations;

    #[test]
    fn every_single_push_takes_work_in_proportion_to_its_chunk() {
        on_every_backend(|| {
            for (name, needle, text) in hostile(64 << 10, 200_000) {
                for (chunk_len, overlapping) in [(1, false), (1, true), (7, true), (1000, false)] {
                    let mut searcher = Searcher::new(&needle).overlapping(overlapping);
                    let mut total = 0;
                    for chunk in text.chunks(chunk_len) {
                        let (_, steps) = operations::measure(|| searcher.push(chunk).count());
                        assert!(steps <= 6 * chunk.len(), "{name}: {steps} steps for {} bytes", chunk.len());
                        total += steps;
                    }
                    assert!(total >= text.len() / chunk_len / 2, "{name}: the counter saw {total} steps");
                }
            }
        });
    }
}
