//! What can be wrong with a pattern or its use.

use core::fmt;

use super::items::MAX_LEN;

pub(crate) const MAX_JUMP: usize = 1 << 20;
pub(crate) const MAX_DEPTH: usize = 32;
pub(crate) const MAX_CHOICES: usize = 4096;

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
    /// A signature has something that is no part of its syntax.
    NotHex,
    /// The pattern is longer than [`Pattern::MAX_LEN`](crate::wildcard::Pattern::MAX_LEN).
    TooLong,
    /// Overlapping matches were asked of a pattern with `+` or `*`.
    VariableLength,
    /// A [`Summary`](crate::wildcard::Summary) is damaged, or is of another pattern or block.
    BadSummary,
    /// A bracket, brace or comment is not closed, or nothing opens it, or a `|` stands outside parentheses.
    Unbalanced,
    /// A jump is not `[n]`, `[n-m]` with `n <= m`, `[n-]` or `[-]`.
    BadJump,
    /// A jump of several lengths starts or ends a signature, or an open one stands in an alternative.
    MisplacedJump,
    /// A jump's bound is above 1,048,576.
    JumpTooLong,
    /// An alternative can match no bytes.
    EmptyAlternative,
    /// `~??` matches nothing.
    NotAnyByte,
    /// Alternatives nest more than 32 deep.
    TooDeep,
    /// A signature has more than 4,096 branches and jumps of several lengths, or too many for its length.
    TooManyChoices,
    /// A [`Set`](crate::wildcard::Set) is beyond the dictionary's limits.
    TooManyPatterns,
    /// Characters are counted, and the length of a part between stars times its distinct characters passes 2³⁰.
    TooManyCharacters,
    /// Memory could not be reserved for a [`Set`](crate::wildcard::Set).
    OutOfMemory,
}

/// A pattern is malformed, or cannot do what was asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    position: Option<usize>,
}

impl Error {
    pub(crate) fn at(position: usize, kind: ErrorKind) -> Error {
        Error { kind, position: Some(position) }
    }

    pub(crate) fn of_kind(kind: ErrorKind) -> Error {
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
            ErrorKind::NotHex => "expected a hex digit or '?'",
            ErrorKind::Unbalanced => "a bracket, '|' or comment lacks its counterpart",
            ErrorKind::BadJump => "a jump is written [n], [n-m] with n at most m, [n-] or [-]",
            ErrorKind::MisplacedJump => "a jump of several lengths must lie between bytes, and an open one outside alternatives",
            ErrorKind::JumpTooLong => return write!(f, "a jump's bound may be at most {MAX_JUMP}; [n-] has none"),
            ErrorKind::EmptyAlternative => "an alternative must match at least one byte",
            ErrorKind::NotAnyByte => "~?? matches no byte",
            ErrorKind::TooDeep => return write!(f, "alternatives may nest at most {MAX_DEPTH} deep"),
            ErrorKind::TooManyChoices => return write!(f, "a signature may have at most {MAX_CHOICES} branches and jumps, and fewer if it spans over 32 KiB"),
            ErrorKind::TooManyPatterns => "there are too many patterns for one set",
            ErrorKind::OutOfMemory => "there is not enough memory for the set of patterns",
            ErrorKind::TooManyCharacters => "the pattern has too many distinct characters for its length",
            ErrorKind::TooLong => return write!(f, "it passes the limit of {} bytes", MAX_LEN),
            ErrorKind::VariableLength => "overlapping matches need a pattern without '+' and '*'",
            ErrorKind::BadSummary => {
                "a block's summary is damaged, or does not belong to this pattern and block"
            }
        })
    }
}

impl core::error::Error for Error {}
