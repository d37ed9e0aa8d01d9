//! The vector loops of all searches for bytes.

use super::class::Class;
use crate::compare::Mode;
use crate::simd::{BLOCK, Simd, window};
use crate::word::{low_bits, operations};

/// So many blocks each have a branch of their own, which reaches a near member soonest.
const NEAR_BLOCKS: usize = 3;

/// The members among the 64 positions before `end`, in the order of memory.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Block {
    pub(crate) end: usize,
    pub(crate) mask: u64,
}

/// Whether our vector code takes an iterator's or a count's bytes faster than plain code does.
const fn has_vectors<V: Simd>() -> bool {
    cfg!(optimised) && V::LANES >= 16
}

/// The offset of the first member, or else one that lies beyond the haystack. The first `from` positions, which
/// should be a constant, have none.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn find<V: Simd, M: Mode, C: Class>(v: V, class: C, haystack: &[u8], from: usize) -> usize {
    if const { !has_vectors::<V>() || V::LANES < C::LANES_TO_FIND } {
        return class.find_plainly::<M>(haystack).unwrap_or(usize::MAX);
    }
    let len = haystack.len();
    if len < BLOCK {
        let mask = short_mask(v, class, haystack);
        return if M::REVERSE {
            (BLOCK - 1).wrapping_sub(M::first(mask, BLOCK))
        } else {
            M::first(mask, BLOCK)
        };
    }
    let Block { end, mask } = first_block::<V, M>(v, v.nimblest(), class, haystack, from);
    let pos = end - BLOCK + M::first(mask, BLOCK);
    if M::REVERSE { (len - 1).wrapping_sub(pos) } else { pos }
}

/// The first block that has a member. Without one, the mask is empty and the block ends with the haystack.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn next_block<V: Simd, M: Mode>(v: V, class: impl Class, haystack: &[u8]) -> Block {
    let len = haystack.len();
    if const { !has_vectors::<V>() } {
        let last_lane = if M::REVERSE { 1 } else { 1 << (BLOCK - 1) };
        return match class.find_plainly::<M>(haystack) {
            Some(offset) => Block { end: M::offset(len, offset, 1) + 1, mask: last_lane },
            None => Block { end: len, mask: 0 },
        };
    }
    if len < BLOCK {
        let mask = short_mask(v, class, haystack);
        return Block { end: len, mask: if M::REVERSE { mask } else { mask << ((BLOCK - len) % BLOCK) } };
    }
    first_block::<V, M>(v, v, class, haystack, 0)
}

/// [`next_block`] from the position `from` on, in a haystack of at least a block.
///
/// Branches decide where the block lies, and not conditional moves, so the caller's next search need not wait for it.
#[cfg_attr(optimised, inline(always))]
fn first_block<V: Simd, M: Mode>(
    v: V,
    near_v: impl Simd,
    class: impl Class,
    haystack: &[u8],
    from: usize,
) -> Block {
    let len = haystack.len();
    'whole_blocks: {
        for end in (1..=NEAR_BLOCKS).map(|count| from + count * BLOCK) {
            let Some((near, _)) = split::<M>(haystack, end) else { break 'whole_blocks };
            let mask = block_mask(near_v, class, M::after(near, end - BLOCK));
            if mask != 0 {
                return Block { end, mask };
            }
        }
        let mut rest = skip_groups::<V, M>(v, class, haystack, from + NEAR_BLOCKS * BLOCK);
        while let Some((block, later)) = split::<M>(rest, BLOCK) {
            let mask = block_mask(v, class, block);
            if mask != 0 {
                return Block { end: len - later.len(), mask };
            }
            rest = later;
        }
    }
    let last = if M::REVERSE { haystack } else { &haystack[len - BLOCK..] };
    Block { end: len, mask: block_mask(v, class, last) }
}

/// What is left of the haystack after the groups of blocks without a member that follow the position `from`.
#[cfg_attr(optimised, inline(always))]
fn skip_groups<V: Simd, M: Mode>(v: V, class: impl Class, haystack: &[u8], from: usize) -> &[u8] {
    let vectors = if V::LANES >= 32 { 4 } else { 8 };
    // From here on, no load crosses a cache line.
    let address = haystack.as_ptr().addr() + M::offset(haystack.len(), from, 0);
    let overlap = (if M::REVERSE { address.wrapping_neg() } else { address }) % BLOCK;
    let (_, mut rest) = split::<M>(haystack, from - overlap).unwrap_or_default();
    while let Some((group, later)) = split::<M>(rest, vectors * V::LANES) {
        if v.any(&verdicts(v, class, group, vectors)[..vectors]) {
            break;
        }
        rest = later;
    }
    rest
}

/// The bytes at the first `len` positions, and the others.
#[cfg_attr(optimised, inline(always))]
fn split<M: Mode>(bytes: &[u8], len: usize) -> Option<(&[u8], &[u8])> {
    let later_len = bytes.len().checked_sub(len)?;
    let (low, high) = bytes.split_at(if M::REVERSE { later_len } else { len });
    Some(if M::REVERSE { (high, low) } else { (low, high) })
}

/// The verdicts on the first `count` vectors of `bytes`. It should be a constant, so that the loop unrolls.
#[cfg_attr(optimised, inline(always))]
fn verdicts<V: Simd>(v: V, class: impl Class, bytes: &[u8], count: usize) -> [V::Vector; 8] {
    operations::count(count);
    let mut verdicts = [v.splat(0); 8];
    for index in 0..count {
        verdicts[index] = class.test(v, v.load(&bytes[index * V::LANES..]));
    }
    verdicts
}

#[cfg_attr(optimised, inline(always))]
fn block_mask<V: Simd>(v: V, class: impl Class, block: &[u8]) -> u64 {
    if V::LANES == BLOCK {
        operations::count(1);
        return class.bits(v, v.load(block));
    }
    v.block_bits(&verdicts(v, class, block, BLOCK / V::LANES)[..BLOCK / V::LANES])
}

/// The members of a haystack of less than a block.
#[cfg_attr(optimised, inline(always))]
fn short_mask<V: Simd>(v: V, class: impl Class, haystack: &[u8]) -> u64 {
    operations::count(1);
    let Some(last) = haystack.len().checked_sub(V::LANES).filter(|_| V::LANES < BLOCK) else {
        return class.bits(v, v.load_padded(haystack)) & low_bits(haystack.len());
    };
    let mut mask = 0;
    for index in 0..BLOCK / V::LANES {
        let at = last.min(index * V::LANES);
        mask |= class.bits(v, v.load(window(haystack, at, V::LANES))) << at;
    }
    mask
}

/// The number of members.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn count<V: Simd>(v: V, class: impl Class, haystack: &[u8]) -> usize {
    if const { !has_vectors::<V>() } {
        return class.count_plainly(haystack);
    }
    // In a long haystack, no load after the head crosses a cache line.
    let head_len =
        if haystack.len() > 8 * BLOCK { haystack.as_ptr().addr().wrapping_neg() % BLOCK } else { 0 };
    let (head, body) = haystack.split_at(head_len);
    let (blocks, tail) = body.as_chunks::<BLOCK>();
    let mut count = short_mask(v, class, tail).count_ones() as usize;
    if !head.is_empty() {
        count += short_mask(v, class, head).count_ones() as usize;
    }
    for block in blocks {
        count += block_mask(v, class, block).count_ones() as usize;
    }
    count
}
