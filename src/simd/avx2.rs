//! 32-byte vectors on x86-64.

use core::arch::x86_64::*;

use super::sse42::load_128;
use super::token::{intrinsics, token};
use super::vector::{Simd, window};
use crate::word::bytes;

token! {
    /// WSSM as a cascade of AVX2 broadcast compares.
    Avx2: "sse4.2", "popcnt", "avx", "avx2", "bmi1", "bmi2", "lzcnt"
}

impl Simd for Avx2 {
    const LANES: usize = 32;
    type Vector = __m256i;

    #[cfg_attr(optimised, inline(always))]
    fn load(self, bytes: &[u8]) -> __m256i {
        // SAFETY: the slice has the 32 bytes that are read, and `self` proves AVX.
        unsafe { _mm256_loadu_si256(bytes[..32].as_ptr().cast()) }
    }

    intrinsics! {
        fn splat(self, byte: u8) -> __m256i { _mm256_set1_epi8(byte as i8) }
        fn or(self, a: __m256i, b: __m256i) -> __m256i { _mm256_or_si256(a, b) }
        fn and(self, a: __m256i, b: __m256i) -> __m256i { _mm256_and_si256(a, b) }
        fn xor(self, a: __m256i, b: __m256i) -> __m256i { _mm256_xor_si256(a, b) }
        fn equal(self, a: __m256i, b: __m256i) -> __m256i { _mm256_cmpeq_epi8(a, b) }
        fn bits(self, verdict: __m256i) -> u64 { u64::from(_mm256_movemask_epi8(verdict) as u32) }
        fn greater(self, a: __m256i, b: __m256i) -> u64 { self.bits(self.equal(_mm256_max_epu8(a, b), b)) ^ 0xFFFF_FFFF }
        fn high_nibbles(self, bytes: __m256i) -> __m256i { self.and(_mm256_srli_epi16::<4>(bytes), self.splat(15)) }
        fn splat_word<const N: usize>(self, word: u32) -> __m256i { if N == 2 { _mm256_set1_epi16(word as i16) } else { _mm256_set1_epi32(word as i32) } }

        fn load_padded(self, bytes: &[u8]) -> __m256i {
            let bytes = &bytes[..bytes.len().min(32)];
            let Some(last) = bytes.len().checked_sub(8) else {
                return _mm256_set_epi64x(0, 0, 0, bytes::load_padded(bytes) as i64);
            };
            // Words that would overhang are loaded from the end and shifted into place, with no branch.
            let word = |at: usize| bytes::load(window(bytes, at.min(last), 8)) as i64;
            let ends = _mm256_set_epi64x(192, 128, 64, 0);
            let overhangs = _mm256_subs_epu16(ends, _mm256_set1_epi64x(8 * last as i64));
            _mm256_srlv_epi64(_mm256_set_epi64x(word(last), word(16), word(8), word(0)), overhangs)
        }

        fn fold(self, bytes: __m256i) -> __m256i {
            // The sum moves A–Z to the 26 smallest signed values.
            let upper = _mm256_cmpgt_epi8(self.splat(0x80 + 26), _mm256_add_epi8(bytes, self.splat(0x80 - b'A')));
            self.or(bytes, self.and(upper, self.splat(0x20)))
        }

        fn shuffle(self, table: &[u8; 16], bytes: __m256i) -> __m256i {
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(load_128(table)), bytes)
        }

        fn mix_words<const N: usize>(self, a: __m256i, b: __m256i) -> __m256i {
            if N == 2 { _mm256_add_epi16(a, _mm256_slli_epi16::<3>(b)) } else { _mm256_add_epi32(a, _mm256_slli_epi32::<3>(b)) }
        }

        fn equal_words<const N: usize>(self, a: __m256i, b: __m256i) -> __m256i {
            if N == 2 { _mm256_cmpeq_epi16(a, b) } else { _mm256_cmpeq_epi32(a, b) }
        }
    }
}
