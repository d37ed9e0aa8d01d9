//! What can be wrong with a query.

use alloc::vec::Vec;
use core::fmt;

use crate::{approximate, dictionary, wildcard};

/// A message names at most this many patterns.
const MOST_NAMED: usize = 10;

/// A query could not be built, or cannot do what was asked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// Two options, as [`QueryBuilder`](super::QueryBuilder) names them, have no meaning together.
    Conflict(&'static str, &'static str),
    /// A pattern does not suit the options.
    #[non_exhaustive]
    Unsuited {
        /// Its index.
        index: usize,
        /// What it has, and the options that this rules out.
        cause: &'static str,
    },
    /// A wildcard or a signature is malformed.
    #[non_exhaustive]
    Malformed {
        /// Its index.
        index: usize,
        /// The fault, and its place.
        error: wildcard::Error,
    },
    /// Patterns have `+`, `*` or an open jump, so a [`Stream`](super::Stream) could not bound its state.
    #[non_exhaustive]
    Unbounded {
        /// Their indices, in rising order.
        indices: Vec<usize>,
    },
    /// Wildcards are too many, or cannot overlap.
    Wildcards(wildcard::Error),
    /// A literal is empty or not UTF-8, a limit is passed, or the replacements are not one for each pattern.
    Literals(dictionary::Error),
    /// A pattern is not longer than the distance, or a limit of approximate search is passed.
    Approximate(approximate::Error),
}

impl Error {
    /// The index of the pattern at fault, if there is one.
    pub fn pattern(&self) -> Option<usize> {
        use dictionary::Error::{EmptyPattern, NotUtf8};
        match *self {
            Error::Unsuited { index, .. } | Error::Malformed { index, .. } => Some(index),
            Error::Literals(EmptyPattern { index } | NotUtf8 { index }) => Some(index),
            Error::Unbounded { ref indices } => indices.first().copied(),
            Error::Approximate(ref error) => error.pattern(),
            _ => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Conflict(first, second) => write!(f, "{first} cannot be used with {second}"),
            Error::Unsuited { index, cause } => write!(f, "the pattern at index {index} {cause}"),
            Error::Malformed { index, error } => {
                write!(f, "the pattern at index {index} is malformed: {error}")
            }
            Error::Unbounded { indices } => {
                f.write_str("a stream needs a bound on every match, but there is +, * or an open jump in the pattern at")?;
                for (place, index) in indices.iter().enumerate().take(MOST_NAMED) {
                    write!(f, "{} index {index}", if place == 0 { "" } else { "," })?;
                }
                match indices.len().saturating_sub(MOST_NAMED) {
                    0 => Ok(()),
                    others => write!(f, " and {others} more"),
                }
            }
            Error::Wildcards(error) => error.fmt(f),
            Error::Literals(error) => error.fmt(f),
            Error::Approximate(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match self {
            Error::Malformed { error, .. } | Error::Wildcards(error) => Some(error),
            Error::Literals(error) => Some(error),
            Error::Approximate(error) => Some(error),
            _ => None,
        }
    }
}

impl From<dictionary::Error> for Error {
    fn from(error: dictionary::Error) -> Error {
        Error::Literals(error)
    }
}
