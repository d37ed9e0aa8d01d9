//! Compares two strings a vector at a time: the paper's bulk comparison.

use super::mode::Mode;
use crate::simd::{BitParallel, Simd, vectorized, window};
use crate::word::bytes::load_padded;
use crate::word::low_bits;

/// Whether `a` and `b` are equal as far as `a` goes. Up to two vectors, only the length is branched on.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn equal<V: Simd, M: Mode>(v: V, a: &[u8], b: &[u8]) -> bool {
    /// Nonzero if the first `N` bytes differ, or the last `N`.
    #[cfg_attr(optimised, inline(always))]
    fn ends<M: Mode, const N: usize>(a: &[u8], b: &[u8]) -> u64 {
        let last = a.len() - N;
        let front = M::fold_word(load_padded(&a[..N])) ^ M::fold_word(load_padded(&b[..N]));
        front | M::fold_word(load_padded(&a[last..])) ^ M::fold_word(load_padded(&b[last..]))
    }
    let len = a.len();
    let b = &b[..a.len()];
    if V::MASKED_LOADS {
        if len <= V::LANES {
            return differing::<V, M>(v, v.load_padded(a), v.load_padded(b)) == 0;
        }
    } else if (8..=16).contains(&len) {
        return ends::<M, 8>(a, b) == 0;
    } else if (4..8).contains(&len) {
        return ends::<M, 4>(a, b) == 0;
    } else if len < 4 {
        return M::fold_word(load_padded(a)) == M::fold_word(load_padded(b));
    } else if len < V::LANES {
        return ends::<M, 8>(&a[..16], &b[..16]) | ends::<M, 8>(&a[len - 16..], &b[len - 16..]) == 0;
    }
    let last = len - V::LANES;
    let mut at = 0;
    loop {
        let (first, second) = (last.min(at), last.min(at + V::LANES));
        let first = same::<V, M>(v, v.load(window(a, first, V::LANES)), v.load(window(b, first, V::LANES)));
        let second =
            same::<V, M>(v, v.load(window(a, second, V::LANES)), v.load(window(b, second, V::LANES)));
        at += 2 * V::LANES;
        let all_equal = v.spread_bits(v.both(first, second)) == low_bits(V::LANES * V::SPREAD);
        if at >= len || !all_equal {
            return all_equal;
        }
    }
}

/// A bit for each offset at which `a` and `b` differ. They have one length, of at most 64 and two vectors.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn differences<V: Simd, M: Mode>(v: V, a: &[u8], b: &[u8]) -> u64 {
    let b = &b[..a.len()];
    match a.len().checked_sub(V::LANES) {
        None => differing::<V, M>(v, v.load_padded(a), v.load_padded(b)),
        Some(last) => {
            let first = differing::<V, M>(v, v.load(a), v.load(b));
            first | differing::<V, M>(v, v.load(&a[last..]), v.load(&b[last..])) << last
        }
    }
}

/// The number of positions for which `a` and `b`, which is at least as long, agree.
///
/// It is a function of its own, as it has many callers and its loop outweighs the call.
#[inline(never)]
pub(crate) fn agreement<V: Simd, M: Mode>(v: V, a: &[u8], b: &[u8]) -> usize {
    if const { !V::MASKED_LOADS && V::LANES > BitParallel::LANES } && a.len() < V::LANES {
        // Assembling a partial vector costs more than comparing words.
        return agreement::<_, M>(BitParallel, a, b);
    }
    vectorized!(agreement_by_vectors::<V, M>; v, a, b)
}

#[cfg_attr(optimised, inline(always))]
fn agreement_by_vectors<V: Simd, M: Mode>(v: V, a: &[u8], b: &[u8]) -> usize {
    let len = a.len();
    let b = M::span(b, 0, a.len());
    let Some(last) = len.checked_sub(V::LANES) else {
        let differing = differing::<V, M>(v, v.load_padded(a), v.load_padded(b));
        return if differing == 0 { len } else { M::first(differing, len) };
    };
    let mut pos = 0;
    let width = V::LANES * V::SPREAD;
    loop {
        let same = same::<V, M>(v, v.load(M::span(a, pos, V::LANES)), v.load(M::span(b, pos, V::LANES)));
        let differing = v.spread_bits(same) ^ low_bits(width);
        if differing != 0 {
            return pos + M::first(differing, width) / V::SPREAD;
        }
        if pos == last {
            return len;
        }
        pos = last.min(pos + V::LANES);
    }
}

#[cfg_attr(optimised, inline(always))]
fn same<V: Simd, M: Mode>(v: V, a: V::Vector, b: V::Vector) -> V::Vector {
    v.equal(M::fold_vector(v, a), M::fold_vector(v, b))
}

#[cfg_attr(optimised, inline(always))]
fn differing<V: Simd, M: Mode>(v: V, a: V::Vector, b: V::Vector) -> u64 {
    v.bits(same::<V, M>(v, a, b)) ^ low_bits(V::LANES)
}
