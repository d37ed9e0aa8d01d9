//! What can be wrong with a pattern or its use.

use core::fmt;

use super::Pattern;

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A `+` starts the pattern or follows a wildcard.
    NothingToRepeat,
    /// A backslash ends the pattern.
    TrailingBackslash,
    /// A hex byte has only one digit.
    HalfHexByte,
    /// A signature has something other than hex digits, `?` and white space.
    NotHex,
    /// The pattern is longer than [`Pattern::MAX_LEN`].
    TooLong,
    /// Overlapping matches were asked of a pattern with `+` or `*`.
    VariableLength,
    /// A [`Summary`](super::Summary) is damaged, or is of another pattern or block.
    BadSummary,
}

/// A pattern is malformed, or cannot do what was asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    position: Option<usize>,
}

impl Error {
    pub(super) fn at(position: usize, kind: ErrorKind) -> Error {
        Error { kind, position: Some(position) }
    }

    pub(super) fn of_kind(kind: ErrorKind) -> Error {
        Error { kind, position: None }
    }

    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// For a malformed pattern, the byte offset of the fault.
    pub fn position(&self) -> Option<usize> {
        self.position
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(position) = self.position {
            write!(f, "at offset {position} of the pattern: ")?;
        }
        f.write_str(match self.kind {
            ErrorKind::NothingToRepeat => r"'+' must follow a literal byte; write \+ for a plus sign",
            ErrorKind::TrailingBackslash => r"the backslash escapes nothing; write \\ for a backslash",
            ErrorKind::HalfHexByte => "half a hex byte; each byte takes two digits, and ?? is any byte",
            ErrorKind::NotHex => "expected a hex digit, '?' or white space",
            ErrorKind::TooLong => return write!(f, "it passes the limit of {} bytes", Pattern::MAX_LEN),
            ErrorKind::VariableLength => "overlapping matches need a pattern without '+' and '*'",
            ErrorKind::BadSummary => {
                "a block's summary is damaged, or does not belong to this pattern and block"
            }
        })
    }
}

impl core::error::Error for Error {}
