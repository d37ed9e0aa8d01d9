//! What can be wrong with the offsets of rows.

use core::fmt;

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An offset is below 0.
    Negative,
    /// A row ends before it starts.
    Falling,
    /// An offset lies beyond the values.
    BeyondValues,
}

/// The offsets do not describe rows of the values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error {
    pub(super) row: usize,
    pub(super) kind: ErrorKind,
}

impl Error {
    /// The index of the first row at fault.
    pub fn row(&self) -> usize {
        self.row
    }

    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fault = match self.kind {
            ErrorKind::Negative => "has a negative offset",
            ErrorKind::Falling => "ends before it starts",
            ErrorKind::BeyondValues => "has an offset beyond the end of the values",
        };
        write!(f, "row {} {fault}", self.row)
    }
}

impl core::error::Error for Error {}
