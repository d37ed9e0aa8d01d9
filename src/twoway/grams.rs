//! Gram skipping: a match at any of `stride` adjacent steps puts one of the needle's first `stride` grams
//! at the last of them, so a single lookup can rule them all out.

use core::ops::Range;

use crate::steps;
use crate::word::bytes::{self, splat};
use crate::wssm::kernel::Lanes;
use crate::wssm::mode::Mode;

const SET_BITS: u32 = 15;

/// More grams would fill the set, and skipping further gains little.
const LONGEST_STRIDE: usize = 2000;

/// The text that must pass without a match before a set is built, which repays clearing it.
const WARM_UP: usize = 1 << 10;

/// The longest wait after giving up.
const LONGEST_PAUSE: usize = 1 << 20;

/// When to skip by grams. This outlives the set, which is too large to keep in an iterator.
#[derive(Clone, Debug)]
pub(super) struct Schedule {
    /// The step from which skipping may be tried.
    pub(super) resume_at: usize,
    pause: usize,
    /// Whether grams have 16 bytes, which small alphabets need, or 8.
    wide: bool,
    /// The bytes that skipping has saved lately, less what its hits have cost.
    credit: usize,
}

impl Schedule {
    pub(super) fn new(needle_len: usize, step: usize) -> Schedule {
        let resume_at = if needle_len < 16 { usize::MAX } else { step };
        Schedule { resume_at, pause: 4 * WARM_UP, wide: needle_len >= 96, credit: 0 }
    }

    /// Called when a pass starts without a set.
    #[inline(always)]
    pub(super) fn warm_up(&mut self, step: usize) {
        self.resume_at = self.resume_at.max(step + WARM_UP);
    }

    fn pause(&mut self, step: usize) {
        self.resume_at = step.saturating_add(self.pause);
        self.pause = LONGEST_PAUSE.min(2 * self.pause);
    }

    fn gram_len(&self) -> usize {
        if self.wide { 16 } else { 8 }
    }
}

/// The hashes of a needle's first `stride` grams.
pub(super) struct GramSet {
    words: [u32; 1 << SET_BITS >> 5],
    stride: usize,
    first_step: usize,
}

/// Moves on from `steps.start` by gram lookups, where they pay, and returns the steps to be sifted next.
///
/// `set` starts as `None`. `probe_cost` is the vector loads that sifting takes for 64 steps.
#[inline(always)]
pub(super) fn skip<W: Lanes, M: Mode>(
    w: W,
    schedule: &mut Schedule,
    set: &mut Option<GramSet>,
    probe_cost: usize,
    (needle, text): (&[u8], &[u8]),
    steps: Range<usize>,
) -> Range<usize> {
    let longest = LONGEST_STRIDE.min(needle.len() + 1 - schedule.gram_len());
    // One hit costs about as much as sifting this many bytes.
    let hit_cost = 4096 / probe_cost;
    if set.is_none() {
        if longest * probe_cost < 96 || steps.len() < 4 * WARM_UP {
            schedule.pause(steps.start);
            return steps.start..steps.start;
        }
        schedule.credit = 4 * hit_cost;
    }
    let grams = set.get_or_insert_with(|| GramSet { words: [0; _], stride: 0, first_step: steps.start });
    // Inserting a gram costs about one lookup, so the stride grows with the root of the distance covered.
    let covered = steps.start - grams.first_step;
    if grams.stride < longest && covered >= grams.stride * grams.stride / 4 {
        grams.extend::<M>(needle, longest.min(128.max(2 * grams.stride)), schedule.wide);
    }
    let stride = grams.stride;
    let until = if stride < longest {
        steps.end.min(grams.first_step + stride * stride / 4 + stride)
    } else {
        steps.end
    };
    let (step, hit) = if schedule.wide {
        grams.first_hit::<W, M, 16>(w, text, steps.start..until)
    } else {
        grams.first_hit::<W, M, 8>(w, text, steps.start..until)
    };
    schedule.credit = (schedule.credit + (step - steps.start)).min(16 * hit_cost);
    if hit {
        if schedule.credit < hit_cost {
            *set = None;
            schedule.wide = needle.len() >= 24;
            schedule.pause(step);
        }
        schedule.credit = schedule.credit.saturating_sub(hit_cost);
    }
    step..if hit { step + stride } else { step }
}

impl GramSet {
    fn extend<M: Mode>(&mut self, needle: &[u8], stride: usize, wide: bool) {
        steps::add(stride - self.stride);
        for step in self.stride..stride {
            let hash = if wide { hash::<M, 16>(needle, step) } else { hash::<M, 8>(needle, step) };
            self.words[word_of(hash)] |= bits_of(hash);
        }
        self.stride = stride;
    }

    /// The bits of the gram at `step` that the set lacks.
    #[inline(always)]
    fn missing<M: Mode, const Q: usize>(&self, text: &[u8], step: usize) -> u32 {
        steps::add(1);
        let hash = hash::<M, Q>(text, step);
        !self.words[word_of(hash)] & bits_of(hash)
    }

    /// Skips whole strides that begin within `steps`. Returns the step reached and whether it is a hit.
    #[inline(always)]
    fn first_hit<W: Lanes, M: Mode, const Q: usize>(
        &self,
        w: W,
        text: &[u8],
        steps: Range<usize>,
    ) -> (usize, bool) {
        let stride = self.stride;
        // From here on, the gram at a stride's first step is the one to look up.
        let text = M::after(text, stride - 1);
        let (mut step, end) = (steps.start, steps.end.min(text.len() + 1 - Q));
        let ahead = 2048.max(16 * stride);
        while step < end {
            if let Some(byte) =
                text.get(if M::REVERSE { text.len().wrapping_sub(step + ahead) } else { step + ahead })
            {
                w.prefetch(byte);
            }
            if self.missing::<M, Q>(text, step) == 0 {
                return (step, true);
            }
            step += stride;
        }
        (step, false)
    }
}

#[inline(always)]
fn hash<M: Mode, const Q: usize>(text: &[u8], step: usize) -> u64 {
    let gram = M::span(text, step, Q);
    // Forcing the case bit merges a few more bytes than folding does, which a filter can afford.
    let word = |at: usize| bytes::load(&gram[at..]) | if M::FOLD { splat(0x20) } else { 0 };
    let mixed = if Q > 8 { word(0).wrapping_add(word(Q - 8).rotate_left(28)) } else { word(0) };
    mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

#[inline(always)]
fn word_of(hash: u64) -> usize {
    (hash >> (64 - (SET_BITS - 5))) as usize
}

#[inline(always)]
fn bits_of(hash: u64) -> u32 {
    1 << (hash >> (64 - SET_BITS) & 31)
}
