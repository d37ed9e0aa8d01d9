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
