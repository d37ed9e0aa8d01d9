//! The backends that run everywhere, in safe integer code.

use core::marker::PhantomData;

use super::vector::{Kernel, KernelFn, Simd, Tagged};
use crate::word::bytes::{self, HIGH, LOW};
use crate::word::low_bits;

/// WSSM a byte at a time. It runs everywhere and is plainly right.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scalar;

/// WSSM by multiplication and slubs (the paper's section 4), in portable integer code.
#[derive(Clone, Copy, Debug, Default)]
pub struct BitParallel;

/// A vector is a word, and a verdict is true where its lane is zero. The backends differ only in their WSSM.
macro_rules! word_as_vector {
    ($($name:ident),+) => {$(
        impl Simd for $name {
            const LANES: usize = 8;
            type Vector = u64;

            #[cfg_attr(optimised, inline(always))] fn splat(self, byte: u8) -> u64 { bytes::splat(byte) }
            #[cfg_attr(optimised, inline(always))] fn load(self, bytes: &[u8]) -> u64 { bytes::load(bytes) }
            #[cfg_attr(optimised, inline(always))] fn load_padded(self, bytes: &[u8]) -> u64 { bytes::load_padded(bytes) }
            #[cfg_attr(optimised, inline(always))] fn or(self, a: u64, b: u64) -> u64 { a | b }
            #[cfg_attr(optimised, inline(always))] fn and(self, a: u64, b: u64) -> u64 { a & b }
            #[cfg_attr(optimised, inline(always))] fn xor(self, a: u64, b: u64) -> u64 { a ^ b }
            #[cfg_attr(optimised, inline(always))] fn either(self, a: u64, b: u64) -> u64 { (bytes::zero_lanes(a) | bytes::zero_lanes(b)) ^ HIGH }
            #[cfg_attr(optimised, inline(always))] fn fold(self, bytes: u64) -> u64 { bytes::fold(bytes) }
            #[cfg_attr(optimised, inline(always))] fn greater(self, a: u64, b: u64) -> u64 { bytes::gather(bytes::greater_lanes(a, b)) }
            #[cfg_attr(optimised, inline(always))] fn high_nibbles(self, bytes: u64) -> u64 { bytes >> 4 & bytes::splat(15) }
            #[cfg_attr(optimised, inline(always))] fn equal(self, a: u64, b: u64) -> u64 { a ^ b }
            #[cfg_attr(optimised, inline(always))] fn both(self, a: u64, b: u64) -> u64 { a | b }
            #[cfg_attr(optimised, inline(always))] fn bits(self, verdict: u64) -> u64 { bytes::gather(bytes::zero_lanes(verdict)) }
            #[cfg_attr(optimised, inline(always))] fn splat_word<const N: usize>(self, word: u32) -> u64 { by_words::<N>(|_| word.into()) }
            #[cfg_attr(optimised, inline(always))] fn tagged<T>(self) -> &'static Tagged<Self, T> { &Tagged { backend: $name, tag: PhantomData } }

            #[inline]
            fn shuffle(self, table: &[u8; 16], bytes: u64) -> u64 {
                let entry = |byte: u8| if byte < 0x80 { table[usize::from(byte % 16)] } else { 0 };
                u64::from_le_bytes(bytes.to_le_bytes().map(entry))
            }

            #[cfg_attr(optimised, inline(always))]
            fn any(self, verdicts: &[u64]) -> bool {
                // A borrow can flag a wrong lane, but only above one that really is zero.
                verdicts.iter().fold(0, |flags, &verdict| flags | (verdict.wrapping_sub(LOW) & !verdict)) & HIGH != 0
            }

            #[inline]
            fn mix_words<const N: usize>(self, a: u64, b: u64) -> u64 {
                by_words::<N>(|shift| (a >> shift).wrapping_add(b >> shift << 3))
            }

            #[inline]
            fn equal_words<const N: usize>(self, a: u64, b: u64) -> u64 {
                by_words::<N>(|shift| if (a ^ b) >> shift & low_bits(8 * N) == 0 { 0 } else { u64::MAX })
            }

            #[inline]
            fn pointer<K: Kernel<Self, A, B, R>, A, B, R>(self) -> KernelFn<A, B, R> {
                #[inline(never)] |needle, haystack, a, b| K::run($name, needle, haystack, a, b)
            }
        }
    )+};
}

word_as_vector!(Scalar, BitParallel);

/// Builds a `u64` from words of `N` bytes: the low bytes of what `word_at_bit` gives for each one's first bit.
#[inline]
fn by_words<const N: usize>(word_at_bit: impl Fn(usize) -> u64) -> u64 {
    (0..64).step_by(8 * N).fold(0, |joined, shift| joined | (word_at_bit(shift) & low_bits(8 * N)) << shift)
}
