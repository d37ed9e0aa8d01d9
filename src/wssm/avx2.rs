//! 32-byte vectors.

#![allow(unsafe_code)]

use core::arch::x86_64::*;

use super::dispatch::{cascade_wssm, entry_points, intrinsics, vector_backend};
use super::kernel::Lanes;
use super::nibbles::NibbleTable;
use super::sse42::load_128;
use crate::word::bytes;

vector_backend! {
    /// WSSM as a cascade of AVX2 broadcast compares.
    Avx2: "sse4.2", "popcnt", "avx", "avx2", "bmi1", "bmi2", "lzcnt"
}

cascade_wssm!(Avx2);

impl Lanes for Avx2 {
    const LANES: usize = 32;
    const GROUP: usize = 8;
    const PREFETCH_DISTANCE: usize = 3072;
    const CHEAP_PREFETCH: bool = true;
    type Vector = __m256i;

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m256i {
        // SAFETY: the slice has the 32 bytes that are read, and `self` proves AVX.
        unsafe { _mm256_loadu_si256(bytes[..32].as_ptr().cast()) }
    }

    intrinsics! {
        fn splat(self, byte: u8) -> __m256i { _mm256_set1_epi8(byte as i8) }
        fn or(self, a: __m256i, b: __m256i) -> __m256i { _mm256_or_si256(a, b) }
        fn and(self, a: __m256i, b: __m256i) -> __m256i { _mm256_and_si256(a, b) }
        fn equal(self, a: __m256i, b: __m256i) -> __m256i { _mm256_cmpeq_epi8(a, b) }
        fn both(self, a: __m256i, b: __m256i) -> __m256i { _mm256_and_si256(a, b) }
        fn bits(self, verdict: __m256i) -> u64 { u64::from(_mm256_movemask_epi8(verdict) as u32) }
        fn greater(self, a: __m256i, b: __m256i) -> u64 { self.bits(self.equal(_mm256_max_epu8(a, b), b)) ^ 0xFFFF_FFFF }
        fn prefetch(self, byte: &u8) -> () { _mm_prefetch::<_MM_HINT_T0>(core::ptr::from_ref(byte).cast()) }

        fn load_padded(self, bytes: &[u8]) -> __m256i {
            let Some(last) = bytes.len().checked_sub(8) else {
                return _mm256_set_epi64x(0, 0, 0, bytes::load_padded(bytes) as i64);
            };
            // Words that would overhang are loaded from the end and shifted into place, with no branch.
            let word = |at: usize| bytes::load(&bytes[at.min(last)..]) as i64;
            let ends = _mm256_set_epi64x(256, 192, 128, 64);
            let overhangs = _mm256_subs_epu16(ends, _mm256_set1_epi64x(8 * bytes.len() as i64));
            _mm256_srlv_epi64(_mm256_set_epi64x(word(last), word(16), word(8), word(0)), overhangs)
        }

        fn classify(self, table: &NibbleTable, bytes: &[u8]) -> __m256i {
            let (bytes, nibble) = (self.load(bytes), self.splat(15));
            let low = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(load_128(&table[0])), self.and(bytes, nibble));
            let high = self.and(_mm256_srli_epi16::<4>(bytes), nibble);
            self.and(low, _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(load_128(&table[1])), high))
        }

        fn classify_ascii(self, by_low_half: &[u8; 16], bytes: &[u8]) -> __m256i {
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(load_128(by_low_half)), self.load(bytes))
        }

        fn fold(self, bytes: __m256i) -> __m256i {
            // The sum moves A–Z to the 26 smallest signed values.
            let upper = _mm256_cmpgt_epi8(self.splat(0x80 + 26), _mm256_add_epi8(bytes, self.splat(0x80 - b'A')));
            self.or(bytes, _mm256_and_si256(upper, self.splat(0x20)))
        }
    }

    #[inline(always)]
    fn any(self, verdicts: &[__m256i]) -> bool {
        self.bits(super::compare::merge_masks(self, verdicts)) != 0
    }

    entry_points!();
}
