//! Substring search, with the API and the results of `memchr::memmem`.
//!
//! Haystacks and needles are arbitrary bytes. The empty needle matches at every position, the haystack's
//! end included. Every search takes linear time and constant space, and never allocates or panics.
//!
//! ```
//! use packmatch::memmem;
//!
//! let log = b"GET /a\nPUT /b\nGET /c\n";
//! assert!(memmem::find_iter(log, "GET").eq([0, 14]));
//! assert_eq!(memmem::rfind(log, b"GET"), Some(14));
//!
//! // A finder prepares its needle once, for any number of haystacks and threads.
//! let put = memmem::Finder::new("PUT");
//! assert_eq!(put.find(log), Some(7));
//! ```

mod builder;
mod finder;
mod iter;
mod needle;
mod stream;

pub use builder::{FinderBuilder, Prefilter};
pub use finder::{Finder, FinderRev};
pub use iter::{FindIter, FindOverlappingIter, FindRevIter};
pub use stream::Stream;

use crate::search::find_once;

/// The offset of the first occurrence of `needle` in `haystack`.
///
/// ```
/// assert_eq!(packmatch::memmem::find(b"banana", b"na"), Some(2));
/// ```
#[inline]
pub fn find(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    find_once(needle, haystack, false)
}

/// The offset of the last occurrence of `needle` in `haystack`.
///
/// ```
/// assert_eq!(packmatch::memmem::rfind(b"banana", b"na"), Some(4));
/// ```
#[inline]
pub fn rfind(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    find_once(needle, haystack, true).map(|pos| haystack.len() - needle.len() - pos)
}

/// The offsets of non-overlapping occurrences, taken from the haystack's start.
///
/// ```
/// assert!(packmatch::memmem::find_iter(b"banana", "na").eq([2, 4]));
/// ```
#[inline]
pub fn find_iter<'h, 'n, N: 'n + ?Sized + AsRef<[u8]>>(
    haystack: &'h [u8],
    needle: &'n N,
) -> FindIter<'h, 'n> {
    FindIter::without_finder(haystack, needle.as_ref())
}

/// The offsets of non-overlapping occurrences, taken from the haystack's end.
///
/// ```
/// assert!(packmatch::memmem::rfind_iter(b"aaaaa", "aa").eq([3, 1]));
/// ```
#[inline]
pub fn rfind_iter<'h, 'n, N: 'n + ?Sized + AsRef<[u8]>>(
    haystack: &'h [u8],
    needle: &'n N,
) -> FindRevIter<'h, 'n> {
    FindRevIter::without_finder(haystack, needle.as_ref())
}
