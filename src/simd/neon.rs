//! 16-byte vectors on little-endian AArch64.

use core::arch::aarch64::*;

use super::token::{intrinsics, token};
use super::vector::Simd;
use crate::word::bytes::load_padded_pair;

token! {
    /// WSSM as a cascade of NEON broadcast compares.
    Neon: "neon"
}

/// NEON has no movemask: each true lane keeps a bit of its own, and pairwise sums gather them.
#[cfg_attr(optimised, inline(always))]
fn weighted(verdict: uint8x16_t) -> uint8x16_t {
    // SAFETY: NEON is part of the target, and no memory is accessed.
    unsafe { vandq_u8(verdict, vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201))) }
}

/// `vpaddq_u8`, which the compiler turns into three instructions where it sees that no sum carries.
#[cfg_attr(optimised, inline(always))]
fn pairwise_sums(a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
    let sums;
    // SAFETY: NEON is part of the target, and the instruction touches only its three registers.
    unsafe {
        core::arch::asm!(
            "addp {sums:v}.16b, {a:v}.16b, {b:v}.16b",
            sums = lateout(vreg) sums, a = in(vreg) a, b = in(vreg) b,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    sums
}

impl Simd for Neon {
    const LANES: usize = 16;
    const SPREAD: usize = 4;
    type Vector = uint8x16_t;

    #[cfg_attr(optimised, inline(always))]
    fn load(self, bytes: &[u8]) -> uint8x16_t {
        // SAFETY: the slice has the 16 bytes that are read, and NEON is part of the target.
        unsafe { vld1q_u8(bytes[..16].as_ptr()) }
    }

    intrinsics! {
        fn splat(self, byte: u8) -> uint8x16_t { vdupq_n_u8(byte) }
        fn or(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vorrq_u8(a, b) }
        fn and(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vandq_u8(a, b) }
        fn xor(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { veorq_u8(a, b) }
        fn equal(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t { vceqq_u8(a, b) }
        fn greater(self, a: uint8x16_t, b: uint8x16_t) -> u64 { self.bits(vcgtq_u8(a, b)) }
        fn high_nibbles(self, bytes: uint8x16_t) -> uint8x16_t { vshrq_n_u8::<4>(bytes) }

        fn splat_word<const N: usize>(self, word: u32) -> uint8x16_t {
            if N == 2 { vreinterpretq_u8_u16(vdupq_n_u16(word as u16)) } else { vreinterpretq_u8_u32(vdupq_n_u32(word)) }
        }

        fn load_padded(self, bytes: &[u8]) -> uint8x16_t {
            let pair = load_padded_pair(bytes);
            vcombine_u8(vcreate_u8(pair as u64), vcreate_u8((pair >> 64) as u64))
        }

        fn fold(self, bytes: uint8x16_t) -> uint8x16_t {
            let upper = vcltq_u8(vsubq_u8(bytes, self.splat(b'A')), self.splat(26));
            self.or(bytes, self.and(upper, self.splat(0x20)))
        }

        fn shuffle(self, table: &[u8; 16], bytes: uint8x16_t) -> uint8x16_t {
            vqtbl1q_u8(self.load(table), self.and(bytes, self.splat(0x8F)))
        }

        fn bits(self, verdict: uint8x16_t) -> u64 {
            let pairs = pairwise_sums(weighted(verdict), weighted(verdict));
            let quads = pairwise_sums(pairs, pairs);
            vgetq_lane_u16::<0>(vreinterpretq_u16_u8(pairwise_sums(quads, quads))).into()
        }

        fn block_bits(self, verdicts: &[uint8x16_t]) -> u64 {
            let pairs = |at: usize| pairwise_sums(weighted(verdicts[at]), weighted(verdicts[at + 1]));
            let quads = pairwise_sums(pairs(0), pairs(2));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(pairwise_sums(quads, quads)))
        }

        fn spread_bits(self, verdict: uint8x16_t) -> u64 {
            vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(verdict))))
        }

        fn compact(self, spread: u64) -> u64 {
            let pairs = spread >> 3 & 0x0303_0303_0303_0303;
            let quads = (pairs | pairs >> 6) & 0x000F_000F_000F_000F;
            quads.wrapping_mul(0x0001_0010_0100_1000) >> 48
        }

        fn any(self, verdicts: &[uint8x16_t]) -> bool {
            // Fewer than 256 true lanes cannot sum to zero. A long chain of `or` would be compiled with two more steps.
            let merged = verdicts.iter().fold(self.splat(0), |merged, &verdict| vaddq_u8(merged, verdict));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpmaxq_u8(merged, merged))) != 0
        }

        fn mix_words<const N: usize>(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
            match N {
                2 => vreinterpretq_u8_u16(vmlaq_n_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b), 8)),
                _ => vreinterpretq_u8_u32(vmlaq_n_u32(vreinterpretq_u32_u8(a), vreinterpretq_u32_u8(b), 8)),
            }
        }

        fn equal_words<const N: usize>(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
            match N {
                2 => vreinterpretq_u8_u16(vceqq_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b))),
                _ => vreinterpretq_u8_u32(vceqq_u32(vreinterpretq_u32_u8(a), vreinterpretq_u32_u8(b))),
            }
        }
    }
}
