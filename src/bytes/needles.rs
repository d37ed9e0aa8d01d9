//! memchr's functions for one, two and three bytes.

use core::iter::Rev;

use super::class::{Class, Needles};
use super::iterators::{Memchr, Memchr2, Memchr3};
use super::kernels::{Find, best};
use crate::compare::{Backward, Forward, Mode};
use crate::simd::KernelFn;

/// The first of `needles` in the order of `M`. `kernel` gives the vector loop.
#[inline(always)]
fn find<M: Mode, const K: usize>(
    needles: Needles<K>,
    haystack: &[u8],
    kernel: impl FnOnce() -> KernelFn<Needles<K>, (), usize>,
) -> Option<usize> {
    // Other targets have vectors of 16 bytes at most, and need no detection, so memchr's code is as short as ours.
    if !cfg!(all(x86_vectors, optimised)) {
        return needles.find_plainly::<M>(haystack);
    }
    #[cfg(x86_vectors)]
    if let Some(offset) = find_in_head::<M, K>(needles, haystack) {
        return Some(offset);
    }
    let offset = kernel()(&[], haystack, needles, ());
    (offset < haystack.len()).then_some(offset)
}

/// Searches the first 32 positions without a call, if there are as many. A parser's next delimiter is mostly there.
#[cfg(x86_vectors)]
#[inline(always)]
fn find_in_head<M: Mode, const K: usize>(Needles(needles): Needles<K>, haystack: &[u8]) -> Option<usize> {
    use core::num::NonZero;

    use super::kernels::HEAD_LEN;
    use crate::simd::sse2_members;

    let head: &[u8; HEAD_LEN] = if M::REVERSE { haystack.last_chunk() } else { haystack.first_chunk() }?;
    let first_in = |mask: u32, origin: usize| {
        let lane = if M::REVERSE { mask.checked_ilog2()? } else { NonZero::new(mask)?.trailing_zeros() };
        Some(M::offset(haystack.len(), 0, HEAD_LEN) + origin + lane as usize)
    };
    if K == 1 {
        return first_in(sse2_members(head, needles) | sse2_members(&head[16..], needles) << 16, 0);
    }
    // Several bytes lie closer together, and the first half's answer should not wait for the second's.
    let in_half =
        |pos: usize| first_in(sse2_members(M::span(head, pos, 16), needles), M::offset(HEAD_LEN, pos, 16));
    in_half(0).or_else(|| in_half(16))
}

macro_rules! family {
    (
        $count:literal, $what:literal, [$($needle:ident = $example:literal),+], $offsets:literal,
        $find:ident, $rfind:ident, $iter:ident, $riter:ident, $Iter:ident
    ) => {
        #[doc = concat!("The offset of the first byte that is ", $what, ".")]
        ///
        /// ```
        #[doc = concat!("let offsets = ", $offsets, ";")]
        #[doc = concat!("let found = packmatch::bytes::", stringify!($find), "(", $(stringify!($example), ", ",)+ "b\"banana\");")]
        /// assert_eq!(found, offsets.first().copied());
        /// ```
        #[inline]
        pub fn $find($($needle: u8,)+ haystack: &[u8]) -> Option<usize> {
            find::<Forward, $count>(Needles([$($needle),+]), haystack, || best!(Find<Forward>, Needles<$count> => usize))
        }

        #[doc = concat!("The offset of the last byte that is ", $what, ".")]
        #[inline]
        pub fn $rfind($($needle: u8,)+ haystack: &[u8]) -> Option<usize> {
            find::<Backward, $count>(Needles([$($needle),+]), haystack, || best!(Find<Backward>, Needles<$count> => usize))
        }

        #[doc = concat!("The offsets of all bytes that are ", $what, ", in rising order.")]
        ///
        /// ```
        #[doc = concat!("let found = packmatch::bytes::", stringify!($iter), "(", $(stringify!($example), ", ",)+ "b\"banana\");")]
        #[doc = concat!("assert!(found.eq(", $offsets, "));")]
        /// ```
        #[inline]
        pub fn $iter<'h>($($needle: u8,)+ haystack: &'h [u8]) -> $Iter<'h> {
            $Iter::new($($needle,)+ haystack)
        }

        #[doc = concat!("The offsets of all bytes that are ", $what, ", in falling order.")]
        #[inline]
        pub fn $riter($($needle: u8,)+ haystack: &[u8]) -> Rev<$Iter<'_>> {
            $Iter::new($($needle,)+ haystack).rev()
        }
    };
}

family!(1, "`needle`", [needle = b'n'], "[2, 4]", memchr, memrchr, memchr_iter, memrchr_iter, Memchr);
family! {
    2, "one of the two needles", [needle1 = b'n', needle2 = b'b'], "[0, 2, 4]",
    memchr2, memrchr2, memchr2_iter, memrchr2_iter, Memchr2
}
family! {
    3, "one of the three needles", [needle1 = b'n', needle2 = b'x', needle3 = b'b'], "[0, 2, 4]",
    memchr3, memrchr3, memchr3_iter, memrchr3_iter, Memchr3
}
