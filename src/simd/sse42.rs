//! 16-byte vectors on x86-64.

use core::arch::x86_64::*;

use super::token::{intrinsics, token};
use super::vector::Simd;
use crate::word::bytes::load_padded_pair;

token! {
    /// WSSM by SSE4.2's `pcmpestrm` in equal-ordered mode.
    Sse42: "sse3", "ssse3", "sse4.1", "sse4.2", "popcnt"
}

/// The first 16 bytes, which must exist.
#[cfg_attr(optimised, inline(always))]
pub(super) fn load_128(bytes: &[u8]) -> __m128i {
    // SAFETY: the slice has the 16 bytes that are read, and SSE2 is part of the target.
    unsafe { _mm_loadu_si128(bytes[..16].as_ptr().cast()) }
}

impl Simd for Sse42 {
    const LANES: usize = 16;
    type Vector = __m128i;

    #[cfg_attr(optimised, inline(always))]
    fn load(self, bytes: &[u8]) -> __m128i {
        load_128(bytes)
    }

    intrinsics! {
        fn splat(self, byte: u8) -> __m128i { _mm_set1_epi8(byte as i8) }
        fn or(self, a: __m128i, b: __m128i) -> __m128i { _mm_or_si128(a, b) }
        fn and(self, a: __m128i, b: __m128i) -> __m128i { _mm_and_si128(a, b) }
        fn xor(self, a: __m128i, b: __m128i) -> __m128i { _mm_xor_si128(a, b) }
        fn equal(self, a: __m128i, b: __m128i) -> __m128i { _mm_cmpeq_epi8(a, b) }
        fn bits(self, verdict: __m128i) -> u64 { u64::from(_mm_movemask_epi8(verdict) as u16) }
        fn greater(self, a: __m128i, b: __m128i) -> u64 { self.bits(self.equal(_mm_max_epu8(a, b), b)) ^ 0xFFFF }
        fn shuffle(self, table: &[u8; 16], bytes: __m128i) -> __m128i { _mm_shuffle_epi8(load_128(table), bytes) }
        fn high_nibbles(self, bytes: __m128i) -> __m128i { self.and(_mm_srli_epi16::<4>(bytes), self.splat(15)) }
        fn splat_word<const N: usize>(self, word: u32) -> __m128i { if N == 2 { _mm_set1_epi16(word as i16) } else { _mm_set1_epi32(word as i32) } }

        fn load_padded(self, bytes: &[u8]) -> __m128i {
            let pair = load_padded_pair(bytes);
            _mm_set_epi64x((pair >> 64) as i64, pair as i64)
        }

        fn fold(self, bytes: __m128i) -> __m128i {
            // The sum moves A–Z to the 26 smallest signed values.
            let upper = _mm_cmpgt_epi8(self.splat(0x80 + 26), _mm_add_epi8(bytes, self.splat(0x80 - b'A')));
            self.or(bytes, self.and(upper, self.splat(0x20)))
        }

        fn mix_words<const N: usize>(self, a: __m128i, b: __m128i) -> __m128i {
            if N == 2 { _mm_add_epi16(a, _mm_slli_epi16::<3>(b)) } else { _mm_add_epi32(a, _mm_slli_epi32::<3>(b)) }
        }

        fn equal_words<const N: usize>(self, a: __m128i, b: __m128i) -> __m128i {
            if N == 2 { _mm_cmpeq_epi16(a, b) } else { _mm_cmpeq_epi32(a, b) }
        }
    }
}

impl Sse42 {
    /// `pcmpestrm`: the starts of `pattern` in `text`, and of those prefixes of it that reach the end of `text`.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn equal_ordered(self, pattern: __m128i, len: usize, text: __m128i) -> u64 {
        const FLAGS: i32 = _SIDD_UBYTE_OPS | _SIDD_CMP_EQUAL_ORDERED | _SIDD_BIT_MASK;
        // SAFETY: `self` proves SSE4.2, and no memory is accessed.
        u64::from(unsafe { _mm_cvtsi128_si32(_mm_cmpestrm::<FLAGS>(pattern, len as i32, text, 16)) } as u16)
    }
}
