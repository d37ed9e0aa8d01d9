//! The filter that compares a few needle bytes at every position.

use super::vector::VectorFilter;
use crate::compare::{Mode, Probe, Verdicts};
use crate::simd::{Simd, column, window};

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
