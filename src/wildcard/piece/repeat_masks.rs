//! Finds a piece with `+`, on 64 positions at a time.
//!
//! A mask marks the bytes of a block at which the items so far can end. A shift takes it to the next
//! item, and for `c+` an addition carries each mark to the end of its run. That is O(m/64) for each byte.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::fixed::{Fixed, FixedSearch};
use super::found::Found;
use super::masked::masked_block;
use crate::simd::{BLOCK, Isa, Simd, dispatch, vectorized};
use crate::wildcard::syntax::Item;
use crate::word::low_bits;
use crate::word::operations;

/// While searches for the prefix skip less than a block, the text between them doubles up to this.
const LONGEST_UNSKIPPED: usize = 64 * BLOCK;

/// The most bytes of a run that are read one at a time. Longer runs are left to the blocks.
const SHORT_RUN: usize = 8;

#[derive(Clone)]
pub(crate) struct Repeats {
    isa: Isa,
    /// The items up to the first that repeats.
    pub(crate) prefix: Fixed,
    pub(crate) prefix_len: usize,
}

/// What searches of one piece in one text keep from each to the next, as their start rises.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    pub(crate) fixed: Option<Box<FixedSearch>>,
    carries: Vec<bool>,
}

impl Repeats {
    pub(crate) fn new(items: &[Item], isa: Isa) -> Repeats {
        let fixed = items.iter().take_while(|item| !item.repeats).count();
        Repeats { isa, prefix: Fixed::new(&items[..=fixed], isa), prefix_len: fixed + 1 }
    }

    /// A position from `from` on before which no match starts. Most occurrences of the prefix fail right after
    /// their run, which takes less time to see than a block does to read.
    #[inline(always)]
    fn next_start(
        &self,
        items: &[Item],
        search: &mut Option<Box<FixedSearch>>,
        text: &[u8],
        mut from: usize,
    ) -> Option<usize> {
        let repeated = items[self.prefix_len - 1];
        let following = items.get(self.prefix_len).filter(|item| !item.fits(repeated.value));
        loop {
            let start = self.prefix.find(search, text, from)?;
            let after_run =
                text[start + self.prefix_len..].iter().take(SHORT_RUN).find(|&&byte| !repeated.fits(byte));
            operations::count(1);
            match (following, after_run) {
                (Some(item), Some(&byte)) if !item.fits(byte) && start - from >= BLOCK / 4 => {
                    from = start + 1
                }
                _ => return Some(start),
            }
        }
    }

    pub(crate) fn find(
        &self,
        items: &[Item],
        scratch: &mut Scratch,
        text: &[u8],
        from: usize,
    ) -> Option<Found> {
        scratch.carries.resize(items.len(), false);
        let find = Find { piece: self, items, scratch, text, from };
        dispatch!(self.isa, v => vectorized!(Find::run; v, find))
    }
}

/// The arguments of the vector code that finds the first match.
struct Find<'a> {
    piece: &'a Repeats,
    items: &'a [Item],
    scratch: &'a mut Scratch,
    text: &'a [u8],
    from: usize,
}

impl Find<'_> {
    #[inline(always)]
    fn run<W: Simd>(w: W, args: Self) -> Option<Found> {
        let Find { piece, items, scratch, text, from } = args;
        let mut marks = Marks { items, carries: &mut scratch.carries, live: 0..0 };
        let mut base = from;
        let mut skip_from = from;
        let mut unskipped = 0;
        let earliest_end = loop {
            if base >= text.len() {
                marks.clear();
                return None;
            }
            if base >= skip_from && marks.live.is_empty() {
                let next = piece.next_start(items, &mut scratch.fixed, text, base)?;
                unskipped =
                    if next - base < BLOCK { LONGEST_UNSKIPPED.min(2 * unskipped + BLOCK) } else { 0 };
                base = next;
                skip_from = next + unskipped;
            }
            match marks.advance::<W, false>(w, &text[base..], u64::MAX) {
                0 => base += BLOCK,
                ends => break base + ends.trailing_zeros() as usize + 1,
            }
        };
        let start = earliest_end - marks.longest::<W, true>(w, &text[from..earliest_end]);
        Some(Found { start, earliest_end, end: start + marks.longest::<W, false>(w, &text[start..]) })
    }
}

/// The partial matches that pass from one block to the next.
struct Marks<'a> {
    items: &'a [Item],
    /// For each item, whether it can end at the last byte read. Only those in `live` may be set.
    carries: &'a mut [bool],
    live: Range<usize>,
}

impl Marks<'_> {
    #[inline(always)]
    fn clear(&mut self) {
        self.carries[core::mem::take(&mut self.live)].fill(false);
    }

    /// The length of the longest match that begins `text`, or that ends it if `BACKWARD`.
    #[inline(always)]
    fn longest<W: Simd, const BACKWARD: bool>(&mut self, w: W, text: &[u8]) -> usize {
        self.clear();
        let mut longest = 0;
        for read in (0..text.len()).step_by(BLOCK) {
            let rest = if BACKWARD { &text[..text.len() - read] } else { &text[read..] };
            if let Some(lane) = self.advance::<W, BACKWARD>(w, rest, u64::from(read == 0)).checked_ilog2() {
                longest = read + lane as usize + 1;
            }
            if self.live.is_empty() {
                break;
            }
        }
        self.clear();
        longest
    }

    /// Reads a block, in which matches may begin at `starts`. Returns the bytes at which one ends.
    #[inline(always)]
    fn advance<W: Simd, const BACKWARD: bool>(&mut self, w: W, text: &[u8], starts: u64) -> u64 {
        let width = text.len().min(BLOCK);
        let mut copy = [0; BLOCK];
        let block = match text.first_chunk() {
            Some(block) if !BACKWARD => block,
            _ => {
                copy[..width].copy_from_slice(if BACKWARD { &text[text.len() - width..] } else { text });
                if BACKWARD {
                    copy[..width].reverse();
                }
                &copy
            }
        };
        let Range { start: first_live, end: live_end } = self.live;
        let mut entering = starts;
        let mut ends = 0;
        let mut lowest = usize::MAX;
        let mut end = 0;
        for index in if starts == 0 { first_live } else { 0 }..self.items.len() {
            // Short pieces run to their end, which is cheaper than an exit that cannot be predicted.
            if index >= live_end.max(8) && entering == 0 {
                ends = 0;
                break;
            }
            operations::count(1);
            let item = self.items[if BACKWARD { self.items.len() - 1 - index } else { index }];
            let fitting = masked_block(w, block, item.value, item.mask) & low_bits(width);
            let carried = u64::from(self.carries[index]);
            ends = entering & fitting;
            if item.repeats {
                let seeds = ends | carried & fitting;
                ends = fitting & !fitting.wrapping_add(seeds) | seeds;
            }
            entering = ends << 1 | carried;
            let carries = ends >> 63 == 1;
            self.carries[index] = carries;
            lowest = lowest.min(if carries { index } else { usize::MAX });
            end = if carries { index + 1 } else { end };
        }
        self.live = lowest.min(end)..end;
        ends
    }
}
