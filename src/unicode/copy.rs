//! A span of text after folding, and the map between its offsets and the original's.
//!
//! Nothing is copied until something changes.

use alloc::vec::Vec;
use core::ops::Range;

use super::suspects::Suspects;
use crate::engine::{Joints, Match};
use crate::simd::BLOCK;
use crate::word::operations;

/// Suspects are marked in so many blocks at a time.
const BATCH_LEN: usize = 32;

/// Most changes keep their length, so the text is copied this far ahead and then mended.
const COPIED_AHEAD: usize = 16 * BLOCK;

/// A way to fold text.
pub(super) trait Rules {
    fn suspects(&self) -> &Suspects;

    /// Folds the suspect at `at`, and returns the offset from which suspects are still to be folded.
    fn mend(&self, text: &[u8], at: usize, out: &mut Folded) -> usize;

    /// Replaces `out` with a span of `text`, folded.
    fn fold(&self, text: &[u8], span: Range<usize>, out: &mut Folded) {
        operations::count(span.len());
        out.reset(span.clone());
        let mut masks = [0; BATCH_LEN];
        let mut mended = span.start;
        for origin in span.clone().step_by(BATCH_LEN * BLOCK) {
            let masks = &mut masks[..BATCH_LEN.min((span.end - origin).div_ceil(BLOCK))];
            if !self.suspects().mark(&text[origin..span.end], masks) {
                continue;
            }
            // One loop over all suspects has fewer mispredicted branches than one for each block.
            let mut blocks =
                masks.iter().rev().fold(0u64, |blocks, &mask| blocks << 1 | u64::from(mask != 0));
            while blocks != 0 {
                let block = blocks.trailing_zeros() as usize;
                let at = origin + block * BLOCK + masks[block].trailing_zeros() as usize;
                masks[block] &= masks[block] - 1;
                blocks &= blocks - u64::from(masks[block] == 0);
                if at >= mended {
                    mended = self.mend(text, at, out);
                }
            }
        }
        if out.is_copy {
            out.bytes.extend_from_slice(&text[out.copied..span.end]);
        }
    }

    /// A span of `text`, folded.
    fn folded(&self, text: &[u8], span: Range<usize>) -> Folded {
        let mut folded = Folded::default();
        self.fold(text, span, &mut folded);
        folded
    }
}

/// A change within which offsets do not correspond.
#[derive(Clone, Debug)]
struct Shift {
    original: Range<usize>,
    folded: Range<usize>,
}

/// Its offsets count from the span's start, and *original* ones from the text's.
#[derive(Clone, Debug, Default)]
pub(crate) struct Folded {
    span: Range<usize>,
    is_copy: bool,
    bytes: Vec<u8>,
    /// The original offset up to which `bytes` go.
    copied: usize,
    shifts: Vec<Shift>,
    joints: Vec<u64>,
}

impl Folded {
    fn reset(&mut self, span: Range<usize>) {
        self.copied = span.start;
        self.span = span;
        self.is_copy = false;
        self.bytes.clear();
        self.shifts.clear();
        self.joints.clear();
    }

    #[inline]
    pub(super) fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The folded span of `text`.
    #[inline]
    pub(crate) fn bytes<'a>(&'a self, text: &'a [u8]) -> &'a [u8] {
        if self.is_copy { &self.bytes } else { &text[self.span()] }
    }

    #[inline]
    pub(crate) fn joints(&self) -> Joints<'_> {
        Joints(&self.joints)
    }

    /// Makes joints of all offsets beyond `end`, so that matches end by it.
    pub(super) fn close_after(&mut self, text: &[u8], end: usize) {
        self.add_joints(end + 1..self.bytes(text).len() + 1);
    }

    fn add_joints(&mut self, offsets: Range<usize>) {
        self.joints.resize(self.joints.len().max(offsets.end.div_ceil(64)), 0);
        offsets.for_each(|offset| self.joints[offset / 64] |= 1 << (offset % 64));
    }

    /// Puts `new` in the place of a span that follows all earlier ones. An *expansion* has several characters.
    #[inline]
    pub(super) fn replace(&mut self, text: &[u8], old: Range<usize>, new: &[u8], is_expansion: bool) {
        if !self.is_copy {
            self.is_copy = true;
            self.bytes.reserve(self.span.len());
        }
        let keeps_len = new.len() == old.len();
        if self.copied < old.end {
            let end = if keeps_len { self.span.end.min(old.end + COPIED_AHEAD) } else { old.end };
            self.bytes.extend_from_slice(&text[self.copied..end]);
            self.copied = end;
        }
        let start = self.bytes.len() - (self.copied - old.start);
        if keeps_len {
            self.bytes[start..].iter_mut().zip(new).for_each(|(slot, byte)| *slot = *byte);
        } else {
            self.bytes.truncate(start);
            new.iter().for_each(|&byte| self.bytes.push(byte));
            self.copied = old.end;
        }
        let folded = start..start + new.len();
        if is_expansion {
            self.add_joints(start + 1..folded.end);
        }
        if is_expansion || !keeps_len {
            self.shifts.push(Shift { original: old, folded });
        }
    }

    /// A map to the original's offsets, which is fastest for offsets that rise from `offset` on.
    #[inline]
    pub(super) fn map_from(&self, offset: usize) -> OffsetMap<'_> {
        OffsetMap { folded: self, passed: self.shifts.partition_point(|shift| shift.folded.start < offset) }
    }

    #[inline]
    pub(crate) fn original_match(&self, found: Match) -> Match {
        Match::new(found.pattern(), self.map_from(found.start()).span(found.range()), found.distance())
    }

    /// The first offset whose original is not before `original`.
    pub(super) fn offset_of(&self, original: usize) -> usize {
        match self.shifts[..self.shifts.partition_point(|shift| shift.original.start < original)].last() {
            Some(shift) => shift.folded.end + original.saturating_sub(shift.original.end),
            None => original - self.span.start,
        }
    }
}

/// Turns offsets of folded text into those of the original.
pub(super) struct OffsetMap<'f> {
    folded: &'f Folded,
    /// The number of shifts before the last offset that was asked for.
    passed: usize,
}

impl OffsetMap<'_> {
    /// The original of `offset`, which lies within or after the last shift that `is_passed`.
    #[inline]
    fn original(&mut self, offset: usize, is_passed: impl Fn(&Shift) -> bool) -> usize {
        let Folded { shifts, span, .. } = self.folded;
        self.passed += shifts[self.passed..].iter().take_while(|shift| is_passed(shift)).count();
        self.passed -= shifts[..self.passed].iter().rev().take_while(|shift| !is_passed(shift)).count();
        match shifts[..self.passed].last() {
            Some(shift) => shift.original.end + offset.saturating_sub(shift.folded.end),
            None => span.start + offset,
        }
    }

    /// Where a match that starts at `offset` does so in the original: after what has been skipped there.
    #[inline]
    pub(super) fn start(&mut self, offset: usize) -> usize {
        self.original(offset, |shift| shift.folded.start < offset || shift.folded.end == offset)
    }

    /// Where a match that ends at `offset` does so in the original: before what has been skipped there.
    #[inline]
    pub(super) fn end(&mut self, offset: usize) -> usize {
        self.original(offset, |shift| shift.folded.start < offset)
    }

    #[inline]
    pub(super) fn span(&mut self, span: Range<usize>) -> Range<usize> {
        let start = self.start(span.start);
        start..self.end(span.end).max(start)
    }
}
