//! memchr's iterators for one, two and three bytes.
//!
//! Only on x86 do they keep a block's mask. NEON takes so many instructions for one that it would lose in short
//! haystacks, so other targets wrap memchr's iterator.

use core::iter::FusedIterator;

use super::class::Needles;
use super::kernels::{Count, best};
#[cfg(x86_vectors)]
use {
    super::{cursor::Cursor, kernels::NextBlock, scan::Block},
    crate::compare::{Backward, Forward},
};

#[cfg(x86_vectors)]
macro_rules! iterator {
    ($(#[$doc:meta])* $Iter:ident, $count:literal, [$($needle:ident),+]) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $Iter<'h> {
            needles: Needles<$count>,
            cursor: Cursor<'h>,
        }

        impl<'h> $Iter<'h> {
            /// An iterator over all of `haystack`. It can be taken from both ends at once.
            #[inline]
            pub fn new($($needle: u8,)+ haystack: &'h [u8]) -> $Iter<'h> {
                $Iter { needles: Needles([$($needle),+]), cursor: Cursor::new(haystack) }
            }
        }

        impl Iterator for $Iter<'_> {
            type Item = usize;

            #[inline]
            fn next(&mut self) -> Option<usize> {
                let needles = self.needles;
                let kernel = || best!(NextBlock<Forward>, Needles<$count> => Block);
                self.cursor.next::<Forward>(|rest| kernel()(&[], rest, needles, ()))
            }

            #[inline]
            fn count(self) -> usize {
                best!(Count, Needles<$count> => usize)(&[], self.cursor.rest(), self.needles, ())
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                (0, Some(self.cursor.rest().len()))
            }
        }

        impl DoubleEndedIterator for $Iter<'_> {
            #[inline]
            fn next_back(&mut self) -> Option<usize> {
                let needles = self.needles;
                let kernel = || best!(NextBlock<Backward>, Needles<$count> => Block);
                self.cursor.next::<Backward>(|rest| kernel()(&[], rest, needles, ()))
            }
        }

        impl FusedIterator for $Iter<'_> {}
    };
}

#[cfg(not(x86_vectors))]
macro_rules! iterator {
    ($(#[$doc:meta])* $Iter:ident, $count:literal, [$($needle:ident),+]) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $Iter<'h> {
            needles: Needles<$count>,
            haystack: &'h [u8],
            wrapped: memchr::$Iter<'h>,
        }

        impl<'h> $Iter<'h> {
            /// An iterator over all of `haystack`. It can be taken from both ends at once.
            #[inline]
            pub fn new($($needle: u8,)+ haystack: &'h [u8]) -> $Iter<'h> {
                $Iter { needles: Needles([$($needle),+]), haystack, wrapped: memchr::$Iter::new($($needle,)+ haystack) }
            }
        }

        impl Iterator for $Iter<'_> {
            type Item = usize;

            #[inline]
            fn next(&mut self) -> Option<usize> {
                self.wrapped.next()
            }

            #[inline]
            fn count(self) -> usize {
                let is_fresh = self.size_hint().1 == Some(self.haystack.len());
                // Our count needs fewer instructions only for one byte, and from a vector's length on.
                if $count == 1 && is_fresh && self.haystack.len() >= 16 {
                    return best!(Count, Needles<$count> => usize)(&[], self.haystack, self.needles, ());
                }
                self.wrapped.count()
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.wrapped.size_hint()
            }
        }

        impl DoubleEndedIterator for $Iter<'_> {
            #[inline]
            fn next_back(&mut self) -> Option<usize> {
                self.wrapped.next_back()
            }
        }

        impl FusedIterator for $Iter<'_> {}
    };
}

iterator! {
    /// The iterator of [`memchr_iter`](super::memchr_iter).
    Memchr, 1, [needle1]
}
iterator! {
    /// The iterator of [`memchr2_iter`](super::memchr2_iter).
    Memchr2, 2, [needle1, needle2]
}
iterator! {
    /// The iterator of [`memchr3_iter`](super::memchr3_iter).
    Memchr3, 3, [needle1, needle2, needle3]
}
