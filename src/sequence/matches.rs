//! Gathers the matches of a slice as sites, up to a number.

use alloc::vec::Vec;
use core::ops::Range;

use super::Site;

pub(super) struct Matches<'a> {
    pub(super) numbers: &'a [u32],
    /// Where the letters that are being searched start.
    pub(super) origin: usize,
    pub(super) found: &'a mut Vec<Site<u64>>,
    pub(super) most: usize,
}

impl Matches<'_> {
    /// Adds a match of the group's motif at `index`. Returns whether there is room for more.
    #[inline]
    pub(super) fn add(
        &mut self,
        index: usize,
        span: Range<usize>,
        distance: usize,
        len_difference: usize,
    ) -> bool {
        self.found.push(Site {
            start: (self.origin + span.start) as u64,
            end: (self.origin + span.end) as u64,
            number: self.numbers[index],
            distance: distance as u16,
            len_difference: len_difference as u16,
        });
        self.has_room()
    }

    pub(super) fn has_room(&self) -> bool {
        self.found.len() <= self.most
    }
}
