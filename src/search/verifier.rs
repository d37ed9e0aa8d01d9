//! Reduces blocks of candidates to their matches, by two-way or, where they are few, by comparing each.

use core::ops::Range;

use super::selector::Failures;
use super::tuning::{LONGEST_LOOKAHEAD, MOST_COMPARED_WHOLE};
use crate::compare::{Mode, agreement, equal};
use crate::filter::{Queue, skip_period_breaks};
use crate::simd::{BLOCK, vectorized};
use crate::twoway::{Factorisation, Progress, TwoWay};
use crate::word::{low_bits, operations};
use crate::wssm::Wssm;

#[derive(Clone, Debug, Default)]
pub(super) struct Verifier {
    pub(super) progress: Progress,
    pub(super) factorisation: Option<Factorisation>,
    /// The position from which breaks in the period may be looked for again.
    pub(super) breaks_from: usize,
    /// Whether occurrences can overlap where matches must not.
    pub(super) thinned: bool,
}

/// What the matcher works with while it fills its queue.
#[derive(Default)]
pub(super) struct Pass<'a> {
    pub(super) needle: &'a [u8],
    pub(super) haystack: &'a [u8],
    /// Whether a filter chose the candidates, whether it passes only occurrences, and whether it is learning.
    pub(super) filtered: bool,
    pub(super) exact: bool,
    pub(super) attentive: bool,
    pub(super) failures: Failures,
}

/// Reduces the queued `blocks` in place, to masks in the search's order. Returns the queue's new length.
#[cfg_attr(optimised, inline(always))]
pub(super) fn verify<W: Wssm, M: Mode>(
    w: W,
    state: &mut Verifier,
    pass: &mut Pass,
    queue: &mut Queue,
    blocks: Range<usize>,
) -> usize {
    let Pass { needle, haystack, filtered, exact, .. } = *pass;
    let (mut matched, mut decided, mut two_way) = (blocks.start, state.progress.pos(), None);
    operations::count(blocks.len());
    for index in blocks {
        let (base, mask) = queue.get(index);
        let candidates = M::reorder(mask, BLOCK) & !low_bits(decided.saturating_sub(base));
        let mut found = candidates;
        if !exact && filtered && candidates.count_ones() <= MOST_COMPARED_WHOLE && needle.len() <= BLOCK {
            let mut left = candidates;
            while left != 0 {
                let lane = left.trailing_zeros() as usize;
                let window = M::span(haystack, base + lane, needle.len());
                found ^= u64::from(!equal::<W, M>(w, needle, window)) << lane;
                left &= left - 1;
            }
            if found != candidates && pass.attentive {
                pass.log_failure::<W, M>(w, base + (found ^ candidates).trailing_zeros() as usize, 0);
            }
        } else if !exact && candidates != 0 {
            found =
                vectorized!(by_two_way::<W, M>; w, &mut *state, &mut two_way, &mut *pass, (base, candidates));
            decided = decided.max(state.progress.pos());
        }
        decided = decided.max(base + BLOCK);
        if state.thinned && found != 0 {
            found = thin(found, needle.len());
            decided = decided.max(base + found.ilog2() as usize + needle.len());
        }
        queue.push(&mut matched, base, found);
    }
    state.progress.skip_to(decided);
    matched
}

/// The occurrences among the candidates of one block.
#[cfg_attr(optimised, inline(always))]
fn by_two_way<'a, W: Wssm, M: Mode>(
    w: W,
    state: &mut Verifier,
    two_way: &mut Option<TwoWay<'a, W, M>>,
    pass: &mut Pass<'a>,
    (base, candidates): (usize, u64),
) -> u64 {
    let Verifier { progress, factorisation, breaks_from, .. } = state;
    let (needle, haystack, mut failure) = (pass.needle, pass.haystack, None);
    let mut factorise = || *factorisation.get_or_insert_with(|| Factorisation::new::<W, M>(w, needle));
    let two_way = match two_way {
        Some(two_way) => two_way,
        None => two_way.insert(TwoWay::new(w, needle, haystack, &mut factorise)),
    };
    let found = two_way.occurrences(progress, base, candidates, |pos, hint| failure = Some((pos, hint)));
    let Some((pos, hint)) = failure else { return found };
    if !pass.filtered {
        // A second copy of a cascade would cost more machine code than it saves time.
        if const { W::LANES <= 16 } && found == 0 && progress.pos() <= base + BLOCK {
            two_way.skip_to_anchor(progress, base + BLOCK..base + LONGEST_LOOKAHEAD / 8);
        }
        return found;
    }
    if pass.attentive {
        pass.log_failure::<W, M>(w, pos, hint);
    }
    // Waiting for a needle's length pays for the search for a break, and for what two-way forgets.
    if found == 0 && pos >= *breaks_from {
        let (from, len, factors) = (progress.pos().max(pos), needle.len(), factorise());
        if factors.overlap(len) > 0 {
            let compare = |a: &[u8], b: &[u8]| agreement::<W, M::Opposite>(w, a, b);
            progress.skip_to(skip_period_breaks::<M>(haystack, len, factors.shift.get(), from, &compare));
        }
        *breaks_from = from + len.max(4 * BLOCK);
    }
    found
}

impl Pass<'_> {
    /// The candidate at `pos` differs from the needle at or shortly after its position `hint`.
    #[inline(never)]
    fn log_failure<W: Wssm, M: Mode>(&mut self, w: W, pos: usize, hint: usize) {
        let len = self.needle.len();
        let agreed = agreement::<W, M>(w, M::after(self.needle, hint), M::after(self.haystack, pos + hint));
        self.failures.push(M::offset(self.haystack.len(), pos, len), M::offset(len, hint + agreed, 1));
        self.attentive = !self.failures.is_full();
    }
}

/// Drops the occurrences that overlap an earlier match.
#[cfg_attr(optimised, inline(always))]
fn thin(mut occurrences: u64, needle_len: usize) -> u64 {
    let (beyond_match, mut matches) = (!low_bits(needle_len), 0);
    while occurrences != 0 {
        operations::count(1);
        matches |= occurrences & occurrences.wrapping_neg();
        occurrences &= beyond_match << occurrences.trailing_zeros();
    }
    matches
}
