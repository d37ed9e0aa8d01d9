//! What can be wrong with any list of patterns or replacements. The engines' own errors carry it unchanged.

use alloc::collections::TryReserveError;
use core::fmt;

use super::list::{MAX_PATTERNS, MAX_TOTAL_LEN};

/// A dictionary could not be built, or was given the wrong number of replacements.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A pattern has no bytes.
    #[non_exhaustive]
    EmptyPattern {
        /// Its index.
        index: usize,
    },
    /// There are more than 50 million patterns, or they have more than 512 MiB in all.
    TooLarge,
    /// Memory could not be reserved.
    OutOfMemory,
    /// A pattern whose case is to be ignored beyond ASCII is not UTF-8.
    #[non_exhaustive]
    NotUtf8 {
        /// Its index.
        index: usize,
    },
    /// There is not one replacement for each pattern.
    #[non_exhaustive]
    ReplacementCount {
        /// The number of patterns, duplicates included.
        patterns: usize,
        /// The number of replacements.
        replacements: usize,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let patterns = MAX_PATTERNS;
        let mebibytes = MAX_TOTAL_LEN >> 20;
        match self {
            Error::EmptyPattern { index } => write!(f, "the pattern at index {index} is empty"),
            Error::NotUtf8 { index } => write!(f, "the pattern at index {index} is not UTF-8"),
            Error::TooLarge => {
                write!(f, "a dictionary takes at most {patterns} patterns and {mebibytes} MiB")
            }
            Error::ReplacementCount { patterns, replacements } => {
                write!(f, "each pattern needs one replacement, but {replacements} were given for {patterns}")
            }
            Error::OutOfMemory => f.write_str("there is not enough memory for the dictionary"),
        }
    }
}

impl core::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Error {
        Error::OutOfMemory
    }
}
