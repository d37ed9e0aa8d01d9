//! A short queue of blocks, each with a mask of the positions that are still of interest.

const SLOTS: usize = 32;

/// The blocks, without their number: the caller keeps that, so that it can stay in a register.
#[derive(Clone, Debug)]
pub(crate) struct Queue {
    masks: [u64; SLOTS],
    /// Each block's first position, counted from `origin`. That keeps iterators small.
    bases: [u32; SLOTS],
    pub(super) origin: usize,
}

impl Queue {
    pub(crate) const EMPTY: Queue = Queue { masks: [0; SLOTS], bases: [0; SLOTS], origin: 0 };

    /// Whether there may be no room after `len` blocks for one more group's blocks and the end mark.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn is_full(len: usize) -> bool {
        len > SLOTS - 3
    }

    /// Appends a block to the first `len` unless its mask is empty, without a branch.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn push(&mut self, len: &mut usize, base: usize, mask: u64) {
        debug_assert!(*len < SLOTS && (mask == 0 || u32::try_from(base - self.origin).is_ok()));
        self.masks[*len % SLOTS] = mask;
        self.bases[*len % SLOTS] = base.wrapping_sub(self.origin) as u32;
        *len += usize::from(mask != 0);
    }

    /// The base and mask of a block.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn get(&self, index: usize) -> (usize, u64) {
        (self.origin.wrapping_add(self.bases[index % SLOTS] as usize), self.masks[index % SLOTS])
    }

    /// Puts an empty mask after the first `len` blocks.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn mark_end(&mut self, len: usize) {
        self.masks[len % SLOTS] = 0;
    }
}
