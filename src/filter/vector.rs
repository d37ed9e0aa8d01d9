//! The interface of the filters that test every position.

use core::ops::Range;

use crate::compare::{Mode, Verdicts};
use crate::simd::{BLOCK, PREFETCH_DISTANCE, STREAMED, Simd, prefetch};

/// The positions that share one branch: a *group*.
#[cfg_attr(optimised, inline(always))]
pub(crate) const fn group_len<V: Simd>() -> usize {
    if V::LANES >= 32 || (V::LANES == 16 && V::PREFERRED) { 2 * BLOCK } else { BLOCK }
}

/// Where a scan for candidates has stopped.
pub(crate) enum NextGroup {
    /// The group that begins at this position has candidates.
    Found(usize),
    /// There is no candidate before this position.
    NoneBefore(usize),
}

pub(crate) trait VectorFilter<V: Simd> {
    /// Which positions may match, in the `count` vectors from the offset `at` on.
    fn test<M: Mode>(&self, v: V, at: usize, count: usize) -> Verdicts<V>;

    /// Whether any of the positions may match. That can take less time than telling which.
    #[cfg_attr(optimised, inline(always))]
    fn any<M: Mode>(&self, v: V, at: usize, count: usize) -> bool {
        self.test::<M>(v, at, count).any(v, count)
    }

    /// The first group of `width` positions with candidates that begins in `starts`.
    ///
    /// The haystack has room for a group, and for `starts`. The first step is shorter by `overlap`, and the last
    /// group ends with the haystack, so either may overlap the one before.
    #[cfg_attr(optimised, inline(always))]
    fn next_group<M: Mode, const PREFETCH: bool>(
        &self,
        v: V,
        width: usize,
        starts: Range<usize>,
        mut overlap: usize,
    ) -> NextGroup {
        let Range { start: mut pos, end } = starts;
        let last = self.first_column().len() - width;
        let stop = last.min(end.saturating_sub(1));
        loop {
            while pos <= stop {
                let at = if M::REVERSE { last - pos } else { pos };
                if PREFETCH {
                    self.prefetch::<M>(at, width);
                }
                if self.any::<M>(v, at, width / V::LANES) {
                    return NextGroup::Found(pos);
                }
                pos += width - core::mem::take(&mut overlap);
            }
            if pos >= end {
                return NextGroup::NoneBefore(pos);
            }
            pos = last;
            overlap = 0;
        }
    }

    /// Asks for the text that lies well beyond the `width` positions at the offset `at`, if it comes from memory.
    #[cfg_attr(optimised, inline(always))]
    fn prefetch<M: Mode>(&self, at: usize, width: usize) {
        // Elsewhere it is not worth the code: backward scans are seldom this long, and other backends are too
        // slow to wait for memory.
        if V::PREFERRED && !M::REVERSE && self.first_column().len() >= STREAMED {
            for line in 0..width / BLOCK {
                prefetch(self.first_column().as_ptr().wrapping_add(at + line * BLOCK + PREFETCH_DISTANCE));
            }
        }
    }

    /// The haystack as the first load sees it, a byte for each position.
    fn first_column(&self) -> &[u8];

    /// How far `pos` lies beyond a position at which the first load is aligned to a cache line.
    #[cfg_attr(optimised, inline(always))]
    fn misalignment<M: Mode>(&self, pos: usize) -> usize {
        let address = self.first_column().as_ptr().addr() + M::offset(self.first_column().len(), pos, 0);
        (if M::REVERSE { address.wrapping_neg() } else { address }) % BLOCK
    }
}
