//! A short queue of blocks, each with a mask of the positions that are still of interest.

const SLOTS: usize = 32;

/// Slots that stay free: for the largest batch pushed between two checks, and for the end mark.
pub(super) const RESERVE: usize = 5;

#[derive(Clone, Debug)]
pub(crate) struct Hits {
    masks: [u64; SLOTS],
    bases: [usize; SLOTS],
}

impl Hits {
    pub(crate) const EMPTY: Hits = Hits { masks: [0; SLOTS], bases: [0; SLOTS] };

    /// Whether filling should stop at `len` blocks.
    #[inline(always)]
    pub(crate) fn is_full(len: usize) -> bool {
        len > SLOTS - RESERVE
    }

    /// Appends a block to the first `len` unless its mask is empty, without a branch.
    #[inline(always)]
    pub(crate) fn push(&mut self, len: &mut usize, base: usize, mask: u64) {
        self.masks[*len % SLOTS] = mask;
        self.bases[*len % SLOTS] = base;
        *len += usize::from(mask != 0);
    }

    /// The base and mask of a block.
    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> (usize, u64) {
        (self.bases[index % SLOTS], self.masks[index % SLOTS])
    }

    /// Puts an empty mask after the first `len` blocks.
    #[inline(always)]
    pub(crate) fn mark_end(&mut self, len: usize) {
        self.masks[len % SLOTS] = 0;
    }
}
