//! The search with no state, which settles most calls: a fixed filter, and a comparison of each candidate.
//!
//! It stays linear because false candidates must be paid for by distance. When they are not, it takes a
//! stronger filter, and then gives up.
//!
//! Each piece is a small function that ends by jumping to the next, so a call that has no candidate saves
//! no registers.

use core::hint::select_unpredictable;
use core::marker::PhantomData;

use super::guess::Guess;
use super::tuning::{STRONG_FAILURES, STRONG_GAP, WEAK_FAILURES, WEAK_GAP, quick_reach};
use crate::compare::{Mode, agreement, equal};
use crate::filter::{
    Probes, VectorFilter, WIDE_WORDS_FROM, WORDS_FROM, Words, group_len, has_words, probe_short, wide_offsets,
};
use crate::simd::{BLOCK, BitParallel, Kernel, KernelFn, Simd, vectorized};

/// A position, or [`ABSENT`](Self::ABSENT), or with the top bit a position before which there is no match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Outcome(usize);

impl Outcome {
    const UNDECIDED: usize = 1 << (usize::BITS - 1);
    /// Only [`go_on`] sees this one.
    const FAILED: usize = Outcome::UNDECIDED >> 1;
    const ABSENT: Outcome = Outcome(usize::MAX);

    #[cfg_attr(optimised, inline(always))]
    fn undecided(pos: usize) -> Outcome {
        Outcome(Outcome::UNDECIDED | pos)
    }

    /// The answer, or the position from which the matcher must go on.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn answer(self) -> Result<Option<usize>, usize> {
        match self.0 {
            usize::MAX => Ok(None),
            pos @ ..Outcome::UNDECIDED => Ok(Some(pos)),
            pos => Err(pos - Outcome::UNDECIDED),
        }
    }
}

/// Searches a haystack from a position on, given that there is no match before it.
type Search = KernelFn<Guess, Outcome>;

/// The searches for one needle: in under two blocks of positions, and in more.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quick {
    pub(super) short: Search,
    pub(super) long: Search,
}

impl Quick {
    /// Without a prefilter, everything is left to the matcher.
    pub(super) const UNDECIDED: Quick =
        Quick { short: |_, _, _, _| Outcome::undecided(0), long: |_, _, _, _| Outcome::undecided(0) };

    pub(super) fn new<V: Simd, M: Mode>(v: V, needle_len: usize, guess: Guess) -> Quick {
        // Unoptimised, vectors gain nothing on so few bytes, and one copy compiles sooner.
        let short = if cfg!(optimised) {
            v.pointer::<Short<M>, _, _>()
        } else {
            BitParallel.pointer::<Short<M>, _, _>()
        };
        Quick { short, long: long::<V, M>(v, needle_len, guess) }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn run(&self, needle: &[u8], haystack: &[u8], guess: Guess) -> Outcome {
        (if Quick::is_short(needle, haystack) { self.short } else { self.long })(needle, haystack, guess, 0)
    }

    #[inline(always)]
    pub(super) fn is_short(needle: &[u8], haystack: &[u8]) -> bool {
        haystack.len() < needle.len() + 2 * BLOCK - 1
    }
}

/// The search that suits a needle's length, for at least a group of positions.
#[inline(never)]
fn long<V: Simd, M: Mode>(v: V, len: usize, guess: Guess) -> Search {
    match len {
        0 => |_, _, _, _| Outcome(0),
        _ if const { V::PREFERRED && has_words::<V>() } && len >= WIDE_WORDS_FROM && guess.strong => {
            v.pointer::<ByWords<M, 4>, _, _>()
        }
        _ if const { has_words::<V>() } && len >= WORDS_FROM => v.pointer::<ByWords<M, 2>, _, _>(),
        1 if V::PREFERRED => v.pointer::<ByProbes<M, 1>, _, _>(),
        _ if V::PREFERRED && (len == 2 || (len > 4 && !guess.strong)) => v.pointer::<ByProbes<M, 2>, _, _>(),
        _ => v.pointer::<ByProbes<M, 4>, _, _>(),
    }
}

struct Short<M>(PhantomData<M>);

impl<V: Simd, M: Mode> Kernel<V, Guess, Outcome> for Short<M> {
    #[cfg_attr(optimised, inline(always))]
    fn run(v: V, needle: &[u8], haystack: &[u8], guess: Guess, _: usize) -> Outcome {
        if const { group_len::<V>() == BLOCK } && haystack.len() >= needle.len() + BLOCK {
            return long::<V, M>(v, needle.len(), guess)(needle, haystack, guess, 0);
        }
        match probe_short::<V, M>(v, guess.probes(), needle, haystack) {
            Some([low, high]) if low | high == 0 => Outcome::ABSENT,
            Some([low, high]) => vectorized!(verify_short::<V, M>; v, needle, haystack, low, high),
            None if needle.is_empty() => Outcome(0),
            None => Outcome::ABSENT,
        }
    }
}

#[cfg_attr(optimised, inline(always))]
fn verify_short<V: Simd, M: Mode>(v: V, needle: &[u8], haystack: &[u8], low: u64, high: u64) -> Outcome {
    let (len, positions) = (needle.len(), haystack.len() - needle.len() + 1);
    let mut candidates = u128::from(high) << (positions.saturating_sub(BLOCK) % BLOCK) | u128::from(low);
    while candidates != 0 {
        let at =
            if M::REVERSE { candidates.leading_zeros() ^ 127 } else { candidates.trailing_zeros() } as usize;
        let pos = M::offset(positions, at, 1);
        if len > BLOCK {
            return verify_long::<V, M>(v, needle, haystack, None, pos);
        }
        if len <= 3 || equal::<V, M>(v, needle, &haystack[at..]) {
            return Outcome(pos);
        }
        candidates = if M::REVERSE { candidates ^ 1 << (at % 128) } else { candidates & (candidates - 1) };
    }
    Outcome::ABSENT
}

struct ByProbes<M, const K: usize>(PhantomData<M>);

impl<V: Simd, M: Mode, const K: usize> Kernel<V, Guess, Outcome> for ByProbes<M, K> {
    #[cfg_attr(optimised, inline(always))]
    fn run(v: V, needle: &[u8], haystack: &[u8], guess: Guess, from: usize) -> Outcome {
        // With words for longer needles, probes are left only those that they cover.
        let (last, exact) = (needle.len() - 1, const { has_words::<V>() } || needle.len() <= K);
        let mut offsets = [0; K];
        for index in 0..K {
            offsets[index] = match K {
                4 => [0, last, last * 2 / 3, last / 3][index],
                _ if exact => index,
                _ => guess.probes()[index],
            };
        }
        let Some(probes) = Probes::<V, K>::new::<M>(v, offsets, needle, haystack) else {
            return Outcome::undecided(from);
        };
        scan::<V, M>(v, probes, exact, needle, haystack, guess, from)
    }
}

struct ByWords<M, const N: usize>(PhantomData<M>);

impl<V: Simd, M: Mode, const N: usize> Kernel<V, Guess, Outcome> for ByWords<M, N> {
    #[cfg_attr(optimised, inline(always))]
    fn run(v: V, needle: &[u8], haystack: &[u8], guess: Guess, from: usize) -> Outcome {
        let offsets = if N == 2 { guess.words() } else { wide_offsets(needle.len()) };
        let Some(words) = Words::<V, N>::new::<M>(v, offsets, needle, haystack) else {
            return Outcome::undecided(from);
        };
        scan::<V, M>(v, words, false, needle, haystack, guess, from)
    }
}

/// Finds the first candidate, in at least a group of positions. With an `exact` filter, it is a match.
#[cfg_attr(optimised, inline(always))]
fn scan<V: Simd, M: Mode>(
    v: V,
    filter: impl VectorFilter<V>,
    exact: bool,
    needle: &[u8],
    haystack: &[u8],
    guess: Guess,
    mut pos: usize,
) -> Outcome {
    let (width, positions) = (group_len::<V>(), filter.lead().len());
    let Some(last) = positions.checked_sub(width) else { return Outcome::undecided(pos) };
    let mut next = pos + width - filter.misalignment::<M>(pos) % V::LANES;
    if exact && pos <= last {
        // Matches of so few bytes are often near, and one vector finds them soonest.
        let first = v.bits(filter.test::<M>(v, M::offset(positions, pos, V::LANES), 1).0[0]);
        if first != 0 {
            return Outcome(pos + M::first(first, V::LANES));
        }
        (pos, next) = (next + V::LANES - width, next + V::LANES);
    }
    let (end, count) = (positions.min(quick_reach(needle.len())), width / V::LANES);
    let verdicts = loop {
        if pos >= end {
            return if pos >= positions { Outcome::ABSENT } else { Outcome::undecided(pos) };
        }
        // The last group ends with the haystack, and so overlaps the one before.
        let at = M::offset(positions, pos.min(last), width);
        if filter.any::<M>(v, at, count) {
            break filter.test::<M>(v, at, count);
        }
        (pos, next) = (next, next + width);
    };
    let block = |index: usize| {
        if index < width / BLOCK { verdicts.block(v, M::offset(width / BLOCK, index, 1)) } else { 0 }
    };
    let (mut first, mut second) = (block(0), block(1));
    if pos > last {
        let shift = if M::REVERSE { u64::unbounded_shr } else { u64::unbounded_shl };
        first &= shift(u64::MAX, (pos - last) as u32);
        second &= shift(u64::MAX, (pos - last).saturating_sub(BLOCK) as u32);
        if first | second == 0 {
            return Outcome::ABSENT;
        }
        pos = last;
    }
    let lane = select_unpredictable(first != 0, M::first(first, BLOCK), BLOCK + M::first(second, BLOCK));
    if exact {
        Outcome(pos + lane)
    } else {
        vectorized!(verify::<V, M>; v, needle, haystack, guess, pos + lane)
    }
}

#[cfg_attr(optimised, inline(always))]
fn verify<V: Simd, M: Mode>(v: V, needle: &[u8], haystack: &[u8], guess: Guess, pos: usize) -> Outcome {
    if needle.len() > BLOCK {
        verify_long::<V, M>(v, needle, haystack, Some(guess), pos)
    } else if equal::<V, M>(v, needle, M::span(haystack, pos, needle.len())) {
        Outcome(pos)
    } else {
        go_on::<V, M>(v, needle, haystack, guess, pos)
    }
}

/// Without a `guess`, a failure ends the quick search.
#[inline(never)]
fn verify_long<V: Simd, M: Mode>(
    v: V,
    needle: &[u8],
    haystack: &[u8],
    guess: Option<Guess>,
    pos: usize,
) -> Outcome {
    if agreement::<V, M>(v, needle, M::after(haystack, pos)) == needle.len() {
        return Outcome(pos);
    }
    guess.map_or(Outcome::undecided(pos + 1), |guess| go_on::<V, M>(v, needle, haystack, guess, pos))
}

/// After a false candidate at `pos`. The first call loops for all later ones, since jumps are not guaranteed
/// and the stack must stay constant.
#[inline(never)]
fn go_on<V: Simd, M: Mode>(
    v: V,
    needle: &[u8],
    haystack: &[u8],
    mut guess: Guess,
    mut pos: usize,
) -> Outcome {
    if guess.failures > 0 {
        return Outcome(Outcome::FAILED | pos);
    }
    let mut search = long::<V, M>(v, needle.len(), guess);
    loop {
        let (gap, allowed) =
            if guess.strong { (STRONG_GAP, STRONG_FAILURES) } else { (WEAK_GAP, WEAK_FAILURES) };
        guess.failures += 1;
        if usize::from(guess.failures).saturating_mul(gap + needle.len()) > pos + allowed * (gap + BLOCK) {
            if guess.strong {
                return Outcome::undecided(pos + 1);
            }
            (guess.strong, guess.failures) = (true, 1);
            search = long::<V, M>(v, needle.len(), guess);
        }
        match search(needle, haystack, guess, pos + 1) {
            Outcome(failed @ Outcome::FAILED..Outcome::UNDECIDED) => pos = failed - Outcome::FAILED,
            outcome => return outcome,
        }
    }
}
