//! The interface of the filters that test every position.

use core::ops::Range;

use crate::compare::{Mode, Verdicts};
use crate::simd::{BLOCK, PREFETCH_DISTANCE, STREAMED, Simd, prefetch};

/// The positions that share one branch: a *group*.
#[cfg_attr(optimised, inline(always))]
pub(crate) const fn group_len<V: Simd>() -> usize {
    if V::LANES >= 32 || (V::LANES == 16 && V::PREFERRED) { 2 * BLOCK } else { BLOCK }
}

pub(crate) trait VectorFilter<V: Simd> {
    /// Which positions may match, in the `count` vectors from the offset `at` on.
    fn test<M: Mode>(&self, v: V, at: usize, count: usize) -> Verdicts<V>;

    /// Whether any may. It can take less time than telling which.
    #[cfg_attr(optimised, inline(always))]
    fn any<M: Mode>(&self, v: V, at: usize, count: usize) -> bool {
        self.test::<M>(v, at, count).any(v, count)
    }

    /// The first group of `width` positions with candidates that begins in `starts`, or else the position reached.
    ///
    /// The haystack has room for a group, and for `starts`. The first step is shorter by `slack`, and the last
    /// group ends with the haystack, so either may overlap the one before.
    #[cfg_attr(optimised, inline(always))]
    fn next_group<M: Mode, const PREFETCH: bool>(
        &self,
        v: V,
        width: usize,
        starts: Range<usize>,
        mut slack: usize,
    ) -> Result<usize, usize> {
        let (Range { start: mut pos, end }, last) = (starts, self.lead().len() - width);
        let stop = last.min(end.saturating_sub(1));
        loop {
            while pos <= stop {
                let at = if M::REVERSE { last - pos } else { pos };
                if PREFETCH {
                    self.prefetch::<M>(at, width);
                }
                if self.any::<M>(v, at, width / V::LANES) {
                    return Ok(pos);
                }
                pos += width - core::mem::take(&mut slack);
            }
            if pos >= end {
                return Err(pos);
            }
            (pos, slack) = (last, 0);
        }
    }

    /// Asks for the text that lies well beyond the `width` positions at the offset `at`, if it comes from memory.
    #[cfg_attr(optimised, inline(always))]
    fn prefetch<M: Mode>(&self, at: usize, width: usize) {
        // Other scans are too seldom this long, or too slow to wait for memory, to be worth the code.
        if V::PREFERRED && !M::REVERSE && self.lead().len() >= STREAMED {
            for line in 0..width / BLOCK {
                prefetch(self.lead().as_ptr().wrapping_add(at + line * BLOCK + PREFETCH_DISTANCE));
            }
        }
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
