//! 64-byte vectors, with masked loads for short slices.

#![allow(unsafe_code)]

use core::arch::x86_64::*;

use super::dispatch::{cascade_wssm, entry_points, intrinsics, vector_backend};
use super::kernel::Lanes;
use super::nibbles::NibbleTable;
use super::sse42::load_128;

vector_backend! {
    /// WSSM as a cascade of AVX-512 broadcast compares.
    Avx512: "sse4.2", "popcnt", "avx", "avx2", "fma", "f16c", "bmi1", "bmi2", "lzcnt", "avx512f", "avx512bw", "avx512vl"
}

cascade_wssm!(Avx512);

/// A verdict is true where its lane is zero, so each further probe is one `vpternlog`.
impl Lanes for Avx512 {
    const LANES: usize = 64;
    const GROUP: usize = 4;
    const MASKED_LOADS: bool = true;
    type Vector = __m512i;

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m512i {
        // SAFETY: the slice has the 64 bytes that are read, and `self` proves AVX-512F.
        unsafe { _mm512_loadu_si512(bytes[..64].as_ptr().cast()) }
    }

    #[inline(always)]
    fn load_padded(self, bytes: &[u8]) -> __m512i {
        // SAFETY: the mask has no bit at or above `bytes.len()`, and a masked load neither reads nor
        // faults on a lane that is off. `self` proves AVX-512BW and BMI2.
        unsafe {
            _mm512_maskz_loadu_epi8(_bzhi_u64(u64::MAX, bytes.len().min(64) as u32), bytes.as_ptr().cast())
        }
    }

    intrinsics! {
        fn splat(self, byte: u8) -> __m512i { _mm512_set1_epi8(byte as i8) }
        fn or(self, a: __m512i, b: __m512i) -> __m512i { _mm512_or_si512(a, b) }
        fn and(self, a: __m512i, b: __m512i) -> __m512i { _mm512_and_si512(a, b) }
        fn equal(self, a: __m512i, b: __m512i) -> __m512i { _mm512_xor_si512(a, b) }
        fn both(self, a: __m512i, b: __m512i) -> __m512i { _mm512_or_si512(a, b) }
        fn bits(self, verdict: __m512i) -> u64 { _mm512_cmpeq_epi8_mask(verdict, _mm512_setzero_si512()) }
        fn greater(self, a: __m512i, b: __m512i) -> u64 { _mm512_cmpgt_epu8_mask(a, b) }
        fn prefetch(self, byte: &u8) -> () { _mm_prefetch::<_MM_HINT_T2>(core::ptr::from_ref(byte).cast()) }

        fn classify(self, table: &NibbleTable, bytes: &[u8]) -> __m512i {
            let (bytes, nibble) = (self.load(bytes), self.splat(15));
            let low = _mm512_shuffle_epi8(_mm512_broadcast_i32x4(load_128(&table[0])), self.and(bytes, nibble));
            let high = self.and(_mm512_srli_epi16::<4>(bytes), nibble);
            self.and(low, _mm512_shuffle_epi8(_mm512_broadcast_i32x4(load_128(&table[1])), high))
        }

        fn classify_ascii(self, by_low_half: &[u8; 16], bytes: &[u8]) -> __m512i {
            _mm512_shuffle_epi8(_mm512_broadcast_i32x4(load_128(by_low_half)), self.load(bytes))
        }

        fn fold(self, bytes: __m512i) -> __m512i {
            let upper = _mm512_cmplt_epu8_mask(_mm512_sub_epi8(bytes, self.splat(b'A')), self.splat(26));
            _mm512_mask_add_epi8(bytes, upper, bytes, self.splat(0x20))
        }

        fn any(self, verdicts: &[__m512i]) -> bool {
            let mut least = verdicts[0];
            for &verdict in &verdicts[1..] {
                least = _mm512_min_epu8(least, verdict);
            }
            self.bits(least) != 0
        }
    }

    entry_points!();
}
