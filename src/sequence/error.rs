//! What can be wrong with motifs and their options.

use core::fmt;

use super::motif::{LONGEST_REPEATED, MOST_GAPS};
use crate::{approximate, engine, query, wildcard};

/// The cause of an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Two options, or an option and a part of a motif, have no meaning together.
    Conflict(&'static str, &'static str),
    /// A motif is empty, or all of its repeats can be.
    Empty,
    /// A motif has a byte that is no letter or gap, or that is no IUPAC code where those are read.
    BadLetter(u8),
    /// A motif has a letter that has no complement, and the sequences are nucleotides.
    NoComplement(u8),
    /// A repeat is not `{n}`, or `{m,n}` with `m <= n`.
    BadRepeat,
    /// With its repeats, a motif has more than a million letters.
    TooLong,
    /// A motif has more than 100 repeats of variable length.
    TooManyRepeats,
    /// A motif with repeats of variable length is too long for so many errors.
    TooManyErrors,
    /// A wildcard is malformed.
    Wildcard(wildcard::Error),
    /// A motif is not longer than the distance, or a limit of approximate search or of memory is passed.
    Approximate(approximate::Error),
}

impl ErrorKind {
    pub(super) fn of_list(error: engine::Error) -> ErrorKind {
        ErrorKind::Approximate(error.into())
    }

    pub(super) fn of_query(error: query::Error) -> ErrorKind {
        match error {
            query::Error::Conflict(first, second) => ErrorKind::Conflict(first, second),
            query::Error::Unsuited { .. } | query::Error::Unbounded { .. } => {
                ErrorKind::Conflict("wildcards", "such a motif")
            }
            query::Error::Malformed { error, .. } | query::Error::Wildcards(error) => {
                ErrorKind::Wildcard(error)
            }
            query::Error::Literals(error) => ErrorKind::of_list(error),
            query::Error::Approximate(error) => ErrorKind::Approximate(error),
        }
    }
}

/// A [`Searcher`](super::Searcher) could not be built.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub(super) motif: Option<usize>,
    pub(super) kind: ErrorKind,
}

impl Error {
    /// The index of the motif at fault, if there is one.
    pub fn motif(&self) -> Option<usize> {
        self.motif
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ErrorKind::Conflict(first, second) => write!(f, "{first} cannot be used with {second}"),
            ErrorKind::Empty => f.write_str("it is empty, or can be"),
            ErrorKind::BadLetter(byte) => write!(
                f,
                "'{}' is no letter of a sequence; with iupac, write N for any base, W for [AT] and N{{0,6}} for a gap",
                byte.escape_ascii()
            ),
            ErrorKind::NoComplement(letter) => {
                write!(f, "'{}' has no complement, and the sequences are nucleotides", letter.escape_ascii())
            }
            ErrorKind::BadRepeat => f.write_str("a repeat is {n}, or {m,n} with m at most n"),
            ErrorKind::TooLong => write!(f, "with its repeats, it has more than {LONGEST_REPEATED} letters"),
            ErrorKind::TooManyRepeats => write!(f, "it has more than {MOST_GAPS} repeats of variable length"),
            ErrorKind::TooManyErrors => {
                f.write_str("it has repeats of variable length, and is too long for so many errors")
            }
            ErrorKind::Wildcard(error) => error.fmt(f),
            ErrorKind::Approximate(approximate::Error::TooShort { len, distance, .. }) => {
                write!(f, "its length is {len}, so with {distance} errors it would match everywhere")
            }
            ErrorKind::Approximate(approximate::Error::TooLong { .. }) => {
                write!(f, "it is longer than {} MiB", approximate::Finder::MAX_PATTERN_LEN >> 20)
            }
            ErrorKind::Approximate(error) => error.fmt(f),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(index) = self.motif {
            write!(f, "the motif at index {index}: ")?;
        }
        self.kind.fmt(f)
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match &self.kind {
            ErrorKind::Wildcard(error) => Some(error),
            ErrorKind::Approximate(error) => Some(error),
            _ => None,
        }
    }
}
