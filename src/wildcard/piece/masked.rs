//! Comparisons that look at only some bits of each byte.

use crate::simd::{BLOCK, Simd};
use crate::word::low_bits;

/// The number of leading bytes of `text` that equal `values` in the bits of `masks`. All three have one length.
#[inline(always)]
pub(super) fn masked_agreement<W: Simd>(w: W, values: &[u8], masks: &[u8], text: &[u8]) -> usize {
    let mut at = 0;
    while at < values.len() {
        let kept = w.and(load_up_to(w, &text[at..]), load_up_to(w, &masks[at..]));
        let differing = w.bits(w.equal(kept, load_up_to(w, &values[at..]))) ^ low_bits(W::LANES);
        if differing != 0 {
            return at + differing.trailing_zeros() as usize;
        }
        at += W::LANES;
    }
    values.len()
}

#[inline(always)]
fn load_up_to<W: Simd>(w: W, bytes: &[u8]) -> W::Vector {
    if bytes.len() < W::LANES { w.load_padded(bytes) } else { w.load(bytes) }
}

/// A bit for each byte of `block` that equals `value` in the bits of `mask`.
#[inline(always)]
pub(super) fn masked_block<W: Simd>(w: W, block: &[u8; BLOCK], value: u8, mask: u8) -> u64 {
    let mut bits = 0;
    for vector in 0..BLOCK / W::LANES {
        let kept = w.and(w.load(&block[vector * W::LANES..]), w.splat(mask));
        bits |= w.bits(w.equal(kept, w.splat(value))) << (vector * W::LANES);
    }
    bits
}
