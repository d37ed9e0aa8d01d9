//! Search over [`Read`].

use alloc::boxed::Box;
use alloc::vec;
use core::fmt;
use core::iter::FusedIterator;
use std::io::{self, ErrorKind, Read};

use super::searcher::{Searcher, Stage};

const BUFFER_LEN: usize = 64 << 10;

/// The offsets of non-overlapping matches in all that `reader` yields.
///
/// A read that is interrupted is retried. Any other error is yielded after the matches before it, and
/// ends the iteration. The reader needs no buffering.
///
/// ```
/// let offsets = packmatch::stream::find_iter(&b"one two one"[..], "one");
/// assert_eq!(offsets.collect::<std::io::Result<Vec<u64>>>()?, [0, 8]);
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn find_iter<R: Read, B: ?Sized + AsRef<[u8]>>(reader: R, needle: &B) -> FindIter<R> {
    Searcher::new(needle).find_iter(reader)
}

impl Searcher {
    /// Pushes all that `reader` yields. It is [`find_iter`] with this searcher's options.
    pub fn find_iter<R: Read>(self, reader: R) -> FindIter<R> {
        // An empty first chunk lets the empty needle match before any read can fail.
        FindIter {
            reader,
            searcher: self,
            buffer: vec![0; BUFFER_LEN].into(),
            filled: 0,
            stage: Stage::Seam(0),
            ended: false,
        }
    }
}

/// The offsets of matches in a reader. See [`find_iter`].
pub struct FindIter<R> {
    reader: R,
    searcher: Searcher,
    buffer: Box<[u8]>,
    filled: usize,
    stage: Stage,
    ended: bool,
}

impl<R: fmt::Debug> fmt::Debug for FindIter<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FindIter").field("reader", &self.reader).finish_non_exhaustive()
    }
}

impl<R: Read> Iterator for FindIter<R> {
    type Item = io::Result<u64>;

    fn next(&mut self) -> Option<io::Result<u64>> {
        while !self.ended {
            if let Some(found) = self.searcher.next_in(&self.buffer[..self.filled], &mut self.stage) {
                return Some(Ok(found));
            }
            match read_some(&mut self.reader, &mut self.buffer) {
                Ok(filled @ 1..) => {
                    self.filled = filled;
                    self.stage = Stage::Seam(0);
                }
                end_or_error => {
                    self.ended = true;
                    return end_or_error.err().map(Err);
                }
            }
        }
        None
    }
}

impl<R: Read> FusedIterator for FindIter<R> {}

/// One read, retried while it is interrupted.
pub(crate) fn read_some(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Ok(filled) if filled > buffer.len() => {
                return Err(io::Error::new(
                    ErrorKind::InvalidData,
                    "the reader reported more bytes than fit its buffer",
                ));
            }
            outcome => return outcome,
        }
    }
}
