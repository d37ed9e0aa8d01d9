//! The interface of the filters that test every position.

use crate::compare::{Mode, Verdicts};
use crate::simd::{BLOCK, Simd};

/// The positions that share one branch: a *group*.
#[cfg_attr(optimised, inline(always))]
pub(crate) const fn group_len<V: Simd>() -> usize {
    if V::LANES < 32 { BLOCK } else { 2 * BLOCK }
}

pub(crate) trait VectorFilter<V: Simd> {
    /// Which positions may match, in the `count` vectors from the offset `at` on.
    fn test<M: Mode>(&self, v: V, at: usize, count: usize) -> Verdicts<V>;

    /// Whether any may. It can take less time than telling which.
    #[cfg_attr(optimised, inline(always))]
    fn any<M: Mode>(&self, v: V, at: usize, count: usize) -> bool {
        self.test::<M>(v, at, count).any(v, count)
    }

    /// The haystack as the first load sees it, a byte for each position.
    fn lead(&self) -> &[u8];

    /// How far `pos` lies beyond a position at which the first load is aligned to a cache line.
    #[cfg_attr(optimised, inline(always))]
    fn misalignment<M: Mode>(&self, pos: usize) -> usize {
        let address = self.lead().as_ptr().addr() + M::offset(self.lead().len(), pos, 0);
        (if M::REVERSE { address.wrapping_neg() } else { address }) % BLOCK
    }
}
