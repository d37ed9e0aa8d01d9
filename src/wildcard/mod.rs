//! Patterns with holes, repeats and gaps.
//!
//! | Syntax | Matches | As a byte regex |
//! |---|---|---|
//! | `?` | any one byte | `(?s).` |
//! | `c+` | one or more of the literal `c`, as many as possible | `c+` |
//! | `*` | any run of bytes, as few as possible | `(?s).*?` |
//! | `\c` | the byte `c` itself | |
//!
//! [`Pattern::from_hex`] reads YARA's hex strings, and a [`Set`] searches for many patterns in one pass.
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

mod blocks;
mod chain;
#[cfg(test)]
mod complexity;
mod iter;
pub(crate) mod like;
mod pattern;
mod piece;
mod set;
pub(crate) mod strategy;
mod syntax;
pub(crate) mod whole;

pub use blocks::Summary;
pub use iter::{FindIter, FindOverlappingIter};
pub use pattern::Pattern;
pub use set::{SeekIter, Set, SetIter};
pub use syntax::glob::escape;
pub use syntax::{Error, ErrorKind};
pub(crate) use syntax::{Folding, glob};

pub use crate::dictionary::Match;
