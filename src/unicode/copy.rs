//! A span of text after folding, and the map between its offsets and the original's.
//!
//! Nothing is copied until something changes.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::suspects::Suspects;
use crate::engine::Joints;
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
    joints: Vec<usize>,
    /// Room for rules to work in.
    pub(super) scratch: [String; 2],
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
        self.joints.retain(|&joint| joint <= end);
        self.joints.extend(end + 1..=self.bytes(text).len());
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
            self.joints.extend(start + 1..folded.end);
        }
        if is_expansion || !keeps_len {
            self.shifts.push(Shift { original: old, folded });
        }
    }

    /// The original of an offset that lies within or after the last of `count` shifts.
    #[inline]
    fn original_after(&self, count: usize, offset: usize) -> usize {
        match self.shifts[..count].last() {
            Some(shift) => shift.original.end + offset.saturating_sub(shift.folded.end),
            None => self.span.start + offset,
        }
    }

    /// Where a match that starts at `offset` does so in the original: after what has been skipped there.
    #[inline]
    pub(super) fn original_start(&self, offset: usize) -> usize {
        let count =
            self.shifts.partition_point(|shift| shift.folded.start < offset || shift.folded.end == offset);
        self.original_after(count, offset)
    }

    /// Where a match that ends at `offset` does so in the original: before what has been skipped there.
    #[inline]
    pub(super) fn original_end(&self, offset: usize) -> usize {
        self.original_after(self.shifts.partition_point(|shift| shift.folded.start < offset), offset)
    }

    #[inline]
    pub(crate) fn original_span(&self, span: Range<usize>) -> Range<usize> {
        let start = self.original_start(span.start);
        start..self.original_end(span.end).max(start)
    }

    /// The first offset whose original is not before `original`.
    pub(super) fn offset_of(&self, original: usize) -> usize {
        match self.shifts[..self.shifts.partition_point(|shift| shift.original.start < original)].last() {
            Some(shift) => shift.folded.end + original.saturating_sub(shift.original.end),
            None => original - self.span.start,
        }
    }
}
