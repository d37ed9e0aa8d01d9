//! Any set of bytes.

use core::fmt;
use core::iter::FusedIterator;
use core::ops::RangeInclusive;

use super::class::Class;
use super::cursor::Cursor;
use super::kernels::{Count, Find, InTables, NextBlock, best};
use super::scan::Block;
use crate::compare::{Backward, Forward, Mode};
use crate::simd::Simd;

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

/// A set as vectors test it, by three table lookups. A byte's top bit and low nibble pick a *row*, which has a bit for
/// each value of the other three bits.
#[derive(Clone, Copy)]
pub(super) struct Nibbles<'a> {
    rows: &'a [[u8; 16]; 2],
}

impl<'a> Nibbles<'a> {
    /// The bit in a row, by a byte's high nibble.
    const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

    const fn row_of(byte: u8) -> usize {
        (byte / 128 * 16 + byte % 16) as usize
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn new(rows: &'a [u8]) -> Self {
        Nibbles { rows: rows.as_chunks().0.first_chunk().expect("a set has 32 rows") }
    }

    #[inline(always)]
    fn contains(self, byte: u8) -> bool {
        self.rows.as_flattened()[Nibbles::row_of(byte)] & Nibbles::BITS[usize::from(byte / 16)] != 0
    }
}

impl Class for Nibbles<'_> {
    const LANES_TO_FIND: usize = 16;

    #[cfg_attr(optimised, inline(always))]
    fn test<V: Simd>(self, v: V, bytes: V::Vector) -> V::Vector {
        // Each lookup gives 0 for the half of the bytes that the other serves.
        let [low, high] = self.rows;
        let row = v.or(v.shuffle(low, bytes), v.shuffle(high, v.xor(bytes, v.splat(0x80))));
        let bit = v.shuffle(&Nibbles::BITS, v.high_nibbles(bytes));
        v.equal(v.and(row, bit), bit)
    }

    fn find_plainly<M: Mode>(self, haystack: &[u8]) -> Option<usize> {
        let is_member = |&byte: &u8| self.contains(byte);
        if M::REVERSE { haystack.iter().rposition(is_member) } else { haystack.iter().position(is_member) }
    }

    fn count_plainly(self, haystack: &[u8]) -> usize {
        haystack.iter().filter(|&&byte| self.contains(byte)).count()
    }
}
