//! When to skip by grams, and how far. The set itself is in [`gram_set`](super::gram_set).

use core::ops::Range;

use super::gram_set::{GramSet, Shape, Skipped};
use crate::wssm::kernel::Lanes;
use crate::wssm::mode::Mode;

/// The text that must pass without a match before a set is built, which repays clearing it.
const WARM_UP: usize = 1 << 10;

/// A lookup takes about as long as one probe over this many bytes, and four more for each byte hashed.
const LOOKUP_COST: usize = 32;

/// A set that has covered this much has repaid building it.
const FRUITFUL_DISTANCE: usize = 64 << 10;

/// The longest wait after giving up.
const LONGEST_PAUSE: usize = 1 << 20;

const NEVER: usize = usize::MAX;

/// The state of gram skipping. It outlives the set, which is too large to keep in an iterator.
#[derive(Clone, Debug)]
pub(super) struct Schedule {
    /// The step from which skipping may be tried.
    pub(super) resume_at: usize,
    pause: usize,
    /// Whether grams have 16 bytes, which small alphabets need, or 8.
    wide: bool,
    /// The bytes that skipping has saved lately, less what its hits have cost.
    credit: usize,
    /// The distance that the set has covered, and whether more text will follow this one.
    covered: usize,
    endless: bool,
}

impl Schedule {
    #[inline]
    pub(super) fn new(needle_len: usize, step: usize) -> Schedule {
        let resume_at = if needle_len < 16 { NEVER } else { step + WARM_UP / 4 };
        Schedule { resume_at, pause: 2 * WARM_UP, wide: false, credit: 0, covered: 0, endless: false }
    }

    /// Called when a pass that follows a match starts without a set.
    #[inline(always)]
    pub(super) fn warm_up(&mut self, step: usize) {
        self.resume_at = self.resume_at.max(step + WARM_UP);
    }

    /// Makes steps count from the end of a text of `len` bytes.
    #[cfg(feature = "alloc")]
    pub(super) fn end_text(&mut self, len: usize) {
        self.endless = true;
        if self.resume_at != NEVER {
            self.resume_at = self.resume_at.saturating_sub(len);
        }
    }

    fn pause(&mut self, step: usize) {
        self.resume_at = step.saturating_add(self.pause);
        self.pause = LONGEST_PAUSE.min(2 * self.pause);
    }

    /// Moves on from `steps.start` by gram lookups, where they pay, and returns the steps to sift next.
    ///
    /// `set` starts as `None`. `probe_cost` is the time that sifting takes, in probes of a 64-byte vector.
    #[inline(always)]
    pub(super) fn skip<W: Lanes, M: Mode>(
        &mut self,
        w: W,
        set: &mut Option<GramSet>,
        probe_cost: usize,
        (needle, text): (&[u8], &[u8]),
        steps: Range<usize>,
    ) -> Range<usize> {
        // One hit costs about as much as sifting this many bytes.
        let hit_cost = 4096 / probe_cost.min(16) as u32 as usize;
        let remaining = if self.endless { usize::MAX } else { steps.len() };
        let grams = match set {
            Some(grams) => grams,
            None => {
                let shape = Shape::new(needle.len(), self.wide, text.len());
                if shape.longest_stride * probe_cost < LOOKUP_COST + 4 * shape.gram_len()
                    || remaining < 4 * WARM_UP
                {
                    self.pause(steps.start);
                    self.wide = false;
                    return steps.start..steps.start;
                }
                (self.credit, self.covered) = (4 * hit_cost, 0);
                set.insert(GramSet::new(shape))
            }
        };
        let until = steps.start + steps.len().min(grams.grow::<M>(needle, self.covered, remaining));
        let Skipped { unresolved, refuted } = grams.first_hit::<W, M>(w, text, steps.start..until);
        self.covered = self.covered.saturating_add(unresolved.end - steps.start);
        let cost = refuted.saturating_mul(8).saturating_add(if unresolved.is_empty() {
            0
        } else {
            hit_cost + unresolved.len()
        });
        match (self.credit + (unresolved.start - steps.start)).checked_sub(cost) {
            Some(credit) => self.credit = credit.min(16 * hit_cost),
            None => {
                *set = None;
                self.wide = !self.wide && needle.len() >= 24;
                if !self.wide {
                    // A set that failed at once was wasted, so the next waits much longer.
                    let wasted = self.covered < FRUITFUL_DISTANCE;
                    self.pause = if wasted { LONGEST_PAUSE.min(4 * self.pause) } else { 2 * WARM_UP };
                    self.pause(unresolved.start);
                }
            }
        }
        unresolved
    }
}

#[cfg(all(test, target_pointer_width = "32"))]
mod tests {
    use super::*;
    use crate::wssm::BitParallel;
    use crate::wssm::mode::Forward;

    /// Each lookup hits and is then refuted, for longer than a 32-bit sum of their costs can count.
    #[test]
    fn costs_do_not_overflow_in_a_long_skip() {
        let needle: std::vec::Vec<u8> = (1..=32).collect();
        let text = [&needle[..8], &[0; 15]].concat().repeat(24 << 20);
        let (mut set, steps) = (None, 1..text.len() - 31);
        let left = Schedule::new(32, 0).skip::<_, Forward>(
            BitParallel,
            &mut set,
            16,
            (&needle, &text),
            steps.clone(),
        );
        assert!(left.start >= steps.end && set.is_none());
    }
}
