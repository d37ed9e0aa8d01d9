//! Reduces blocks of candidates to their matches, by two-way or, where they are few, by comparing each.

use core::ops::Range;

use super::failures::Failures;
use super::tuning::MOST_COMPARED_WHOLE;
use crate::compare::{Mode, agreement, equal};
use crate::filter::{Queue, skip_period_breaks};
use crate::simd::{BLOCK, vectorized, window};
use crate::twoway::{Factorisation, Progress, TwoWay};
use crate::word::{cold_path, low_bits, operations};
use crate::wssm::Wssm;

#[derive(Clone, Debug, Default)]
pub(super) struct Verifier {
    pub(super) progress: Progress,
    pub(super) factorisation: Option<Factorisation>,
    /// The position from which breaks in the period may be looked for again.
    pub(super) breaks_from: usize,
    /// Whether occurrences can overlap where matches must not.
    pub(super) drops_overlaps: bool,
}

/// What the matcher works with while it fills its queue.
#[derive(Default)]
pub(super) struct Pass<'a> {
    pub(super) needle: &'a [u8],
    pub(super) haystack: &'a [u8],
    /// Whether a filter chose the candidates.
    pub(super) filtered: bool,
    /// Whether all candidates are occurrences.
    pub(super) exact: bool,
    /// Whether the filter is learning from false candidates.
    pub(super) logs_failures: bool,
    pub(super) failures: Failures,
}

/// Reduces the queued `blocks` in place, to masks in the search's order. Returns the queue's new length.
#[cfg_attr(optimised, inline(always))]
pub(super) fn verify<W: Wssm, M: Mode>(
    w: W,
    verifier: &mut Verifier,
    pass: &mut Pass,
    queue: &mut Queue,
    blocks: Range<usize>,
) -> usize {
    let Pass { needle, haystack, filtered, exact, .. } = *pass;
    let mut matched = blocks.start;
    let mut decided = verifier.progress.pos();
    let mut two_way = None;
    let drops_overlaps = verifier.drops_overlaps;
    let most_compared = if filtered && needle.len() <= BLOCK { MOST_COMPARED_WHOLE } else { 0 };
    operations::count(blocks.len());
    for index in blocks {
        let (base, mask) = queue.get(index);
        let mut found = M::reorder(mask, BLOCK);
        if decided > base {
            found &= !low_bits(decided - base);
        }
        let candidates = found;
        if !exact && candidates.count_ones() <= most_compared {
            let mut unchecked = candidates;
            while unchecked != 0 {
                let lane = unchecked.trailing_zeros() as usize;
                let candidate =
                    window(haystack, M::offset(haystack.len(), base + lane, needle.len()), needle.len());
                found ^= u64::from(!equal::<W, M>(w, needle, candidate)) << lane;
                unchecked &= unchecked - 1;
            }
            if pass.logs_failures && found != candidates {
                cold_path();
                pass.log_failure::<W, M>(w, base + (found ^ candidates).trailing_zeros() as usize, 0);
            }
        } else if !exact {
            cold_path();
            let block = (base, candidates);
            found = vectorized!(by_two_way::<W, M>; w, &mut *verifier, &mut two_way, &mut *pass, block);
            decided = decided.max(verifier.progress.pos());
        }
        decided = decided.max(base + BLOCK);
        if drops_overlaps && found != 0 {
            found = drop_overlaps(found, needle.len());
            decided = decided.max(base + found.ilog2() as usize + needle.len());
        }
        queue.push(&mut matched, base, found);
    }
    verifier.progress.skip_to(decided);
    matched
}

/// The occurrences among the candidates of one block.
///
/// The block is a pair, as `vectorized!` takes four arguments.
#[cfg_attr(optimised, inline(always))]
fn by_two_way<'a, W: Wssm, M: Mode>(
    w: W,
    verifier: &mut Verifier,
    two_way: &mut Option<TwoWay<'a, W, M>>,
    pass: &mut Pass<'a>,
    (base, candidates): (usize, u64),
) -> u64 {
    let Verifier { progress, factorisation, breaks_from, .. } = verifier;
    let needle = pass.needle;
    let haystack = pass.haystack;
    let mut failure = None;
    let mut factorise = || *factorisation.get_or_insert_with(|| Factorisation::new::<W, M>(w, needle));
    let two_way = match two_way {
        Some(two_way) => two_way,
        None => two_way.insert(TwoWay::new(w, needle, haystack, &mut factorise)),
    };
    let found = two_way.occurrences(progress, base, candidates, |pos, hint| failure = Some((pos, hint)));
    let Some((pos, hint)) = failure else { return found };
    if !pass.filtered {
        return found;
    }
    if pass.logs_failures {
        pass.log_failure::<W, M>(w, pos, hint);
    }
    // Waiting for a needle's length pays for the search for a break, and for what two-way forgets.
    if found == 0 && pos >= *breaks_from {
        let from = progress.pos().max(pos);
        let len = needle.len();
        let factorisation = factorise();
        if factorisation.overlap(len) > 0 {
            let compare = |a: &[u8], b: &[u8]| agreement::<W, M::Opposite>(w, a, b);
            let period = factorisation.shift.get();
            progress.skip_to(skip_period_breaks::<M>(haystack, len, period, from, &compare));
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
        self.logs_failures = !self.failures.is_full();
    }
}

/// Drops the occurrences that overlap an earlier match.
#[cfg_attr(optimised, inline(always))]
fn drop_overlaps(mut occurrences: u64, needle_len: usize) -> u64 {
    let beyond_match = !low_bits(needle_len);
    let mut matches = 0;
    while occurrences != 0 {
        operations::count(1);
        matches |= occurrences & occurrences.wrapping_neg();
        occurrences &= beyond_match << occurrences.trailing_zeros();
    }
    matches
}
