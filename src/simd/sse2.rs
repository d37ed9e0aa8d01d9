//! A test by SSE2, which every x86-64 CPU has. It needs no detection, so callers can inline it.

use core::arch::x86_64::*;

use super::sse42::load_128;

/// A bit for each of the first 16 `bytes`, which must exist, that is one of the `needles`.
#[inline(always)]
pub(crate) fn sse2_members<const K: usize>(bytes: &[u8], needles: [u8; K]) -> u32 {
    let bytes = load_128(bytes);
    // SAFETY: SSE2 is part of the target, and no memory is accessed.
    unsafe {
        let mut verdict = _mm_setzero_si128();
        for needle in needles {
            verdict = _mm_or_si128(verdict, _mm_cmpeq_epi8(bytes, _mm_set1_epi8(needle as i8)));
        }
        _mm_movemask_epi8(verdict) as u32
    }
}
