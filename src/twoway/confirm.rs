//! Reduces blocks of candidates to their matches: the three cases of the paper's section 3.2.
//!
//! Lemma 3.4 (short needles) is [`Search::confirm_short`]. Lemmas 3.5 and 3.6 (long needles) are
//! [`Search::two_way`], with [`Search::extend_run`] for short periods.

use core::ops::Range;

use super::absent::Alphabet;
use super::factorisation::Factorisation;
use super::matcher::{Search, Wanted};
use crate::steps;
use crate::word::blocks::comb;
use crate::word::low_bits;
use crate::wssm::compare::{agreement, differences, equal};
use crate::wssm::mode::Mode;
use crate::wssm::{BLOCK, Wssm};

/// For this many candidates in a block, comparing a needle of under a block whole beats two-way's branches.
const MOST_COMPARED_WHOLE: usize = 4;

/// What one pass knows about needle and text.
pub(super) struct Pass<'a, W: Wssm> {
    pub(super) w: W,
    pub(super) needle: &'a [u8],
    pub(super) text: &'a [u8],
    pub(super) positions: usize,
    factorisation: Factorisation,
    /// What WSSM looks for: a short needle, or the start of a long one's right half, filled up to a word
    /// from the left half.
    anchor: &'a [u8],
    anchor_step: usize,
    /// The text, shifted so that the anchor of each position starts at that position.
    anchor_text: &'a [u8],
    prepared: W::Prepared,
    /// Whether a short needle's occurrences may overlap where they must not.
    thinned: bool,
}

impl<'a, W: Wssm> Pass<'a, W> {
    #[inline(always)]
    pub(super) fn new<M: Mode>(
        w: W,
        needle: &'a [u8],
        text: &'a [u8],
        factorisation: Factorisation,
        search: &Search,
    ) -> Self {
        let len = needle.len();
        let anchor_len = W::ALPHA.min(len);
        let anchor_step = factorisation.cut.min(len - anchor_len);
        let anchor_offset = M::offset(len, anchor_step, anchor_len);
        let anchor = &needle[anchor_offset..][..anchor_len];
        let same = |a: usize, b: usize| M::fold(needle[a]) == M::fold(needle[b]);
        let may_have_period = |shift: usize| same(0, shift) && same(len - 1 - shift, len - 1);
        Pass {
            w,
            needle,
            text,
            positions: text.len() - len + 1,
            factorisation,
            anchor,
            anchor_step,
            anchor_text: &text[anchor_offset..],
            prepared: w.prepare::<M>(anchor, text.len() - search.step),
            thinned: search.wanted == Wanted::Apart && len <= W::ALPHA && (1..len).any(may_have_period),
        }
    }

    /// The first position in memory of the block at `base`, and its number of positions.
    #[inline(always)]
    pub(super) fn block<M: Mode>(&self, base: usize) -> (usize, usize) {
        let width = BLOCK.min(self.positions - base);
        (M::offset(self.positions, base, width), width)
    }

    /// The positions of `live`, in the block at `at`, whose anchor matches.
    #[inline(always)]
    pub(super) fn anchors<M: Mode>(&self, at: usize, live: u64) -> u64 {
        self.w.starts::<M>(&self.prepared, self.anchor, self.anchor_text, at, live)
    }

    /// The positions of `live`, in the block at `at`, at which the whole needle matches.
    #[inline(always)]
    fn wholes<M: Mode>(&self, at: usize, mut live: u64) -> u64 {
        let mut found = 0;
        while live != 0 {
            let lane = live.trailing_zeros() as usize;
            found |= u64::from(equal::<W, M>(self.w, self.needle, &self.text[at + lane..])) << lane;
            live &= live - 1;
        }
        found
    }

    /// The step at which the right half first differs from `window`, or else the left half does, or else the
    /// needle's length. The first `known` steps agree.
    #[inline(always)]
    fn mismatch<M: Mode>(&self, window: &[u8], known: usize) -> usize {
        let (len, cut) = (self.needle.len(), self.factorisation.cut);
        if len <= BLOCK.min(2 * W::LANES) {
            let all = M::in_step_order(differences::<W, M>(self.w, self.needle, window), len);
            let right = all & u64::MAX << cut;
            return len.min(if right != 0 { right } else { all }.trailing_zeros() as usize);
        }
        let right = self.compare::<M>(window, cut.max(known)..len);
        if right < len {
            return right;
        }
        let left = self.compare::<M>(window, cut.min(known)..cut);
        if left < cut { left } else { len }
    }

    /// The first of `steps` at which needle and `window` differ, or their end.
    #[inline(always)]
    fn compare<M: Mode>(&self, window: &[u8], steps: Range<usize>) -> usize {
        let part = M::span(self.needle, steps.start, steps.end - steps.start);
        steps.start + agreement::<W, M>(self.w, part, M::after(window, steps.start))
    }
}

impl Search {
    /// Reduces the queued `blocks` in place to their matches, in step order, and returns the queue's new
    /// length. The text has been sifted up to `sifted`.
    #[inline(always)]
    pub(super) fn confirm<W: Wssm, M: Mode>(
        &mut self,
        pass: &Pass<W>,
        blocks: Range<usize>,
        sifted: usize,
    ) -> usize {
        steps::add(blocks.len());
        if pass.needle.len() <= W::ALPHA {
            self.confirm_short::<W, M>(pass, blocks, sifted)
        } else {
            self.confirm_long::<W, M>(pass, blocks, sifted)
        }
    }

    #[inline(always)]
    fn confirm_short<W: Wssm, M: Mode>(
        &mut self,
        pass: &Pass<W>,
        blocks: Range<usize>,
        sifted: usize,
    ) -> usize {
        let exact = !self.options.prefilter || self.probes.offsets().len() == pass.needle.len();
        if exact && !pass.thinned && !M::REVERSE {
            return blocks.end;
        }
        let (mut matched, mut flooded) = (blocks.start, false);
        for index in blocks {
            let (base, live) = self.hits.get(index);
            let (at, width) = pass.block::<M>(base);
            let found = if exact { live } else { pass.anchors::<M>(at, live) };
            if found != live && self.probes.attentive(base) {
                self.learn_from_block::<W, M>(pass, at, live ^ found, sifted);
                flooded |= found == 0 && live.count_ones() >= 4;
            }
            let found = M::in_step_order(found, width);
            let matches = if pass.thinned { self.thin(pass.needle.len(), base, found) } else { found };
            self.hits.push(&mut matched, base, matches);
        }
        if flooded && let Some(alphabet) = Self::alphabet::<W, M>(&mut self.alphabet, pass, sifted) {
            let step = alphabet.past_foreign_byte::<M>(pass.text, pass.needle.len(), self.step.max(sifted));
            self.step = alphabet.skip::<M>(pass.text, pass.needle.len(), step);
        }
        matched
    }

    /// Drops the occurrences, of a needle of under a block, that overlap an earlier match.
    #[inline(always)]
    fn thin(&mut self, needle_len: usize, base: usize, occurrences: u64) -> u64 {
        let mut open = occurrences & !low_bits(self.step.saturating_sub(base));
        let (beyond_match, mut matches) = (!low_bits(needle_len), 0u64);
        while open != 0 {
            steps::add(1);
            let first = open & open.wrapping_neg();
            matches |= first;
            open &= beyond_match << open.trailing_zeros();
        }
        if let Some(lane) = matches.checked_ilog2() {
            self.step = base + lane as usize + needle_len;
        }
        matches
    }

    #[inline(always)]
    fn confirm_long<W: Wssm, M: Mode>(
        &mut self,
        pass: &Pass<W>,
        blocks: Range<usize>,
        sifted: usize,
    ) -> usize {
        let mut matched = blocks.start;
        for index in blocks {
            let (base, mask) = self.hits.get(index);
            let (at, width) = pass.block::<M>(base);
            let decided = self.step.saturating_sub(base);
            if decided >= width {
                continue;
            }
            let live = mask & M::lanes_after(width, decided);
            let (len, count) = (pass.needle.len(), live.count_ones() as usize);
            let matches = if self.options.prefilter && len < BLOCK && count <= MOST_COMPARED_WHOLE {
                let found = pass.wholes::<M>(at, live);
                if found != live && self.probes.attentive(base) {
                    self.learn_from_block::<W, M>(pass, at, live ^ found, sifted);
                }
                let found = M::in_step_order(found, width);
                if self.wanted == Wanted::Overlapping { found } else { self.thin(len, base, found) }
            } else {
                let flooded = self.options.prefilter && count > 2;
                self.two_way::<W, M>(pass, base, M::in_step_order(live, width), sifted, flooded)
            };
            self.hits.push(&mut matched, base, matches);
        }
        matched
    }

    /// Two-way on the candidates of one block: the right half, then the left, then a safe shift.
    #[inline(always)]
    fn two_way<W: Wssm, M: Mode>(
        &mut self,
        pass: &Pass<W>,
        base: usize,
        mut candidates: u64,
        sifted: usize,
        flooded: bool,
    ) -> u64 {
        let (len, Factorisation { cut, shift, overlap }) = (pass.needle.len(), pass.factorisation);
        let (mut matches, mut unanchored) = (0, flooded);
        while candidates != 0 {
            let lane = candidates.trailing_zeros() as usize;
            let step = base + lane;
            let window = M::span(pass.text, step, len);
            let known = if self.memory.0 == step { self.memory.1 } else { 0 };
            let mismatch = pass.mismatch::<M>(window, known);
            if (cut..len).contains(&mismatch) {
                self.step = step + mismatch - cut + 1;
            } else {
                self.step = step + shift;
                self.memory = (self.step, overlap);
            }
            if mismatch < len {
                if self.options.prefilter && self.probes.attentive(step) {
                    self.probes.note_failure::<M>(
                        pass.needle,
                        window,
                        M::offset(len, mismatch, 1),
                        step,
                        sifted,
                    );
                }
                if flooded && let Some(alphabet) = Self::alphabet::<W, M>(&mut self.alphabet, pass, self.step)
                {
                    self.step = alphabet.skip::<M>(pass.text, len, self.step);
                }
            } else if self.wanted != Wanted::Overlapping {
                matches |= 1 << lane;
                self.step = step + len;
            } else if overlap > 0 && lane + shift < BLOCK {
                matches |= self.extend_run::<W, M>(pass, step, BLOCK - 1 - lane) << lane;
            } else {
                matches |= 1 << lane;
            }
            candidates &= !low_bits(self.step - base);
            // Shifts of a word keep the bound by themselves. After a shorter one, the anchor must.
            if unanchored && self.step - step < W::ALPHA && candidates != 0 {
                let (at, width) = pass.block::<M>(base);
                let live = M::in_step_order(candidates, width);
                let anchored = pass.anchors::<M>(at, live);
                if anchored != live && self.probes.attentive(base) {
                    self.learn_from_block::<W, M>(pass, at, live ^ anchored, sifted);
                }
                (candidates, unanchored) = (M::in_step_order(anchored, width), false);
            }
        }
        matches
    }

    /// After a match at `step`, the matches among the next `room` steps follow from how long the text
    /// keeps the period. Returns them all as a mask.
    #[inline(always)]
    fn extend_run<W: Wssm, M: Mode>(&mut self, pass: &Pass<W>, step: usize, room: usize) -> u64 {
        let Factorisation { shift: period, overlap, .. } = pass.factorisation;
        let following = M::span(pass.text, step + pass.needle.len(), room.min(pass.positions - 1 - step));
        let run = agreement::<W, M>(pass.w, following, M::after(pass.text, step + overlap));
        let matches = comb(period) & low_bits(run + 1);
        self.step = step + matches.ilog2() as usize + period;
        self.memory = (self.step, overlap);
        matches
    }

    /// Teaches the probes one of the `rejected` positions of the block at `at` at which either
    /// the anchor or a needle of under a block differs.
    #[inline(always)]
    fn learn_from_block<W: Wssm, M: Mode>(
        &mut self,
        pass: &Pass<W>,
        at: usize,
        rejected: u64,
        sifted: usize,
    ) {
        let (start, from) = (at + rejected.trailing_zeros() as usize, pass.anchor_step);
        let window = &pass.text[start..][..pass.needle.len()];
        let steps = if window.len() < BLOCK { 0..window.len() } else { from..from + pass.anchor.len() };
        let witness = M::offset(window.len(), pass.compare::<M>(window, steps), 1);
        self.probes.note_failure::<M>(
            pass.needle,
            window,
            witness,
            M::offset(pass.positions, start, 1),
            sifted,
        );
    }

    /// The needle's bytes, which one period holds. Reading them one by one waits until `step` repays it.
    #[inline(always)]
    fn alphabet<'a, W: Wssm, M: Mode>(
        known: &'a mut Option<Alphabet>,
        pass: &Pass<W>,
        step: usize,
    ) -> Option<&'a Alphabet> {
        let period = pass.needle.len() - pass.factorisation.overlap;
        if known.is_none() && step / W::ALPHA >= period {
            *known = Some(Alphabet::of::<M>(&pass.needle[..period]));
        }
        known.as_ref()
    }
}
