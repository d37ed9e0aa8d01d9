//! Packed text processing (section 3.2), a block of 64 positions at a time.
//!
//! Given every position of every block, this is the paper's algorithm. A prefilter may withhold positions that
//! cannot match, and hears where the others failed. Masks here are in the search's order.

use core::marker::PhantomData;
use core::ops::Range;

use super::factorisation::Factorisation;
use crate::compare::{Mode, agreement, differences};
use crate::simd::BLOCK;
use crate::word::blocks::comb;
use crate::word::low_bits;
use crate::wssm::Wssm;

/// All that two-way remembers.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Progress {
    /// Every earlier position has been decided.
    pos: usize,
    /// How much of the needle is known to match at `pos`.
    matched: usize,
}

impl Progress {
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn pos(&self) -> usize {
        self.pos
    }

    /// Passes over the positions before `pos`, and so forgets what matched at the old one.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn skip_to(&mut self, pos: usize) {
        self.matched = if pos > self.pos { 0 } else { self.matched };
        self.pos = self.pos.max(pos);
    }
}

/// A needle, which is not empty, in a haystack that is at least as long.
pub(crate) struct TwoWay<'a, W: Wssm, M> {
    w: W,
    needle: &'a [u8],
    haystack: &'a [u8],
    factorisation: Factorisation,
    /// The *anchor* is what WSSM looks for: a short needle, or the start of a long one's right half, filled
    /// up to a word from the left half. This is its position in the needle.
    anchor: Range<usize>,
    prepared: W::Prepared,
    mode: PhantomData<M>,
}

impl<'a, W: Wssm, M: Mode> TwoWay<'a, W, M> {
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn new(
        w: W,
        needle: &'a [u8],
        haystack: &'a [u8],
        factorise: impl FnOnce() -> Factorisation,
    ) -> Self {
        let factorisation = if needle.len() > W::ALPHA { factorise() } else { Factorisation::UNUSED };
        let len = W::ALPHA.min(needle.len());
        let start = factorisation.cut.min(needle.len() - len);
        let prepared = w.prepare::<M::Forward>(M::span(needle, start, len), haystack.len());
        TwoWay { w, needle, haystack, factorisation, anchor: start..start + len, prepared, mode: PhantomData }
    }

    /// The occurrences among `candidates`, the undecided positions from `base` on that may match.
    ///
    /// `failed` hears of candidates that do not, with a position in the needle at or shortly before a mismatch.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn occurrences(
        &self,
        progress: &mut Progress,
        base: usize,
        mut candidates: u64,
        mut failed: impl FnMut(usize, usize),
    ) -> u64 {
        let len = self.needle.len();
        let mut found = 0;
        let mut anchored = false;
        let mut last_shift = if candidates == u64::MAX { 0 } else { W::ALPHA };
        while candidates != 0 {
            // A shift of a word pays for its comparison. Without one, WSSM must thin out the candidates.
            if len <= W::ALPHA || (last_shift < W::ALPHA && !anchored) {
                let anchors = self.anchors(base, candidates);
                if anchors != candidates {
                    failed(base + (anchors ^ candidates).trailing_zeros() as usize, self.anchor.start);
                }
                // Lemma 3.4: a short needle is its own anchor.
                if len <= W::ALPHA || anchors == 0 {
                    return found | anchors;
                }
                candidates = anchors;
                anchored = true;
            }
            let lane = candidates.trailing_zeros() as usize;
            let pos = base + lane;
            match self.compare_and_shift(progress, pos) {
                Some(mismatch) => failed(pos, mismatch),
                None => found |= self.run_of_occurrences(progress, pos, BLOCK - 1 - lane) << lane,
            }
            last_shift = progress.pos - pos;
            candidates &= !low_bits(progress.pos - base);
        }
        found
    }

    /// The first block of `positions` in which the anchor occurs, or else the last, and where in it.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn next_anchors(&self, Range { mut start, end }: Range<usize>) -> (usize, u64) {
        loop {
            let anchors = self.anchors(start, u64::MAX);
            if anchors != 0 || start + BLOCK >= end {
                return (start, anchors);
            }
            start += BLOCK;
        }
    }

    /// WSSM: the `candidates` at which the anchor occurs.
    #[cfg_attr(optimised, inline(always))]
    fn anchors(&self, base: usize, candidates: u64) -> u64 {
        let positions = self.haystack.len() - self.needle.len() + 1;
        let width = BLOCK.min(positions - base);
        let len = self.anchor.end - self.anchor.start;
        let offset = M::offset(self.needle.len(), self.anchor.start, len);
        let anchor = &self.needle[offset..][..len];
        let text = &self.haystack[offset..];
        let at = M::offset(positions, base, width);
        let live = M::reorder(candidates & low_bits(width), width);
        M::reorder(self.w.starts::<M::Forward>(&self.prepared, anchor, &text[at..], live), width)
    }

    /// Lemma 3.5: compares the right half, then the left, and shifts as Theorem 3.3 allows. Returns the mismatch.
    #[cfg_attr(optimised, inline(always))]
    fn compare_and_shift(&self, progress: &mut Progress, pos: usize) -> Option<usize> {
        let len = self.needle.len();
        let Factorisation { cut, shift } = self.factorisation;
        progress.skip_to(pos);
        let mismatch = self.mismatch(M::span(self.haystack, pos, len), progress.matched);
        *progress = match mismatch {
            Some(mismatch) if mismatch >= cut => Progress { pos: pos + mismatch - cut + 1, matched: 0 },
            _ => Progress { pos: pos + shift.get(), matched: self.factorisation.overlap(len) },
        };
        mismatch
    }

    /// Where `window` first differs from the right half, or else from the left. It has `matched` so far.
    #[cfg_attr(optimised, inline(always))]
    fn mismatch(&self, window: &[u8], matched: usize) -> Option<usize> {
        let len = self.needle.len();
        let cut = self.factorisation.cut;
        if const { W::LANES >= 32 } && len <= BLOCK && (W::MASKED_LOADS || len >= W::LANES) {
            let differing = M::reorder(differences::<W, M>(self.w, self.needle, window), len);
            let right = differing & u64::MAX << cut;
            return (differing != 0)
                .then_some(if right != 0 { right } else { differing }.trailing_zeros() as usize);
        }
        for Range { start, end } in [cut.max(matched)..len, cut.min(matched)..cut] {
            let agreed =
                agreement::<W, M>(self.w, M::span(self.needle, start, end - start), M::after(window, start));
            if start + agreed < end {
                return Some(start + agreed);
            }
        }
        None
    }

    /// Lemma 3.6: after an occurrence at `pos`, those among the next `room` positions follow from how long
    /// the haystack keeps the period. Returns them all.
    #[cfg_attr(optimised, inline(always))]
    fn run_of_occurrences(&self, progress: &mut Progress, pos: usize, room: usize) -> u64 {
        let period = self.factorisation.shift.get();
        let end = pos + self.needle.len();
        if progress.matched == 0 || period > room {
            return 1;
        }
        let following = M::span(self.haystack, end, room.min(self.haystack.len() - end));
        let run = agreement::<W, M>(self.w, following, M::after(self.haystack, end - period));
        let occurrences = comb(period) & low_bits(run + 1);
        progress.pos += occurrences.ilog2() as usize;
        occurrences
    }
}
