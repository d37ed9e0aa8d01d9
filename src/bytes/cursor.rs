//! The state of an iteration over members, from both ends at once.

use core::mem::take;
use core::ops::Range;

use super::scan::Block;
use crate::compare::Mode;
use crate::simd::BLOCK;

/// The members of a block that one end has found, and not yet yielded.
#[derive(Clone, Copy, Debug, Default)]
struct Waiting {
    /// The offset of the mask's lowest bit. It wraps for a block that overhangs the haystack's start.
    base: usize,
    mask: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Cursor<'h> {
    haystack: &'h [u8],
    untested: Range<usize>,
    /// The offsets between the members that the two ends have yielded.
    unreported: Range<usize>,
    front: Waiting,
    back: Waiting,
}

impl<'h> Cursor<'h> {
    #[inline(always)]
    pub(crate) fn new(haystack: &'h [u8]) -> Self {
        let all = 0..haystack.len();
        Cursor {
            haystack,
            untested: all.clone(),
            unreported: all,
            front: Waiting::default(),
            back: Waiting::default(),
        }
    }

    /// The bytes in which all members that are left lie.
    #[inline(always)]
    pub(crate) fn rest(&self) -> &'h [u8] {
        &self.haystack[self.unreported.clone()]
    }

    /// The next member's offset. Only an empty mask costs a call to `next_block`.
    #[inline(always)]
    pub(crate) fn next<M: Mode>(&mut self, next_block: impl FnOnce(&[u8]) -> Block) -> Option<usize> {
        let Cursor { haystack, untested, unreported, front, back } = self;
        let (this_end, other_end) = if M::REVERSE { (back, front) } else { (front, back) };
        if this_end.mask == 0 {
            if untested.start < untested.end {
                let Block { end: tested_len, mask } = next_block(haystack.get(untested.clone())?);
                if M::REVERSE {
                    untested.end -= tested_len;
                    *this_end = Waiting { base: untested.end, mask };
                } else {
                    untested.start += tested_len;
                    *this_end = Waiting { base: untested.start.wrapping_sub(BLOCK), mask };
                }
            }
            if this_end.mask == 0 {
                // The ends have met, so the other's members are all that is left.
                *this_end = take(other_end);
                if this_end.mask == 0 {
                    return None;
                }
            }
        }
        let lane = if M::REVERSE { this_end.mask.ilog2() } else { this_end.mask.trailing_zeros() };
        let offset = this_end.base.wrapping_add(lane as usize);
        if M::REVERSE {
            this_end.mask ^= 1 << lane;
            unreported.end = offset;
        } else {
            this_end.mask &= this_end.mask - 1;
            unreported.start = offset + 1;
        }
        Some(offset)
    }
}
