//! 16-byte vectors, with WSSM as the `pcmpestrm` instruction.

#![allow(unsafe_code)]

use core::arch::x86_64::*;

use super::compare::{Probe, Verdicts, cascade, folded};
use super::dispatch::{entry_points, intrinsics, vector_backend};
use super::kernel::{Kernel, Lanes};
use super::mode::Mode;
use super::nibbles::NibbleTable;
use super::{BLOCK, Wssm};
use crate::word::bytes::load_padded_pair;

vector_backend! {
    /// WSSM by SSE4.2's `pcmpestrm` in equal-ordered mode.
    Sse42: "sse3", "ssse3", "sse4.1", "sse4.2", "popcnt"
}

/// The first 16 bytes, which must exist.
#[inline(always)]
pub(super) fn load_128(bytes: &[u8]) -> __m128i {
    // SAFETY: the slice has the 16 bytes that are read, and SSE2 is part of the target.
    unsafe { _mm_loadu_si128(bytes[..16].as_ptr().cast()) }
}

impl Lanes for Sse42 {
    const LANES: usize = 16;
    const GROUP: usize = 8;
    type Vector = __m128i;

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m128i {
        load_128(bytes)
    }

    intrinsics! {
        fn splat(self, byte: u8) -> __m128i { _mm_set1_epi8(byte as i8) }
        fn or(self, a: __m128i, b: __m128i) -> __m128i { _mm_or_si128(a, b) }
        fn and(self, a: __m128i, b: __m128i) -> __m128i { _mm_and_si128(a, b) }
        fn equal(self, a: __m128i, b: __m128i) -> __m128i { _mm_cmpeq_epi8(a, b) }
        fn both(self, a: __m128i, b: __m128i) -> __m128i { _mm_and_si128(a, b) }
        fn bits(self, verdict: __m128i) -> u64 { u64::from(_mm_movemask_epi8(verdict) as u16) }
        fn greater(self, a: __m128i, b: __m128i) -> u64 { self.bits(self.equal(_mm_max_epu8(a, b), b)) ^ 0xFFFF }
        fn prefetch(self, byte: &u8) -> () { _mm_prefetch::<_MM_HINT_T2>(core::ptr::from_ref(byte).cast()) }

        fn load_padded(self, bytes: &[u8]) -> __m128i {
            let pair = load_padded_pair(bytes);
            _mm_set_epi64x((pair >> 64) as i64, pair as i64)
        }

        fn classify(self, table: &NibbleTable, bytes: &[u8]) -> __m128i {
            let (bytes, nibble) = (self.load(bytes), self.splat(15));
            let low = _mm_shuffle_epi8(self.load(&table[0]), self.and(bytes, nibble));
            let high = self.and(_mm_srli_epi16::<4>(bytes), nibble);
            self.and(low, _mm_shuffle_epi8(self.load(&table[1]), high))
        }

        fn classify_ascii(self, by_low_half: &[u8; 16], bytes: &[u8]) -> __m128i {
            _mm_shuffle_epi8(load_128(by_low_half), self.load(bytes))
        }

        fn fold(self, bytes: __m128i) -> __m128i {
            // The sum moves A–Z to the 26 smallest signed values.
            let upper = _mm_cmpgt_epi8(self.splat(0x80 + 26), _mm_add_epi8(bytes, self.splat(0x80 - b'A')));
            self.or(bytes, _mm_and_si128(upper, self.splat(0x20)))
        }
    }

    #[inline(always)]
    fn any(self, verdicts: &[__m128i]) -> bool {
        self.bits(super::compare::merge_masks(self, verdicts)) != 0
    }

    entry_points!();
}

impl Sse42 {
    intrinsics! {
        /// The starts of `pattern` in `text`, and of those prefixes of it that reach the end of `text`.
        fn equal_ordered(self, pattern: __m128i, len: usize, text: __m128i) -> u64 {
            const FLAGS: i32 = _SIDD_UBYTE_OPS | _SIDD_CMP_EQUAL_ORDERED | _SIDD_BIT_MASK;
            u64::from(_mm_cvtsi128_si32(_mm_cmpestrm::<FLAGS>(pattern, len as i32, text, 16)) as u16)
        }
    }
}

impl Kernel for Sse42 {
    type Prepared = __m128i;

    #[inline(always)]
    fn prepare<M: Mode>(self, pattern: &[u8], _: usize) -> __m128i {
        folded::<_, M>(self, self.load_padded(pattern))
    }

    #[inline(always)]
    fn starts<M: Mode>(self, &prepared: &__m128i, pattern: &[u8], text: &[u8], at: usize, live: u64) -> u64 {
        let (len, last) = (pattern.len(), pattern.len() - 1);
        let mut found = 0;
        if let Some(window) = text.get(at..at + last + BLOCK) {
            for lane in [0, 16, 32, 48] {
                found |= self.equal_ordered(prepared, len, folded::<_, M>(self, self.load(&window[lane..])))
                    << lane;
            }
            // Most prefixes at a vector's end are one byte long. This drops them without a branch.
            let probe = Probe::new::<_, M>(self, pattern[last]);
            found &= Verdicts::new::<M>(self, probe, &window[last..], 4).block(self, 0);
        } else {
            for lane in (0..BLOCK).step_by(16).take_while(|lane| live >> lane != 0) {
                found |= self.equal_ordered(
                    prepared,
                    len,
                    folded::<_, M>(self, self.load_padded(&text[at + lane..])),
                ) << lane;
            }
        }
        let found = found & live;
        let straddling = found & !((0xFFFF >> last) * 0x0001_0001_0001_0001);
        if straddling == 0 {
            found
        } else {
            (found ^ straddling) | cascade::<_, M>(self, pattern, text, at, straddling)
        }
    }
}

impl Wssm for Sse42 {
    const ALPHA: usize = 16;
}
