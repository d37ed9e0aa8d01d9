//! 64-byte vectors on x86-64, with masked loads for short slices.

use core::arch::x86_64::*;

use super::sse42::load_128;
use super::token::{intrinsics, token};
use super::vector::Simd;

token! {
    /// WSSM as a cascade of AVX-512 broadcast compares.
    Avx512: "sse4.2", "popcnt", "avx", "avx2", "fma", "f16c", "bmi1", "bmi2", "lzcnt", "avx512f", "avx512bw", "avx512vl"
}

/// A verdict is true where its lane is zero, so each further probe is one `vpternlog`.
impl Simd for Avx512 {
    const LANES: usize = 64;
    const MASKED_LOADS: bool = true;
    type Vector = __m512i;

    #[cfg_attr(optimised, inline(always))]
    fn load(self, bytes: &[u8]) -> __m512i {
        // SAFETY: the slice has the 64 bytes that are read, and `self` proves AVX-512F.
        unsafe { _mm512_loadu_si512(bytes[..64].as_ptr().cast()) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn load_padded(self, bytes: &[u8]) -> __m512i {
        // SAFETY: the mask has no bit at or above `bytes.len()`, and a masked load neither reads nor
        // faults on a lane that is off. `self` proves AVX-512BW and BMI2.
        unsafe {
            _mm512_maskz_loadu_epi8(_bzhi_u64(u64::MAX, bytes.len().min(64) as u32), bytes.as_ptr().cast())
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn nimblest(self) -> impl Simd {
        // SAFETY: `self` proves all the features of AVX2, which its list includes.
        unsafe { super::Avx2::assume_detected() }
    }

    intrinsics! {
        fn splat(self, byte: u8) -> __m512i { _mm512_set1_epi8(byte as i8) }
        fn or(self, a: __m512i, b: __m512i) -> __m512i { _mm512_or_si512(a, b) }
        fn and(self, a: __m512i, b: __m512i) -> __m512i { _mm512_and_si512(a, b) }
        fn xor(self, a: __m512i, b: __m512i) -> __m512i { _mm512_xor_si512(a, b) }
        fn either(self, a: __m512i, b: __m512i) -> __m512i { _mm512_min_epu8(a, b) }
        fn equal(self, a: __m512i, b: __m512i) -> __m512i { _mm512_xor_si512(a, b) }
        fn both(self, a: __m512i, b: __m512i) -> __m512i { _mm512_or_si512(a, b) }
        fn bits(self, verdict: __m512i) -> u64 { _mm512_cmpeq_epi8_mask(verdict, _mm512_setzero_si512()) }
        fn equal_bits(self, a: __m512i, b: __m512i) -> u64 { _mm512_cmpeq_epi8_mask(a, b) }
        fn greater(self, a: __m512i, b: __m512i) -> u64 { _mm512_cmpgt_epu8_mask(a, b) }
        fn high_nibbles(self, bytes: __m512i) -> __m512i { self.and(_mm512_srli_epi16::<4>(bytes), self.splat(15)) }
        fn splat_word<const N: usize>(self, word: u32) -> __m512i { if N == 2 { _mm512_set1_epi16(word as i16) } else { _mm512_set1_epi32(word as i32) } }

        fn fold(self, bytes: __m512i) -> __m512i {
            let upper = _mm512_cmplt_epu8_mask(_mm512_sub_epi8(bytes, self.splat(b'A')), self.splat(26));
            _mm512_mask_add_epi8(bytes, upper, bytes, self.splat(0x20))
        }

        fn shuffle(self, table: &[u8; 16], bytes: __m512i) -> __m512i {
            _mm512_shuffle_epi8(_mm512_broadcast_i32x4(load_128(table)), bytes)
        }

        fn any(self, verdicts: &[__m512i]) -> bool {
            let mut least = verdicts[0];
            for &verdict in &verdicts[1..] {
                least = _mm512_min_epu8(least, verdict);
            }
            self.bits(least) != 0
        }

        fn mix_words<const N: usize>(self, a: __m512i, b: __m512i) -> __m512i {
            if N == 2 { _mm512_add_epi16(a, _mm512_slli_epi16::<3>(b)) } else { _mm512_add_epi32(a, _mm512_slli_epi32::<3>(b)) }
        }

        fn equal_words<const N: usize>(self, a: __m512i, b: __m512i) -> __m512i {
            self.equal(a, b)
        }

        fn any_word<const N: usize>(self, verdicts: &[__m512i]) -> bool {
            let mut least = verdicts[0];
            for &verdict in &verdicts[1..] {
                least = if N == 2 { _mm512_min_epu16(least, verdict) } else { _mm512_min_epu32(least, verdict) };
            }
            if N == 2 { _mm512_testn_epi16_mask(least, least) != 0 } else { _mm512_testn_epi32_mask(least, least) != 0 }
        }

        fn interleave<const N: usize>(self, verdicts: [__m512i; N]) -> __m512i {
            let mut merged = self.splat(u8::MAX);
            for (lane, verdict) in verdicts.into_iter().enumerate() {
                let lane_bits = self.splat_word::<N>(0xFF << (8 * lane));
                merged = match N {
                    2 => _mm512_mask_sub_epi16(merged, _mm512_testn_epi16_mask(verdict, verdict), merged, lane_bits),
                    _ => _mm512_mask_sub_epi32(merged, _mm512_testn_epi32_mask(verdict, verdict), merged, lane_bits),
                };
            }
            merged
        }
    }
}
