//! Limits, and the errors that report them.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;
use core::fmt;

/// The most symbols that an [`Index`](super::Index), or a question about repeated or common parts, takes
/// in all: just under 2 GiB.
pub const MAX_LEN: usize = (1 << 31) - 2;

/// A question could not be answered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The input has more than [`MAX_LEN`] symbols.
    TooLong,
    /// Memory could not be reserved.
    OutOfMemory,
    /// A range is reversed, or a position lies beyond the text.
    OutOfRange,
    /// A grid is empty, its stride is less than its width, or its rows do not fit into its bytes.
    BadGrid,
    /// The number of palindromes asked for is not 1, 2, 3 or 4.
    PalindromeCount,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Error::TooLong => return write!(f, "the input has more than {MAX_LEN} symbols"),
            Error::OutOfMemory => "there is not enough memory",
            Error::OutOfRange => "the range or position is not within the text",
            Error::BadGrid => {
                "the grid is empty, its stride is less than its width, or its rows do not fit into its bytes"
            }
            Error::PalindromeCount => "a text can be split into 1, 2, 3 or 4 palindromes",
        })
    }
}

impl core::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Error {
        Error::OutOfMemory
    }
}

pub(super) fn check_len(len: usize) -> Result<(), Error> {
    if len > MAX_LEN { Err(Error::TooLong) } else { Ok(()) }
}

/// Collects `len` items, if there is memory for them.
pub(super) fn gather<T>(len: usize, items: impl IntoIterator<Item = T>) -> Result<Vec<T>, Error> {
    let mut vec = Vec::new();
    vec.try_reserve_exact(len)?;
    vec.extend(items.into_iter().take(len));
    Ok(vec)
}

pub(super) fn zeroed<T: Default>(len: usize) -> Result<Vec<T>, Error> {
    gather(len, core::iter::repeat_with(T::default))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_that_cannot_be_reserved_is_an_error() {
        assert_eq!(zeroed::<u64>(usize::MAX / 8), Err(Error::OutOfMemory));
    }
}
