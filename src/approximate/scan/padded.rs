//! Aligns and pads a block, so that the scans can load whole vectors anywhere in it.

use alloc::vec::Vec;

use super::PARTS;
use crate::approximate::Finder;
use crate::approximate::block::Block;
use crate::simd::{BLOCK, prefetch};

/// Bytes that start with a cache line.
#[derive(Clone, Default)]
pub(super) struct Aligned {
    storage: Vec<u8>,
    start: usize,
}

impl Aligned {
    /// Makes room for `len` bytes, and keeps those it has.
    pub(super) fn grow(&mut self, len: usize) -> &mut [u8] {
        if self.storage.len() < len + BLOCK {
            let kept = self.start..self.storage.len().saturating_sub(BLOCK) + self.start;
            self.storage.resize(2 * len + BLOCK, 0);
            self.start = self.storage.as_ptr().addr().wrapping_neg() % BLOCK;
            self.storage.copy_within(kept, self.start);
        }
        &mut self.storage[self.start..]
    }

    pub(super) fn get(&self) -> &[u8] {
        &self.storage[self.start..]
    }
}

/// A block with room on both sides, so that no load needs an edge case.
pub(super) struct Padded<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) pages: &'a [u8],
    /// The block starts here. No diagonal of a match lies further before it.
    pub(super) margin: usize,
    /// Part `i` has the diagonals from `i * span - margin` on, and `width` symbols that its scans may read.
    pub(super) span: usize,
    pub(super) width: usize,
    /// The address of the next block, until a scan has fetched it into the cache.
    pub(super) ahead: Option<usize>,
}

impl<'a> Padded<'a> {
    pub(super) fn new(
        finder: &Finder,
        block: &Block<'a>,
        copy: &'a mut Aligned,
        pages: &'a mut Vec<u8>,
    ) -> Self {
        let len = block.bytes.len();
        let slack = finder.distance.slack();
        let addresses = block.bytes.as_ptr_range();
        let margin = slack + addresses.start.addr().wrapping_sub(slack) % BLOCK;
        let span = (margin + len + slack).div_ceil(PARTS).next_multiple_of(BLOCK);
        let width = (span + finder.reach).next_multiple_of(BLOCK);
        let padded_len = (PARTS - 1) * span + width + 3 * BLOCK;
        let bytes = block.with_room(margin, padded_len).unwrap_or_else(|| {
            let bytes = copy.grow(padded_len);
            bytes[margin..][..len].copy_from_slice(block.bytes);
            bytes
        });
        pages.clear();
        if finder.alphabet.has_pages() {
            pages.resize(padded_len, 0);
            pages[margin..][..block.pages.len()].copy_from_slice(block.pages);
        }
        Padded { bytes, pages, margin, span, width, ahead: Some(addresses.end.addr()) }
    }

    /// What decides a letter beyond its first byte: the text to compare, the byte, and whether that is its page. Any
    /// of its `other_bytes` may occur in place of the first, and its page must.
    #[inline(always)]
    pub(super) fn further_tests(
        &self,
        other_bytes: &'a [u8],
        page: u8,
    ) -> impl Iterator<Item = (&'a [u8], u8, bool)> {
        let Padded { bytes, pages, .. } = *self;
        let count = other_bytes.len() + usize::from(!pages.is_empty());
        (0..count).map(move |index| {
            other_bytes.get(index).map_or((pages, page, true), |&byte| (bytes, byte, false))
        })
    }
}

/// Fetches as much of the next block as a step scans.
#[inline(always)]
pub(super) fn prefetch_ahead(ahead: Option<usize>, at: usize) {
    if let Some(address) = ahead {
        (0..PARTS).for_each(|line| {
            prefetch(core::ptr::without_provenance(address.wrapping_add(PARTS * at + BLOCK * line)))
        });
    }
}
