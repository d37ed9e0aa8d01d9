//! The hot loop: tests a few needle bytes at every position and queues the blocks that have survivors.

use core::ops::Range;

use super::BLOCK;
use super::compare::{Probe, Verdicts, sample};
use super::hits::Hits;
use super::kernel::Lanes;
use super::mode::Mode;
use crate::word::low_bits;

/// How far ahead of the loop, in bytes, text is prefetched.
const PREFETCH_DISTANCE: usize = 1536;

/// One sifting pass. Blocks are queued under their first step, with masks in memory order.
pub(crate) struct Sieve<'a> {
    /// The needle offsets to test. There is at least one, and loads for the first are aligned.
    pub(crate) probes: &'a [usize],
    pub(crate) needle: &'a [u8],
    pub(crate) text: &'a [u8],
    /// Whether to go on after a hit. Queueing every block without a branch beats mispredicting each hit.
    pub(crate) dense: bool,
    pub(crate) hits: &'a mut Hits,
    pub(crate) len: usize,
}

impl Sieve<'_> {
    /// Sifts from `steps.start`, and returns the step reached: `steps.end` or more, unless it has hits.
    ///
    /// Blocks may overlap each other and begin before `steps.start`.
    #[inline(always)]
    pub(crate) fn run<W: Lanes, M: Mode>(&mut self, w: W, steps: Range<usize>) -> usize {
        let mut base = steps.start;
        if steps.len() >= W::GROUP * W::LANES + BLOCK {
            let skew = self.skew::<M>(base);
            if base < skew {
                if self.single::<W, M>(w, base) {
                    return base + BLOCK;
                }
                base += BLOCK;
            }
            let (aligned, end) = (base - skew, steps.end);
            let stopped;
            // Fixed probe counts keep their bytes in registers.
            (base, stopped) = match *self.probes {
                [a] => self.groups::<W, M>(w, &[a], aligned..end),
                [a, b] => self.groups::<W, M>(w, &[a, b], aligned..end),
                [a, b, c] => self.groups::<W, M>(w, &[a, b, c], aligned..end),
                _ => self.groups::<W, M>(w, self.probes, aligned..end),
            };
            if stopped {
                return base;
            }
        }
        while base < steps.end {
            let stopped = self.single::<W, M>(w, base);
            base += BLOCK;
            if stopped {
                break;
            }
        }
        base
    }

    #[inline(always)]
    fn positions(&self) -> usize {
        self.text.len() - self.needle.len() + 1
    }

    /// How many steps before `step` the first probe's loads start on a cache line.
    #[inline(always)]
    fn skew<M: Mode>(&self, step: usize) -> usize {
        let address = self.text.as_ptr().addr() + self.probes[0] + M::offset(self.positions(), step, 0);
        (if M::REVERSE { address.wrapping_neg() } else { address }) % BLOCK
    }

    /// Sifts one block, which the text's end may cut short, and tells whether to stop.
    #[inline(always)]
    fn single<W: Lanes, M: Mode>(&mut self, w: W, base: usize) -> bool {
        let width = BLOCK.min(self.positions() - base);
        let at = M::offset(self.positions(), base, width);
        let mask =
            sample::<W, M>(w, self.probes.iter().copied(), self.needle, self.text, at, low_bits(width));
        self.hits.push(&mut self.len, base, mask);
        mask != 0 && (!self.dense || Hits::is_full(self.len))
    }

    /// Sifts whole groups of blocks. Returns the step reached, and whether to stop.
    #[inline(always)]
    fn groups<W: Lanes, M: Mode>(&mut self, w: W, probes: &[usize], steps: Range<usize>) -> (usize, bool) {
        let (needle, text, dense, positions) = (self.needle, self.text, self.dense, self.positions());
        let width = W::GROUP * W::LANES;
        let blocks = width / BLOCK;
        let (mut base, mut len, mut stopped) = (steps.start, self.len, false);
        let (lead, lead_text) = (Probe::new::<W, M>(w, needle[probes[0]]), &text[probes[0]..][..positions]);
        while base + width <= steps.end {
            let at = M::offset(positions, base, width);
            let ahead = if M::REVERSE { at.wrapping_sub(PREFETCH_DISTANCE) } else { at + PREFETCH_DISTANCE };
            if let Some(upcoming) = lead_text.get(ahead..ahead.wrapping_add(width)) {
                for block in 0..blocks {
                    w.prefetch(&upcoming[block * BLOCK]);
                }
            }
            let mut verdicts = Verdicts::new::<M>(w, lead, &lead_text[at..], W::GROUP);
            for &offset in &probes[1..] {
                verdicts.narrow::<M>(
                    w,
                    Probe::new::<W, M>(w, needle[offset]),
                    &text[offset..][..positions][at..],
                );
            }
            base += width;
            if dense || verdicts.any(w) {
                for block in 0..blocks {
                    let mask = verdicts.block(w, M::offset(blocks, block, 1));
                    self.hits.push(&mut len, base - width + block * BLOCK, mask);
                }
                if !dense || Hits::is_full(len) {
                    stopped = true;
                    break;
                }
            }
        }
        self.len = len;
        (base, stopped)
    }
}
