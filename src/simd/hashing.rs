//! The two further operations that hashing a vector of 4-byte words takes, for every instruction set.

#[cfg(neon_vectors)]
use core::arch::aarch64::*;
#[cfg(wasm_vectors)]
use core::arch::wasm32::*;
#[cfg(x86_vectors)]
use core::arch::x86_64::*;

use super::vector::Simd;

pub(crate) trait Hashing: Simd {
    /// `a * b + c` in each word, wrapping.
    fn multiply_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// Writes each word, less its low `shift` bits, to the start of `out`, which must have room.
    fn store_shifted(self, words: Self::Vector, shift: u32, out: &mut [u32]);
}

macro_rules! hashing {
    ($($(#[$only:meta])? $name:ident: |$a:ident, $b:ident, $c:ident| $sum:expr, |$words:ident, $shift:ident, $out:ident| $store:expr;)+) => {$(
        $(#[$only])?
        #[allow(unused_unsafe, reason = "not every backend's operations are unsafe")]
        impl Hashing for super::$name {
            #[inline(always)]
            fn multiply_add(self, $a: Self::Vector, $b: Self::Vector, $c: Self::Vector) -> Self::Vector {
                // SAFETY: the intrinsics access no memory, and `self` proves their features.
                unsafe { $sum }
            }

            #[inline(always)]
            fn store_shifted(self, $words: Self::Vector, $shift: u32, out: &mut [u32]) {
                let $out = out[..Self::LANES / 4].as_mut_ptr();
                // SAFETY: the slice has room for the one vector written, the store needs no more alignment
                // than a word's, and `self` proves the features.
                unsafe { $store }
            }
        }
    )+};
}

#[inline(always)]
fn multiply_add_halves(a: u64, b: u64, c: u64) -> u64 {
    let half = |shift: u32| {
        ((a >> shift) as u32).wrapping_mul((b >> shift) as u32).wrapping_add((c >> shift) as u32)
    };
    u64::from(half(0)) | u64::from(half(32)) << 32
}

hashing! {
    Scalar: |a, b, c| multiply_add_halves(a, b, c),
        |words, shift, out| out.cast::<[u32; 2]>().write([words as u32 >> shift, (words >> 32) as u32 >> shift]);
    BitParallel: |a, b, c| multiply_add_halves(a, b, c),
        |words, shift, out| out.cast::<[u32; 2]>().write([words as u32 >> shift, (words >> 32) as u32 >> shift]);
    #[cfg(x86_vectors)]
    Sse42: |a, b, c| _mm_add_epi32(_mm_mullo_epi32(a, b), c),
        |words, shift, out| _mm_storeu_si128(out.cast(), _mm_srl_epi32(words, _mm_cvtsi32_si128(shift as i32)));
    #[cfg(x86_vectors)]
    Avx2: |a, b, c| _mm256_add_epi32(_mm256_mullo_epi32(a, b), c),
        |words, shift, out| _mm256_storeu_si256(out.cast(), _mm256_srlv_epi32(words, _mm256_set1_epi32(shift as i32)));
    #[cfg(x86_vectors)]
    Avx512: |a, b, c| _mm512_add_epi32(_mm512_mullo_epi32(a, b), c),
        |words, shift, out| _mm512_storeu_si512(out.cast(), _mm512_srlv_epi32(words, _mm512_set1_epi32(shift as i32)));
    #[cfg(neon_vectors)]
    Neon: |a, b, c| vreinterpretq_u8_u32(vmlaq_u32(vreinterpretq_u32_u8(c), vreinterpretq_u32_u8(a), vreinterpretq_u32_u8(b))),
        |words, shift, out| vst1q_u32(out, vshlq_u32(vreinterpretq_u32_u8(words), vdupq_n_s32(-(shift as i32))));
    #[cfg(wasm_vectors)]
    Simd128: |a, b, c| u32x4_add(u32x4_mul(a, b), c),
        |words, shift, out| v128_store(out.cast(), u32x4_shr(words, shift));
}
