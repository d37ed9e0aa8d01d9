//! A column of strings as one buffer and its offsets, which is how Arrow stores one.
//!
//! A search of a column gives the answers of a search of each row by itself. It mostly takes one pass over the buffer.
//!
//! ```
//! use packmatch::{memmem::Finder, rows::Rows};
//!
//! let rows = Rows::new(b"applepearpeach", &[0, 5, 9, 14])?;
//! assert!(Finder::new("pe").matching_rows(rows).eq([1, 2]));
//! assert_eq!(Finder::new("ep").matching_rows(rows).next(), None); // no match crosses a row
//! # Ok::<(), packmatch::rows::Error>(())
//! ```

mod error;
mod matching;

use core::ops::Range;

pub use error::{Error, ErrorKind};
pub use matching::MatchingRows;

mod sealed {
    pub trait Sealed: Copy + Ord {
        /// The value, unless it is negative. One too large for a `usize` becomes the greatest.
        fn checked(self) -> Option<usize>;
        /// The value of an offset that has been checked.
        fn get(self) -> usize;
        /// An offset between two that have been checked.
        fn of(offset: usize) -> Self;
    }
}

/// A type of offsets: `i32`, `i64`, `u32`, `u64` or `usize`.
pub trait Offset: sealed::Sealed {}

macro_rules! offsets {
    ($($type:ty),+) => {$(
        impl Offset for $type {}

        impl sealed::Sealed for $type {
            #[inline]
            fn checked(self) -> Option<usize> {
                (self as i128 >= 0).then(|| usize::try_from(self as i128).unwrap_or(usize::MAX))
            }

            #[inline(always)]
            fn get(self) -> usize {
                self as usize
            }

            #[inline(always)]
            fn of(offset: usize) -> $type {
                offset as $type
            }
        }
    )+};
}
offsets!(i32, i64, u32, u64, usize);

/// Rows that lie side by side. Row `i` is `values[offsets[i]..offsets[i + 1]]`.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a, O = i32> {
    /// The buffer, up to the last row's end.
    values: &'a [u8],
    offsets: &'a [O],
}

impl<'a, O: Offset> Rows<'a, O> {
    /// Checks the offsets, of which there is one more than there are rows. The first may lie above 0.
    ///
    /// # Errors
    ///
    /// If an offset is negative, falls, or lies beyond `values`.
    pub fn new(values: &'a [u8], offsets: &'a [O]) -> Result<Rows<'a, O>, Error> {
        let [first, .., last] = *offsets else { return Rows::without_rows(values, offsets) };
        // Without an early exit, this loop becomes vector code.
        let rises =
            offsets.iter().zip(&offsets[1..]).fold(true, |rises, (start, end)| rises & (start <= end));
        match first.checked().and(last.checked()).and_then(|end| values.get(..end)) {
            Some(values) if rises => Ok(Rows { values, offsets }),
            _ => Rows::without_rows(values, offsets),
        }
    }

    /// No rows, or else the first fault in the offsets.
    #[cold]
    fn without_rows(values: &[u8], offsets: &[O]) -> Result<Rows<'a, O>, Error> {
        let mut previous = 0;
        for (index, offset) in offsets.iter().enumerate() {
            let fault = |kind| Err(Error { row: index.saturating_sub(1), kind });
            previous = match offset.checked() {
                None => return fault(ErrorKind::Negative),
                Some(offset) if offset > values.len() => return fault(ErrorKind::BeyondValues),
                Some(offset) if offset < previous => return fault(ErrorKind::Falling),
                Some(offset) => offset,
            };
        }
        Ok(Rows { values: &[], offsets: &[] })
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes of a row, if it exists.
    #[inline]
    pub fn get(&self, row: usize) -> Option<&'a [u8]> {
        (row < self.len()).then(|| &self.values[self.span(row)])
    }

    /// The buffer, up to the last row's end.
    #[inline(always)]
    pub(crate) fn values(&self) -> &'a [u8] {
        self.values
    }

    /// Where a row starts, or for the index `len` where the last one ends.
    #[inline(always)]
    pub(crate) fn start(&self, row: usize) -> usize {
        self.offsets[row].get()
    }

    #[inline(always)]
    pub(crate) fn span(&self, row: usize) -> Range<usize> {
        self.start(row)..self.start(row + 1)
    }

    /// Whether one pass suits matches of up to `longest_len` bytes. It may start anew at any row, which costs that length.
    pub(crate) fn suit_one_pass(&self, longest_len: usize) -> bool {
        !self.is_empty() && longest_len <= 64 + (self.values.len() - self.start(0)) / self.len() * 2
    }

    /// The row that holds the byte at `offset`. It is `from` or a later one.
    ///
    /// `from` moves on only by whole groups, so that the CPU need not wait for one answer before it starts on the next.
    #[inline(always)]
    pub(crate) fn holding(&self, offset: usize, from: &mut usize) -> usize {
        const GROUP: usize = 64;
        let offset = O::of(offset);
        while let Some(ends) = self.offsets[*from + 1..].first_chunk::<GROUP>() {
            if ends[GROUP - 1] > offset {
                // With its length known, this binary search has no branch.
                return *from + ends.partition_point(|&end| end <= offset);
            }
            *from += GROUP;
        }
        *from + self.offsets[*from + 1..].partition_point(|&end| end <= offset)
    }

    /// Like [`holding`](Self::holding), for a search that cannot go on without the answer. The CPU guesses these branches,
    /// where it would wait for each load of a binary search.
    #[cfg(feature = "query")]
    #[inline(always)]
    pub(crate) fn step_to(&self, offset: usize, mut row: usize) -> usize {
        const STRIDE: usize = 16;
        let offset = O::of(offset);
        while self.offsets.get(row + STRIDE).is_some_and(|&start| start <= offset) {
            row += STRIDE;
        }
        while self.offsets[row + 1] <= offset {
            row += 1;
        }
        row
    }
}
