//! The filter that compares a few needle bytes at every position.

use super::vector::{VectorFilter, group_len};
use crate::compare::{Mode, Probe, Verdicts, load_near};
use crate::simd::{BLOCK, Simd, column};

/// `K` probes, each with the haystack from its offset on. The slices have one length, so their bounds
/// checks merge.
pub(crate) struct Probes<'a, V: Simd, const K: usize>([(Probe<V>, &'a [u8]); K]);

impl<'a, V: Simd, const K: usize> Probes<'a, V, K> {
    /// `None` if an offset lies outside the needle.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn new<M: Mode>(v: V, offsets: [usize; K], needle: &[u8], haystack: &'a [u8]) -> Option<Self> {
        let mut probes = [(Probe::new::<M>(v, 0), haystack); K];
        for index in 0..K {
            let offset = offsets[index];
            probes[index] =
                (Probe::new::<M>(v, *needle.get(offset)?), column(haystack, needle.len(), offset)?);
        }
        Some(Probes(probes))
    }

    #[cfg_attr(optimised, inline(always))]
    fn first<M: Mode>(&self, v: V, probes: usize, at: usize, count: usize) -> Verdicts<V> {
        let end = at + count * V::LANES;
        let mut verdicts = Verdicts::new::<M>(v, self.0[0].0, &self.0[0].1[at..end], count);
        for index in 1..probes {
            verdicts.narrow::<M>(v, self.0[index].0, &self.0[index].1[at..end], count);
        }
        verdicts
    }
}

impl<V: Simd, const K: usize> VectorFilter<V> for Probes<'_, V, K> {
    #[cfg_attr(optimised, inline(always))]
    fn test<M: Mode>(&self, v: V, at: usize, count: usize) -> Verdicts<V> {
        self.first::<M>(v, K, at, count)
    }

    /// Three probes let so little through that a fourth can wait for their hits.
    #[cfg_attr(optimised, inline(always))]
    fn any<M: Mode>(&self, v: V, at: usize, count: usize) -> bool {
        self.first::<M>(v, K.min(3), at, count).any(v, count)
            && (K <= 3 || self.test::<M>(v, at, count).any(v, count))
    }

    #[cfg_attr(optimised, inline(always))]
    fn lead(&self) -> &[u8] {
        self.0[0].1
    }
}

/// The positions that pass three probes, at offsets below 64, where they are too few for a group.
///
/// The second mask is for the last 64 positions, if there are more than that.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn probe_short<V: Simd, M: Mode>(
    v: V,
    offsets: [usize; 3],
    needle: &[u8],
    haystack: &[u8],
) -> Option<[u64; 2]> {
    if haystack.len() < V::LANES {
        // A load that crosses a cache line costs more than a shift, so one serves all probes.
        let (whole, mut mask) =
            (v.load_padded(haystack), (2u64 << haystack.len().checked_sub(needle.len())?).wrapping_sub(1));
        for offset in offsets {
            mask &= v.bits(Probe::new::<M>(v, *needle.get(offset)?).test::<M>(v, whole)) >> (offset % BLOCK);
        }
        return Some([mask, 0]);
    }
    let probes = Probes::<V, 3>::new::<M>(v, offsets, needle, haystack)?;
    let positions = probes.lead().len();
    let Some(last) = positions.checked_sub(V::LANES) else {
        let mut mask = (1 << positions) - 1;
        for index in 0..3 {
            let (probe, column) = probes.0[index];
            let (near, skip) = if V::MASKED_LOADS {
                (v.load_padded(column), 0)
            } else {
                load_near(v, haystack, offsets[index])
            };
            mask &= v.bits(probe.test::<M>(v, near)) >> skip;
        }
        return Some([mask, 0]);
    };
    // Vectors that would overhang end with the haystack instead, so the length is not branched on.
    let (per_block, tail) = (BLOCK / V::LANES, positions.saturating_sub(BLOCK));
    let count = group_len::<V>() / V::LANES;
    let lane = |index: usize| last.min(index % per_block * V::LANES);
    let mut verdicts = [v.splat(0); 8];
    for index in 0..count {
        let at = if index < per_block { lane(index) } else { last.min(tail + lane(index)) };
        verdicts[index] = probes.test::<M>(v, at, 1).0[0];
    }
    let mut masks = [0; 2];
    if v.any(&verdicts[..count]) {
        for index in 0..count {
            masks[index / per_block] |= v.bits(verdicts[index]) << lane(index);
        }
    }
    Some(masks)
}
