//! The filter that compares a few needle bytes at every position.

use super::vector::VectorFilter;
use crate::compare::{Loaded, Mode, Probe, Verdicts, load_near};
use crate::simd::{BLOCK, Simd, column, window};

/// A probe, and the haystack from the probe's offset on.
#[derive(Clone, Copy)]
struct Column<'a, V: Simd> {
    probe: Probe<V>,
    bytes: &'a [u8],
}

/// `K` probes. Their columns have one length, so the bounds checks merge.
pub(crate) struct Probes<'a, V: Simd, const K: usize> {
    columns: [Column<'a, V>; K],
}

impl<'a, V: Simd, const K: usize> Probes<'a, V, K> {
    /// `None` if an offset lies outside the needle.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn new<M: Mode>(v: V, offsets: [usize; K], needle: &[u8], haystack: &'a [u8]) -> Option<Self> {
        let mut columns = [Column { probe: Probe::new::<M>(v, 0), bytes: haystack }; K];
        for index in 0..K {
            let offset = offsets[index];
            columns[index] = Column {
                probe: Probe::new::<M>(v, *needle.get(offset)?),
                bytes: column(haystack, needle.len(), offset)?,
            };
        }
        Some(Probes { columns })
    }

    /// Like `test`, by only so many of the `probes`.
    #[cfg_attr(optimised, inline(always))]
    fn test_first<M: Mode>(&self, v: V, probes: usize, at: usize, count: usize) -> Verdicts<V> {
        let bytes = |index: usize| window(self.columns[index].bytes, at, count * V::LANES);
        let mut verdicts = Verdicts::new::<M>(v, self.columns[0].probe, bytes(0), count);
        for index in 1..probes {
            verdicts.narrow::<M>(v, self.columns[index].probe, bytes(index), count);
        }
        verdicts
    }
}

impl<V: Simd, const K: usize> VectorFilter<V> for Probes<'_, V, K> {
    #[cfg_attr(optimised, inline(always))]
    fn test<M: Mode>(&self, v: V, at: usize, count: usize) -> Verdicts<V> {
        self.test_first::<M>(v, K, at, count)
    }

    /// Three probes let so little through that a fourth can wait for their hits.
    #[cfg_attr(optimised, inline(always))]
    fn any<M: Mode>(&self, v: V, at: usize, count: usize) -> bool {
        self.test_first::<M>(v, K.min(3), at, count).any(v, count)
            && (K <= 3 || self.test::<M>(v, at, count).any(v, count))
    }

    #[cfg_attr(optimised, inline(always))]
    fn first_column(&self) -> &[u8] {
        self.columns[0].bytes
    }
}

/// The positions that pass three probes, at offsets below 64, where there are under two blocks of them.
#[cfg_attr(optimised, inline(always))]
#[expect(clippy::too_many_lines, reason = "one kernel, whose cases by length share their bounds checks")]
pub(crate) fn probe_short<V: Simd, M: Mode>(
    v: V,
    offsets: [usize; 3],
    needle: &[u8],
    haystack: &[u8],
) -> Option<u128> {
    let positions = haystack.len().checked_sub(needle.len())? + 1;
    if haystack.len() < V::LANES {
        // A load that crosses a cache line costs more than a shift, so one load serves all probes.
        let whole = v.load_padded(haystack);
        let loads = [
            Loaded { vector: whole, lane: offsets[0] },
            Loaded { vector: whole, lane: offsets[1] },
            Loaded { vector: whole, lane: offsets[2] },
        ];
        return probe_one_vector::<V, M>(v, offsets, needle, positions, loads);
    }
    let probes = Probes::<V, 3>::new::<M>(v, offsets, needle, haystack)?;
    if positions < V::LANES {
        let mut loads = [Loaded { vector: v.splat(0), lane: 0 }; 3];
        for index in 0..3 {
            loads[index] = match V::MASKED_LOADS {
                true => Loaded { vector: v.load_padded(probes.columns[index].bytes), lane: 0 },
                false => load_near(v, haystack, offsets[index]),
            };
        }
        return probe_one_vector::<V, M>(v, offsets, needle, positions, loads);
    }
    let last = positions - V::LANES;
    // Vectors that would overhang end with the haystack instead, so that few lengths are branched on.
    if V::LANES < 32 {
        let mut mask = 0;
        let mut first = 0;
        loop {
            let second = last.min(first + V::LANES);
            let pair = [probes.test::<M>(v, first, 1).vectors[0], probes.test::<M>(v, second, 1).vectors[0]];
            if v.any(&pair) {
                mask |= u128::from(v.bits(pair[0]) | v.bits(pair[1]) << (second - first)) << (first % 128);
            }
            if second == last {
                return Some(mask);
            }
            first = last.min(second + V::LANES);
        }
    }
    let per_block = BLOCK / V::LANES;
    let tail = positions.saturating_sub(BLOCK);
    let lane = |index: usize| last.min(index % per_block * V::LANES);
    let mut verdicts = [v.splat(0); 4];
    let mut masks = [0; 2];
    for index in 0..2 * per_block {
        let at = if index < per_block { lane(index) } else { last.min(tail + lane(index)) };
        verdicts[index] = probes.test::<M>(v, at, 1).vectors[0];
    }
    if !v.any(&verdicts[..2 * per_block]) {
        return Some(0);
    }
    for index in 0..2 * per_block {
        masks[index / per_block] |= v.bits(verdicts[index]) << lane(index);
    }
    Some(u128::from(masks[1]) << (tail % BLOCK) | u128::from(masks[0]))
}

/// [`probe_short`] for fewer `positions` than lanes. Each probe has a load, whose lane is the first position's.
#[cfg_attr(optimised, inline(always))]
fn probe_one_vector<V: Simd, M: Mode>(
    v: V,
    offsets: [usize; 3],
    needle: &[u8],
    positions: usize,
    loads: [Loaded<V>; 3],
) -> Option<u128> {
    let mut mask = u64::MAX;
    for index in 0..3 {
        let verdict = Probe::new::<M>(v, *needle.get(offsets[index])?).test::<M>(v, loads[index].vector);
        mask &= v.spread_bits(verdict) >> (loads[index].lane * V::SPREAD % BLOCK);
    }
    mask &= u64::MAX >> ((BLOCK - positions * V::SPREAD) % BLOCK);
    Some(if mask == 0 { 0 } else { v.compact(mask).into() })
}
