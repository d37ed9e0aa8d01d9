//! Borrowed packed text.

use core::fmt;
use core::ops::Range;

/// Packed text could not be made or borrowed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A letter is none of A, C, G and T, in either case.
    #[non_exhaustive]
    NotABase {
        /// Its offset in the input.
        position: usize,
        /// The letter.
        byte: u8,
    },
    /// A symbol does not fit the width.
    #[non_exhaustive]
    SymbolTooLarge {
        /// Its offset in the input.
        position: usize,
        /// The symbol.
        symbol: u8,
    },
    /// A range is reversed, or reaches beyond the symbols that exist.
    #[non_exhaustive]
    OutOfRange {
        /// The range asked for.
        range: Range<usize>,
        /// The number of symbols.
        len: usize,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::NotABase { position, byte } => {
                write!(f, "'{}' at position {position} is not A, C, G or T", byte.escape_ascii())
            }
            Error::SymbolTooLarge { position, symbol } => {
                write!(f, "the symbol {symbol} at position {position} does not fit the width")
            }
            Error::OutOfRange { range, len } => write!(f, "the range {range:?} is not within {len} symbols"),
        }
    }
}

impl core::error::Error for Error {}

/// A borrowed run of symbols of `BITS` bits, which is 1, 2 or 4. It may start and end inside a byte.
#[derive(Clone, Copy, Debug)]
pub struct Symbols<'a, const BITS: usize> {
    /// Only the bytes that hold a symbol of the run.
    pub(super) bytes: &'a [u8],
    /// The symbols of the first byte that come before the run.
    pub(super) skip: usize,
    len: usize,
}

impl<'a, const BITS: usize> Symbols<'a, BITS> {
    pub(super) const PER_BYTE: usize = {
        assert!(matches!(BITS, 1 | 2 | 4), "a packed symbol has 1, 2 or 4 bits");
        8 / BITS
    };

    /// Borrows the symbols in `range` from a buffer that is [already packed](super#bit-order).
    ///
    /// # Errors
    ///
    /// If the buffer does not hold that range.
    ///
    /// ```
    /// let symbols = packmatch::packed::Symbols::<2>::new(&[0b00_01_10_11], 1..4)?;
    /// assert!(symbols.iter().eq([1, 2, 3]));
    /// # Ok::<(), packmatch::packed::Error>(())
    /// ```
    pub fn new(bytes: &'a [u8], range: Range<usize>) -> Result<Self, Error> {
        // Leaving room for a last byte's padding keeps all sums of positions from overflowing.
        Self::whole(bytes, bytes.len().saturating_mul(Self::PER_BYTE).min(usize::MAX - 16)).slice(range)
    }

    pub(super) fn whole(bytes: &'a [u8], len: usize) -> Self {
        Symbols { bytes, skip: 0, len }
    }

    /// The symbols in `range`, without copying.
    ///
    /// # Errors
    ///
    /// If the range is not within these symbols.
    pub fn slice(self, range: Range<usize>) -> Result<Self, Error> {
        if range.start > range.end || range.end > self.len {
            return Err(Error::OutOfRange { range, len: self.len });
        }
        let (start, end) = (self.skip + range.start, self.skip + range.end);
        let bytes = &self.bytes[start / Self::PER_BYTE..end.div_ceil(Self::PER_BYTE)];
        Ok(Symbols { bytes, skip: start % Self::PER_BYTE, len: range.len() })
    }

    /// The number of symbols.
    pub fn len(self) -> usize {
        self.len
    }

    /// Whether there are no symbols.
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// The symbols, unpacked one by one.
    pub fn iter(self) -> impl ExactSizeIterator<Item = u8> + DoubleEndedIterator + Clone + use<'a, BITS> {
        (self.skip..self.skip + self.len)
            .map(move |at| self.bytes[at / Self::PER_BYTE] >> Self::shift(at) & Self::MASK)
    }

    pub(super) const MASK: u8 = (1 << BITS) - 1;

    /// How far symbol `at` is shifted within its byte.
    pub(super) fn shift(at: usize) -> usize {
        8 - BITS - BITS * (at % Self::PER_BYTE)
    }
}
