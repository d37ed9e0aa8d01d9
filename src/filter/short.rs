//! Probes for short haystacks. A mispredicted branch costs as much as all of their loads, so these branch on as few
//! lengths as they can.

use core::hint::select_unpredictable;

use crate::compare::{Loaded, Mode, Probe, load_near};
use crate::simd::{BLOCK, Simd, column, window};
use crate::word::or_cold;

/// A bit for each of up to 128 positions. The first position has the lowest bit, or in a backward search the highest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Candidates(pub(crate) u128);

impl Candidates {
    pub(crate) const POSITIONS: usize = u128::BITS as usize;
    pub(crate) const NONE: Candidates = Candidates(0);

    /// Adds a `mask` of so many `lanes`, in the order of memory, whose first position is `start`.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn with<M: Mode>(self, mask: u64, lanes: usize, start: usize) -> Candidates {
        let start = start % Candidates::POSITIONS;
        let placed = match M::REVERSE {
            true => u128::from(mask << (BLOCK.wrapping_sub(lanes) % BLOCK)) << BLOCK >> start,
            false => u128::from(mask) << start,
        };
        Candidates(self.0 | placed)
    }

    /// Removes the first position, which must exist.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn take_first<M: Mode>(&mut self) -> usize {
        let pos = if M::REVERSE { self.0.leading_zeros() } else { self.0.trailing_zeros() };
        self.0 &= if M::REVERSE { u128::MAX >> 1 >> (pos % u128::BITS) } else { self.0.wrapping_sub(1) };
        pos as usize
    }
}

/// `K` probes, and the haystack that they test.
pub(crate) struct ShortProbes<'a, V: Simd, const K: usize> {
    probes: [Probe<V>; K],
    /// The probes' offsets in the needle, which are less than a block.
    offsets: [usize; K],
    haystack: &'a [u8],
    needle_len: usize,
    pub(crate) positions: usize,
}

impl<'a, V: Simd, const K: usize> ShortProbes<'a, V, K> {
    /// `None` if the needle does not fit the haystack, or an offset lies outside it.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn new<M: Mode>(v: V, offsets: [usize; K], needle: &[u8], haystack: &'a [u8]) -> Option<Self> {
        let positions = or_cold(haystack.len().checked_sub(needle.len()))? + 1;
        let mut probes = [Probe::new::<M>(v, 0); K];
        for index in 0..K {
            probes[index] = Probe::new::<M>(v, *or_cold(needle.get(offsets[index]))?);
        }
        Some(ShortProbes { probes, offsets, haystack, needle_len: needle.len(), positions })
    }

    /// Tests fewer positions than a vector has lanes. The mask is spread, and in the order of memory.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn test_few<M: Mode>(&self, v: V) -> u64 {
        let mut loads = [Loaded { vector: v.splat(0), lane: 0 }; K];
        let mask = if self.haystack.len() <= V::LANES {
            // A load that crosses a cache line costs more than a shift, so one load serves all probes.
            let whole = v.load_padded(self.haystack);
            for index in 0..K {
                loads[index] = Loaded { vector: whole, lane: self.offsets[index] };
            }
            self.test_loads::<M>(v, loads)
        } else {
            for index in 0..K {
                loads[index] = load_near(v, self.haystack, self.offsets[index]);
            }
            self.test_loads::<M>(v, loads)
        };
        mask & u64::MAX >> (BLOCK.wrapping_sub(self.positions * V::SPREAD) % BLOCK)
    }

    /// Each probe has a load, whose lane is the first position's.
    #[cfg_attr(optimised, inline(always))]
    fn test_loads<M: Mode>(&self, v: V, loads: [Loaded<V>; K]) -> u64 {
        let mut mask = u64::MAX;
        for index in 0..K {
            let verdict = self.probes[index].test::<M>(v, loads[index].vector);
            mask &= v.spread_bits(verdict) >> (loads[index].lane * V::SPREAD % BLOCK);
        }
        mask
    }

    /// Tests `count` vectors of positions, from `from` on. The haystack has at least one such vector. Any that would
    /// overhang ends with the haystack instead.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn test_round<M: Mode>(&self, v: V, from: usize, count: usize) -> Round<V> {
        let last = self.positions - V::LANES;
        let mut round = Round { verdicts: [v.splat(0); 4], starts: [0; 4], count };
        for index in 0..count {
            let start = last.min(from + index * V::LANES);
            round.starts[index] = start;
            round.verdicts[index] = self.test_vector::<M>(v, if M::REVERSE { last - start } else { start });
        }
        round
    }

    #[cfg_attr(optimised, inline(always))]
    fn test_vector<M: Mode>(&self, v: V, at: usize) -> V::Vector {
        let mut verdict = v.splat(0);
        for index in 0..K {
            let column = column(self.haystack, self.needle_len, self.offsets[index]).unwrap_or_default();
            let passed = self.probes[index].test::<M>(v, v.load(window(column, at, V::LANES)));
            verdict = if index == 0 { passed } else { v.both(verdict, passed) };
        }
        verdict
    }
}

/// The verdicts on a few vectors that were tested without a branch between them, in the order of the search.
pub(crate) struct Round<V: Simd> {
    verdicts: [V::Vector; 4],
    /// Each vector's first position.
    starts: [usize; 4],
    /// The vectors in use. It should be a constant, so that loops unroll.
    count: usize,
}

impl<V: Simd> Round<V> {
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn any(&self, v: V) -> bool {
        v.any(&self.verdicts[..self.count])
    }

    /// The first position that has passed, or else `usize::MAX`. It takes no branch.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn first<M: Mode>(&self, v: V) -> usize {
        let mut first = usize::MAX;
        for from_end in 0..self.count {
            let index = self.count - 1 - from_end;
            let mask = v.spread_bits(self.verdicts[index]);
            let pos = self.starts[index] + M::first(mask, V::LANES * V::SPREAD) / V::SPREAD;
            first = select_unpredictable(mask == 0, first, pos);
        }
        first
    }

    /// Adds the positions that have passed to `candidates`, which count from the position `origin`. Vectors beyond
    /// those that candidates have room for are left out.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn add_to<M: Mode>(&self, v: V, mut candidates: Candidates, origin: usize) -> Candidates {
        for index in 0..self.count.min(Candidates::POSITIONS / V::LANES) {
            candidates =
                candidates.with::<M>(v.bits(self.verdicts[index]), V::LANES, self.starts[index] - origin);
        }
        candidates
    }
}
