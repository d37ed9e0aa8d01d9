//! Patterns with holes, repeats and gaps.
//!
//! | Syntax | Matches | As a byte regex |
//! |---|---|---|
//! | `?` | any one byte | `(?s).` |
//! | `c+` | one or more of the literal `c`, as many as possible | `c+` |
//! | `*` | any run of bytes, as few as possible | `(?s).*?` |
//! | `\c` | the byte `c` itself | |
//!
//! The matches are those of that regex. No pattern backtracks; the manual gives each kind's worst case.
//!
//! ```
//! use packmatch::wildcard::Pattern;
//!
//! assert!(Pattern::new("a?a")?.find_overlapping_iter(b"abracadabra")?.eq([3, 5]));
//! assert_eq!(Pattern::new("oo+k+*r")?.find(b"bookkeeper"), Some(1..10));
//! assert!(Pattern::from_hex("48 8B ?? 4? C3")?.is_match(b"\x90\x48\x8B\x00\x4F\xC3"));
//! # Ok::<(), packmatch::wildcard::Error>(())
//! ```

mod chain;
#[cfg(test)]
mod complexity;
mod compose;
mod convolution;
mod error;
mod fixed;
mod iter;
mod masked;
#[cfg(feature = "parallel")]
mod parallel;
mod parse;
mod piece;
mod repeats;
mod runs;
mod summary;

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use chain::{Chain, Source};
pub use error::{Error, ErrorKind};
use iter::InSlice;
pub use iter::{FindIter, FindOverlappingIter};
use parse::Item;
use piece::Piece;
pub use summary::Summary;

use crate::simd::Engine;
use crate::{Backend, UnsupportedBackend};

/// A wildcard pattern, prepared for search.
#[derive(Clone)]
pub struct Pattern {
    /// What lies between the stars. There is at least one.
    pieces: Vec<Piece>,
}

impl Pattern {
    /// The most bytes, holes and stars that a pattern may have: 4 MiB. An escape, a `+` or a hex pair
    /// counts with its byte.
    pub const MAX_LEN: usize = 4 << 20;

    /// Reads the [wildcard syntax](self). The empty pattern matches at every position.
    ///
    /// # Errors
    ///
    /// If a `+` follows no literal byte, a backslash ends the pattern, or it is too long.
    pub fn new(pattern: impl AsRef<[u8]>) -> Result<Pattern, Error> {
        Ok(Pattern::compile(parse::wildcards(pattern.as_ref())?, Engine::best()))
    }

    /// Reads a signature such as `48 8B ?? 4? C3`, where `?` is any hex digit. White space between bytes
    /// is optional.
    ///
    /// # Errors
    ///
    /// If a byte has only one digit, another character occurs, or the signature is too long.
    pub fn from_hex(signature: impl AsRef<[u8]>) -> Result<Pattern, Error> {
        Ok(Pattern::compile([parse::hex(signature.as_ref())?], Engine::best()))
    }

    /// The same pattern on a chosen backend.
    ///
    /// # Errors
    ///
    /// If this CPU cannot run it.
    pub fn with_backend(self, backend: Backend) -> Result<Pattern, UnsupportedBackend> {
        Ok(Pattern::compile(self.pieces.into_iter().map(|piece| piece.items), Engine::new(backend)?))
    }

    fn compile(pieces: impl IntoIterator<Item = Vec<Item>>, engine: Engine) -> Pattern {
        Pattern { pieces: pieces.into_iter().map(|items| Piece::new(items, engine)).collect() }
    }

    /// The length of every match, if the pattern has no `+` and no `*`.
    pub fn fixed_len(&self) -> Option<usize> {
        match &self.pieces[..] {
            [piece] if piece.is_fixed() => Some(piece.items.len()),
            _ => None,
        }
    }

    /// Whether the pattern occurs.
    pub fn is_match(&self, haystack: &[u8]) -> bool {
        InSlice::new(self, haystack).earliest_end(0..self.pieces.len(), 0).is_some()
    }

    /// Whether the pattern can match all of `haystack`, as a shell's glob must.
    pub fn matches_whole(&self, haystack: &[u8]) -> bool {
        let (len, last) = (haystack.len() as u64, self.pieces.len() - 1);
        let mut source = InSlice::new(self, haystack);
        let reach = if self.pieces[0].is_fixed() { len.min(self.pieces[0].items.len() as u64) } else { len };
        let Ok(Some(first)) = source.find(0, 0, reach) else { return false };
        if first.start != 0 || last == 0 {
            return first.start == 0 && first.end == len;
        }
        let Some(from) = source.earliest_end(1..last, first.earliest_end) else { return false };
        let Ok(last_start) = source.last_start(last, len);
        last_start.is_some_and(|start| {
            start >= from && matches!(source.find(last, start, len), Ok(Some(found)) if found.end == len)
        })
    }

    /// The first match.
    pub fn find(&self, haystack: &[u8]) -> Option<Range<usize>> {
        self.find_iter(haystack).next()
    }

    /// Non-overlapping matches, in rising order.
    pub fn find_iter<'p, 'h>(&'p self, haystack: &'h [u8]) -> FindIter<'p, 'h> {
        FindIter { source: InSlice::new(self, haystack), chain: Chain::new(self, haystack.len() as u64) }
    }

    /// The starts of all matches, in rising order.
    ///
    /// # Errors
    ///
    /// If the pattern has no [fixed length](Self::fixed_len).
    pub fn find_overlapping_iter<'p, 'h>(
        &'p self,
        haystack: &'h [u8],
    ) -> Result<FindOverlappingIter<'p, 'h>, Error> {
        FindOverlappingIter::new(self, haystack).ok_or(Error::of_kind(ErrorKind::VariableLength))
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pattern")
            .field("pieces", &self.pieces.len())
            .field("fixed_len", &self.fixed_len())
            .finish_non_exhaustive()
    }
}
