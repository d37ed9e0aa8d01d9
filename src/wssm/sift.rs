//! The hot loop: tests a few needle bytes at every position and queues the blocks that have survivors.

use super::BLOCK;
use super::columns::Columns;
use super::compare::{Probe, Verdicts, sample};
use super::hits::{Hits, RESERVE};
use super::kernel::Lanes;
use super::mode::Mode;
use crate::word::low_bits;

/// In text this long, every line is prefetched. In shorter text, one hint in each group is enough to carry
/// the hardware's prefetcher across the end of a page.
const BEYOND_CACHES: usize = 32 << 20;

/// One sifting pass. Blocks are queued under their first step, with masks in memory order.
pub(crate) struct Sieve<'a> {
    /// The needle offsets to test. There is at least one, and loads for the first are aligned.
    pub(crate) probes: &'a [usize],
    pub(crate) needle: &'a [u8],
    pub(crate) text: &'a [u8],
    /// The next step to sift, and the step from which no new block is begun.
    pub(crate) step: usize,
    pub(crate) end: usize,
    /// How far to go on after the first hit.
    pub(crate) patience: usize,
    /// Whether to queue every block without a branch, which beats mispredicting frequent hits.
    pub(crate) dense: bool,
    pub(crate) hits: &'a mut Hits,
    pub(crate) len: usize,
}

/// Tests a group of vectors.
trait GroupTest<W: Lanes> {
    fn test_group<M: Mode>(&self, w: W, at: usize) -> Verdicts<W>;
}

impl<W: Lanes, const K: usize> GroupTest<W> for Columns<'_, W, K> {
    #[inline(always)]
    fn test_group<M: Mode>(&self, w: W, at: usize) -> Verdicts<W> {
        self.test::<M>(w, at, W::GROUP)
    }
}

/// Any number of probes, broadcast anew for each group.
struct Reloaded<'a> {
    probes: &'a [usize],
    needle: &'a [u8],
    text: &'a [u8],
}

impl<W: Lanes> GroupTest<W> for Reloaded<'_> {
    #[inline(always)]
    fn test_group<M: Mode>(&self, w: W, at: usize) -> Verdicts<W> {
        let (needle, width) = (self.needle, W::GROUP * W::LANES);
        let window = &self.text[at..][..needle.len() - 1 + width];
        let lead = self.probes[0];
        let mut verdicts =
            Verdicts::new::<M>(w, Probe::new::<W, M>(w, needle[lead]), &window[lead..], W::GROUP);
        for &offset in &self.probes[1..] {
            verdicts.narrow::<M>(w, Probe::new::<W, M>(w, needle[offset]), &window[offset..offset + width]);
        }
        verdicts
    }
}

impl Sieve<'_> {
    /// Sifts until `step` has reached `end`, which hits bring forward.
    #[inline(always)]
    pub(crate) fn run<W: Lanes, M: Mode>(&mut self, w: W) {
        const { assert!(W::GROUP * W::LANES / BLOCK < RESERVE) };
        let group = W::GROUP * W::LANES;
        while self.step < self.end {
            let long = self.end - self.step >= group + BLOCK;
            match self.steps_to_cache_line::<M>() {
                0 if self.end - self.step >= group => self.aligned::<W, M>(w),
                head => self.single::<W, M>(w, if long { head } else { BLOCK }),
            }
        }
    }

    #[inline(always)]
    fn positions(&self) -> usize {
        self.text.len() - self.needle.len() + 1
    }

    /// The steps until the first probe's loads are aligned.
    #[inline(always)]
    fn steps_to_cache_line<M: Mode>(&self) -> usize {
        let address = self.text.as_ptr().addr() + self.probes[0] + M::offset(self.positions(), self.step, 0);
        (if M::REVERSE { address } else { address.wrapping_neg() }) % BLOCK
    }

    /// Sifts the first `steps` of one block, which the text's end may cut short.
    #[inline(always)]
    fn single<W: Lanes, M: Mode>(&mut self, w: W, steps: usize) {
        let width = BLOCK.min(self.positions() - self.step);
        let steps = steps.min(width);
        let (at, live) =
            (M::offset(self.positions(), self.step, width), low_bits(steps) << M::offset(width, 0, steps));
        let mask = sample::<W, M>(w, self.probes.iter().copied(), self.needle, self.text, at, live);
        self.hits.push(&mut self.len, self.step, mask);
        self.step += steps;
        if mask != 0 {
            self.end = if Hits::is_full(self.len) { 0 } else { self.end.min(self.step + self.patience) };
        }
    }

    /// Few probes stay in registers. More are worth their code only on wide vectors.
    #[inline(always)]
    fn aligned<W: Lanes, M: Mode>(&mut self, w: W) {
        let wide = const { W::LANES >= 32 && !M::FOLD };
        match *self.probes {
            [a] => self.fixed::<W, M, 1>(w, [a]),
            [a, b] => self.fixed::<W, M, 2>(w, [a, b]),
            [a, b, c] => self.fixed::<W, M, 3>(w, [a, b, c]),
            [a, b, c, d] if wide => self.fixed::<W, M, 4>(w, [a, b, c, d]),
            [a, b, c, d, e] if wide => self.fixed::<W, M, 5>(w, [a, b, c, d, e]),
            _ => w.outlined(
                #[inline(always)]
                || {
                    self.groups::<W, M>(
                        w,
                        Reloaded { probes: self.probes, needle: self.needle, text: self.text },
                    )
                },
            ),
        }
    }

    #[inline(always)]
    fn fixed<W: Lanes, M: Mode, const K: usize>(&mut self, w: W, offsets: [usize; K]) {
        w.outlined(
            #[inline(always)]
            || {
                let bytes = offsets.map(|offset| self.needle[offset]);
                let columns = Columns::<W, K>::new::<M>(w, offsets, bytes, self.text, self.positions());
                self.groups::<W, M>(w, columns.expect("probes lie inside the needle"));
            },
        );
    }

    #[inline(always)]
    fn groups<W: Lanes, M: Mode>(&mut self, w: W, probes: impl GroupTest<W>) {
        let (width, positions) = (W::GROUP * W::LANES, self.positions());
        let Sieve { text, mut step, mut end, mut len, patience, dense, .. } = *self;
        let hits = &mut *self.hits;
        if dense {
            end = end.min(step + width + patience);
        }
        while step + width <= end {
            if step + W::PREFETCH_DISTANCE + width <= positions {
                let ahead = &text[M::offset(positions, step + W::PREFETCH_DISTANCE, width)..][..width];
                w.prefetch(&ahead[0]);
                if W::CHEAP_PREFETCH || positions >= BEYOND_CACHES {
                    for line in 1..width / BLOCK {
                        w.prefetch(&ahead[line * BLOCK]);
                    }
                }
            }
            let verdicts = probes.test_group::<M>(w, M::offset(positions, step, width));
            step += width;
            if dense || verdicts.any(w) {
                for block in 0..width / BLOCK {
                    let mask = verdicts.block(w, M::offset(width / BLOCK, block, 1));
                    hits.push(&mut len, step - width + block * BLOCK, mask);
                }
                if Hits::is_full(len) {
                    break;
                }
                end = end.min(step + patience);
            }
        }
        // Where hits ended the pass, what is left of a group can wait for the next.
        self.end = if end < self.end || Hits::is_full(len) { 0 } else { end };
        (self.step, self.len) = (step, len);
    }
}
