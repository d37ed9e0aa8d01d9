//! Decides when to skip text by looking up the needle's grams (short substrings), and how far.

use core::ops::Range;

use super::tuning::{FRUITFUL_DISTANCE, GRAM_WARM_UP, HIT_COST, LONGEST_GRAM_PAUSE, LOOKUP_COST};
use crate::compare::Mode;
use crate::filter::{GramSet, Shape, Skipped};

const NEVER: usize = usize::MAX;

/// What is searched for, and where.
pub(super) struct Input<'a> {
    pub(super) needle: &'a [u8],
    pub(super) haystack: &'a [u8],
}

/// [`Skipping::skip`] for one mode.
pub(super) type Skip = fn(&mut Skipping, &mut Option<GramSet>, usize, Input, Range<usize>) -> Range<usize>;

/// The state of gram skipping. It outlives the set, which is too large to keep in an iterator.
#[derive(Clone, Debug)]
pub(super) struct Skipping {
    /// The position from which skipping may be tried.
    pub(super) resume_at: usize,
    /// The distance that the set has covered.
    covered: u32,
    /// How far to wait the next time that skipping does not pay.
    pause: u32,
    /// The bytes that skipping has saved lately, less what its hits have cost.
    credit: u32,
    /// Whether grams have 16 bytes, which small alphabets need, or 8.
    wide: bool,
    /// Whether the haystack is one of a stream's many, which are all searched to their ends.
    pub(super) streaming: bool,
}

impl Skipping {
    #[inline]
    pub(super) fn new(needle_len: usize) -> Skipping {
        let resume_at = if needle_len < 16 { NEVER } else { GRAM_WARM_UP };
        Skipping {
            resume_at,
            covered: 0,
            pause: 2 * GRAM_WARM_UP as u32,
            credit: 0,
            wide: false,
            streaming: false,
        }
    }

    /// Makes positions count from the end of a stream's haystack of `len` bytes.
    #[cfg(feature = "alloc")]
    pub(super) fn end_haystack(&mut self, len: usize) {
        self.streaming = true;
        if self.resume_at != NEVER {
            self.resume_at = self.resume_at.saturating_sub(len);
        }
    }

    /// Outside streams, the set does not outlive a refill, and the next set waits for another warm-up.
    pub(super) fn lose_set(&mut self, pos: usize) {
        self.resume_at = self.resume_at.max(if self.streaming { 0 } else { pos + GRAM_WARM_UP });
    }

    fn pause(&mut self, pos: usize) {
        self.resume_at = pos.saturating_add(self.pause as usize);
        self.pause = (LONGEST_GRAM_PAUSE as u32).min(2 * self.pause);
    }

    /// Moves on from `positions.start` by gram lookups, where they pay, and returns the positions to test next.
    ///
    /// `set` starts as `None`. `test_cost` is the time that testing takes, in probes of a 64-byte vector.
    pub(super) fn skip<M: Mode>(
        &mut self,
        set: &mut Option<GramSet>,
        test_cost: usize,
        input: Input,
        positions: Range<usize>,
    ) -> Range<usize> {
        let Input { needle, haystack } = input;
        let hit_cost = (HIT_COST as u32 / test_cost.clamp(1, 16) as u32) as usize;
        let pos = positions.start;
        let remaining = if self.streaming { usize::MAX } else { positions.len() };
        let grams = match set {
            Some(grams) => grams,
            None => {
                let shape = Shape::new(needle.len(), self.wide, haystack.len());
                if shape.longest_stride * test_cost < LOOKUP_COST + 4 * shape.gram_len()
                    || remaining < 4 * GRAM_WARM_UP
                {
                    self.pause(pos);
                    self.wide = false;
                    return pos..pos;
                }
                self.credit = 4 * hit_cost as u32;
                self.covered = 0;
                set.insert(GramSet::new(shape))
            }
        };
        let until = pos + positions.len().min(grams.grow::<M>(needle, self.covered as usize, remaining));
        let Skipped { unresolved, refuted } = grams.first_hit::<M>(haystack, pos..until);
        self.covered = self.covered.saturating_add((unresolved.end - pos).try_into().unwrap_or(u32::MAX));
        let hit = if unresolved.is_empty() { 0 } else { hit_cost + unresolved.len() };
        match (self.credit as usize + (unresolved.start - pos))
            .checked_sub(refuted.saturating_mul(8).saturating_add(hit))
        {
            Some(credit) => self.credit = credit.min(16 * hit_cost) as u32,
            None => {
                *set = None;
                self.wide = !self.wide && needle.len() >= 24;
                if !self.wide {
                    // A set that failed at once was wasted, so the next set waits much longer.
                    let wasted = (self.covered as usize) < FRUITFUL_DISTANCE;
                    let pause = if wasted {
                        (4 * self.pause as usize).clamp(FRUITFUL_DISTANCE, LONGEST_GRAM_PAUSE)
                    } else {
                        2 * GRAM_WARM_UP
                    };
                    self.pause = pause as u32;
                    self.pause(unresolved.start);
                }
            }
        }
        unresolved
    }
}

#[cfg(all(test, target_pointer_width = "32", not(target_family = "wasm")))]
mod tests {
    use super::*;
    use crate::compare::Forward;

    /// Each lookup hits and is then refuted, for longer than a 32-bit sum of their costs can count.
    #[test]
    fn costs_do_not_overflow_in_a_long_skip() {
        let needle: std::vec::Vec<u8> = (1..=32).collect();
        let text = [&needle[..8], &[0; 15]].concat().repeat(24 << 20);
        let mut set = None;
        let positions = 1..text.len() - 31;
        let input = Input { needle: &needle, haystack: &text };
        let left = Skipping::new(32).skip::<Forward>(&mut set, 16, input, positions.clone());
        assert!(left.start >= positions.end && set.is_none());
    }
}
