//! What a search for bytes looks for.

use crate::compare::Mode;
use crate::simd::Simd;

/// Some of the 256 bytes.
pub(crate) trait Class: Copy {
    /// The verdict on which of `bytes` belong to it.
    fn test<V: Simd>(self, v: V, bytes: V::Vector) -> V::Vector;

    /// A bit for each of `bytes` that belongs to it.
    #[cfg_attr(optimised, inline(always))]
    fn bits<V: Simd>(self, v: V, bytes: V::Vector) -> u64 {
        v.bits(self.test(v, bytes))
    }

    /// The first member's offset, for a backend on which our vector code would be slower.
    fn find_plainly<M: Mode>(self, haystack: &[u8]) -> Option<usize>;

    /// The number of members, for such a backend.
    fn count_plainly(self, haystack: &[u8]) -> usize;

    /// The fewest lanes with which our vector code finds a first member sooner.
    const LANES_TO_FIND: usize;
}

/// One, two or three bytes. They fit a register.
#[derive(Clone, Copy, Debug)]
#[repr(align(4))]
pub(crate) struct Needles<const K: usize>(pub(crate) [u8; K]);

impl<const K: usize> Class for Needles<K> {
    const LANES_TO_FIND: usize = 32;

    #[cfg_attr(optimised, inline(always))]
    fn test<V: Simd>(self, v: V, bytes: V::Vector) -> V::Vector {
        let mut verdict = v.equal(bytes, v.splat(self.0[0]));
        for index in 1..K {
            verdict = v.either(verdict, v.equal(bytes, v.splat(self.0[index])));
        }
        verdict
    }

    #[cfg_attr(optimised, inline(always))]
    fn bits<V: Simd>(self, v: V, bytes: V::Vector) -> u64 {
        if K == 1 { v.equal_bits(bytes, v.splat(self.0[0])) } else { v.bits(self.test(v, bytes)) }
    }

    #[inline(always)]
    fn find_plainly<M: Mode>(self, haystack: &[u8]) -> Option<usize> {
        match (&self.0[..], M::REVERSE) {
            (&[a], false) => memchr::memchr(a, haystack),
            (&[a], true) => memchr::memrchr(a, haystack),
            (&[a, b], false) => memchr::memchr2(a, b, haystack),
            (&[a, b], true) => memchr::memrchr2(a, b, haystack),
            (&[a, b, c], false) => memchr::memchr3(a, b, c, haystack),
            (&[a, b, c], true) => memchr::memrchr3(a, b, c, haystack),
            _ => unreachable!("there are one, two or three bytes"),
        }
    }

    #[inline(always)]
    fn count_plainly(self, haystack: &[u8]) -> usize {
        match self.0[..] {
            [a] => memchr::memchr_iter(a, haystack).count(),
            [a, b] => memchr::memchr2_iter(a, b, haystack).count(),
            [a, b, c] => memchr::memchr3_iter(a, b, c, haystack).count(),
            _ => unreachable!("there are one, two or three bytes"),
        }
    }
}

/// A set as vectors test it, by three table lookups. A byte's top bit and low nibble pick a *row*, which has a bit for
/// each value of the other three bits.
#[derive(Clone, Copy)]
pub(super) struct Nibbles<'a> {
    rows: &'a [[u8; 16]; 2],
}

impl<'a> Nibbles<'a> {
    /// The bit in a row, by a byte's high nibble.
    pub(super) const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

    pub(super) const fn row_of(byte: u8) -> usize {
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
