//! Search in input that arrives in pieces.
//!
//! [`Searcher`] is given chunks; [`find_iter`] pulls them from a reader. Both report offsets from the
//! stream's start, equal to those of a search in the whole input, and take O(m) memory for a needle of
//! `m` bytes.

#[cfg(feature = "std")]
mod reader;
mod searcher;
mod tail;

#[cfg(feature = "dictionary")]
pub(crate) use reader::read_some;
#[cfg(feature = "std")]
pub use reader::{FindIter, find_iter};
pub use searcher::{Matches, Searcher};
