//! 16-byte vectors on wasm32.

use core::arch::wasm32::*;

use super::token::{intrinsics, token};
use super::vector::Simd;
use crate::word::bytes::load_padded_pair;

token! {
    /// WSSM as a cascade of wasm's `simd128` broadcast compares.
    Simd128: "simd128"
}

impl Simd for Simd128 {
    const LANES: usize = 16;
    type Vector = v128;

    #[cfg_attr(optimised, inline(always))]
    fn load(self, bytes: &[u8]) -> v128 {
        // SAFETY: the slice has the 16 bytes that are read, and the load needs no alignment.
        unsafe { v128_load(bytes[..16].as_ptr().cast()) }
    }

    intrinsics! {
        fn splat(self, byte: u8) -> v128 { u8x16_splat(byte) }
        fn or(self, a: v128, b: v128) -> v128 { v128_or(a, b) }
        fn and(self, a: v128, b: v128) -> v128 { v128_and(a, b) }
        fn xor(self, a: v128, b: v128) -> v128 { v128_xor(a, b) }
        fn equal(self, a: v128, b: v128) -> v128 { u8x16_eq(a, b) }
        fn bits(self, verdict: v128) -> u64 { u8x16_bitmask(verdict).into() }
        fn greater(self, a: v128, b: v128) -> u64 { self.bits(u8x16_gt(a, b)) }
        fn high_nibbles(self, bytes: v128) -> v128 { u8x16_shr(bytes, 4) }
        fn splat_word<const N: usize>(self, word: u32) -> v128 { if N == 2 { u16x8_splat(word as u16) } else { u32x4_splat(word) } }

        fn load_padded(self, bytes: &[u8]) -> v128 {
            let pair = load_padded_pair(bytes);
            u64x2(pair as u64, (pair >> 64) as u64)
        }

        fn fold(self, bytes: v128) -> v128 {
            let upper = u8x16_lt(u8x16_sub(bytes, self.splat(b'A')), self.splat(26));
            self.or(bytes, self.and(upper, self.splat(0x20)))
        }

        fn shuffle(self, table: &[u8; 16], bytes: v128) -> v128 {
            u8x16_swizzle(self.load(table), self.and(bytes, self.splat(0x8F)))
        }

        fn mix_words<const N: usize>(self, a: v128, b: v128) -> v128 {
            if N == 2 { u16x8_add(a, u16x8_shl(b, 3)) } else { u32x4_add(a, u32x4_shl(b, 3)) }
        }

        fn equal_words<const N: usize>(self, a: v128, b: v128) -> v128 {
            if N == 2 { u16x8_eq(a, b) } else { u32x4_eq(a, b) }
        }
    }
}
