//! 16-byte vectors on little-endian AArch64.

#![allow(unsafe_code)]

use core::arch::aarch64::*;

use super::dispatch::{cascade_wssm, entry_points, intrinsics, vector_backend};
use super::kernel::Lanes;
use super::nibbles::NibbleTable;
use crate::word::bytes::load_padded_pair;

vector_backend! {
    /// WSSM as a cascade of NEON broadcast compares.
    Neon: "neon"
}

cascade_wssm!(Neon);

impl Lanes for Neon {
    const LANES: usize = 16;
    const GROUP: usize = 8;
    type Vector = uint8x16_t;

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> uint8x16_t {
        // SAFETY: the slice has the 16 bytes that are read, and NEON is part of the target.
        unsafe { vld1q_u8(bytes[..16].as_ptr()) }
    }

    intrinsics! {
        fn splat(self, byte: u8) -> uint8x16_t { vdupq_n_u8(byte) }
        fn or(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vorrq_u8(a, b) }
        fn and(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vandq_u8(a, b) }
        fn equal(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vceqq_u8(a, b) }
        fn both(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vandq_u8(a, b) }
        fn greater(self, a: uint8x16_t, b: uint8x16_t) -> u64 { self.bits(vcgtq_u8(a, b)) }

        fn load_padded(self, bytes: &[u8]) -> uint8x16_t {
            let pair = load_padded_pair(bytes);
            vcombine_u8(vcreate_u8(pair as u64), vcreate_u8((pair >> 64) as u64))
        }

        fn classify(self, table: &NibbleTable, bytes: &[u8]) -> uint8x16_t {
            let bytes = self.load(bytes);
            let low = vqtbl1q_u8(self.load(&table[0]), self.and(bytes, self.splat(15)));
            self.and(low, vqtbl1q_u8(self.load(&table[1]), vshrq_n_u8::<4>(bytes)))
        }

        fn classify_ascii(self, by_low_half: &[u8; 16], bytes: &[u8]) -> uint8x16_t {
            vqtbl1q_u8(self.load(by_low_half), self.and(self.load(bytes), self.splat(0x8F)))
        }

        fn fold(self, bytes: uint8x16_t) -> uint8x16_t {
            let upper = vcltq_u8(vsubq_u8(bytes, self.splat(b'A')), self.splat(26));
            self.or(bytes, vandq_u8(upper, self.splat(0x20)))
        }

        /// NEON has no movemask: each lane keeps its own bit, and three pairwise sums gather them.
        fn bits(self, verdict: uint8x16_t) -> u64 {
            let weighted = vandq_u8(verdict, vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201)));
            let pairs = vpaddq_u8(weighted, weighted);
            let quads = vpaddq_u8(pairs, pairs);
            vgetq_lane_u16::<0>(vreinterpretq_u16_u8(vpaddq_u8(quads, quads))).into()
        }

        fn any(self, verdicts: &[uint8x16_t]) -> bool {
            let merged = super::compare::merge_masks(self, verdicts);
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpmaxq_u8(merged, merged))) != 0
        }
    }

    entry_points!();
}
