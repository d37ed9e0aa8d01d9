//! Any set of bytes.

use core::fmt;
use core::iter::FusedIterator;
use core::ops::RangeInclusive;

use super::class::Nibbles;
use super::cursor::Cursor;
use super::kernels::{Count, Find, InTables, NextBlock, best};
use super::scan::Block;
use crate::compare::{Backward, Forward, Mode};

/// A search tries so many bytes one by one, since a near member is found that way before a vector's answer arrives.
const NEAR_LEN: usize = 16;

/// Any set of the 256 bytes, prepared for search. It can be a `const`.
///
/// ```
/// use packmatch::bytes::ByteSet;
///
/// const DIGITS: ByteSet = ByteSet::new(b"").with_range(b'0'..=b'9');
/// assert_eq!(DIGITS.find(b"room 101"), Some(5));
/// assert_eq!(DIGITS.negated().rfind(b"room 101"), Some(4));
/// assert!(ByteSet::new(b"aeiou").find_iter(b"room 101").eq([1, 2]));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ByteSet {
    /// The tables of [`Nibbles`].
    pub(super) rows: [u8; 32],
    members: [bool; 256],
}

impl ByteSet {
    /// The set of `members`, which may repeat.
    pub const fn new(members: &[u8]) -> ByteSet {
        let mut set = ByteSet { rows: [0; 32], members: [false; 256] };
        let mut index = 0;
        while index < members.len() {
            set.insert(members[index]);
            index += 1;
        }
        set
    }

    /// This set, and all bytes of `range`.
    #[must_use]
    pub const fn with_range(mut self, range: RangeInclusive<u8>) -> ByteSet {
        let mut byte = *range.start() as usize;
        while byte <= *range.end() as usize {
            self.insert(byte as u8);
            byte += 1;
        }
        self
    }

    /// The set of all other bytes.
    #[must_use]
    pub const fn negated(self) -> ByteSet {
        let mut others = ByteSet::new(&[]);
        let mut byte = 0;
        while byte < self.members.len() {
            if !self.members[byte] {
                others.insert(byte as u8);
            }
            byte += 1;
        }
        others
    }

    const fn insert(&mut self, byte: u8) {
        self.rows[Nibbles::row_of(byte)] |= Nibbles::BITS[byte as usize / 16];
        self.members[byte as usize] = true;
    }

    /// Whether `byte` is a member.
    #[inline]
    pub const fn contains(&self, byte: u8) -> bool {
        self.members[byte as usize]
    }

    /// The offset of the first member in `haystack`.
    #[inline]
    pub fn find(&self, haystack: &[u8]) -> Option<usize> {
        self.find_by::<Forward>(haystack, || {
            best!(Find<Forward>, InTables => usize)(&self.rows, haystack, InTables, ())
        })
    }

    /// The offset of the last member in `haystack`.
    #[inline]
    pub fn rfind(&self, haystack: &[u8]) -> Option<usize> {
        self.find_by::<Backward>(haystack, || {
            best!(Find<Backward>, InTables => usize)(&self.rows, haystack, InTables, ())
        })
    }

    #[inline(always)]
    fn find_by<M: Mode>(&self, haystack: &[u8], vector_search: impl FnOnce() -> usize) -> Option<usize> {
        if haystack.len() >= NEAR_LEN {
            for pos in 0..NEAR_LEN {
                if self.contains(M::symbol(haystack, pos)) {
                    return Some(M::offset(haystack.len(), pos, 1));
                }
            }
        }
        let offset = vector_search();
        (offset < haystack.len()).then_some(offset)
    }

    /// The offsets of all members in `haystack`, in rising order. It is much faster than a `find` for each.
    #[inline]
    pub fn find_iter<'s, 'h>(&'s self, haystack: &'h [u8]) -> FindIter<'s, 'h> {
        FindIter { set: self, cursor: Cursor::new(haystack) }
    }

    /// The number of members in `haystack`.
    #[inline]
    pub fn count(&self, haystack: &[u8]) -> usize {
        best!(Count, InTables => usize)(&self.rows, haystack, InTables, ())
    }
}

impl fmt::Debug for ByteSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("ByteSet(b\"")?;
        (0..=u8::MAX)
            .filter(|&byte| self.contains(byte))
            .try_for_each(|byte| write!(f, "{}", byte.escape_ascii()))?;
        f.write_str("\")")
    }
}

/// The offsets of a [`ByteSet`]'s members in a haystack. It can be taken from both ends at once.
#[derive(Clone, Debug)]
pub struct FindIter<'s, 'h> {
    set: &'s ByteSet,
    cursor: Cursor<'h>,
}

impl Iterator for FindIter<'_, '_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let rows = &self.set.rows;
        self.cursor
            .next::<Forward>(|rest| best!(NextBlock<Forward>, InTables => Block)(rows, rest, InTables, ()))
    }

    #[inline]
    fn count(self) -> usize {
        self.set.count(self.cursor.rest())
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.cursor.rest().len()))
    }
}

impl DoubleEndedIterator for FindIter<'_, '_> {
    #[inline]
    fn next_back(&mut self) -> Option<usize> {
        let rows = &self.set.rows;
        self.cursor
            .next::<Backward>(|rest| best!(NextBlock<Backward>, InTables => Block)(rows, rest, InTables, ()))
    }
}

impl FusedIterator for FindIter<'_, '_> {}
