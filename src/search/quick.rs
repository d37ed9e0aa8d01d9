//! The search with no state, which settles most calls: a fixed filter, and a comparison of each candidate.
//!
//! It stays linear because false candidates must be paid for by distance. When they are not, it takes a
//! stronger filter, and then gives up.

use core::hint::black_box;
use core::marker::PhantomData;

use super::guess::Guess;
use super::tuning::{NEAR_FROM, NEAR_LEN, STRONG_FAILURES, STRONG_GAP, WEAK_FAILURES, WEAK_GAP, quick_reach};
use crate::compare::{Mode, equal};
use crate::filter::{
    NextGroup, Probes, VectorFilter, WIDE_WORDS_FROM, WORDS_FROM, Words, group_len, has_words, probe_short,
    wide_offsets,
};
use crate::simd::{BLOCK, BitParallel, Kernel, KernelFn, Simd, vectorized, window};

/// A position, or [`ABSENT`](Self::ABSENT), or with the top bit a position before which there is no match.
///
/// As it fits one register, a search can end by jumping to the next search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Outcome(usize);

/// An [`Outcome`], unpacked.
pub(super) enum Answer {
    /// The first match, if there is one.
    Settled(Option<usize>),
    /// The matcher must go on from this position.
    UndecidedFrom(usize),
}

impl Outcome {
    const UNDECIDED: usize = 1 << (usize::BITS - 1);
    pub(crate) const ABSENT: Outcome = Outcome(usize::MAX);

    #[inline(always)]
    pub(super) fn undecided(pos: usize) -> Outcome {
        Outcome(Outcome::UNDECIDED | pos)
    }

    #[inline(always)]
    pub(super) fn answer(self) -> Answer {
        match self.0 as isize {
            ..-1 => Answer::UndecidedFrom(self.0 - Outcome::UNDECIDED),
            signed => Answer::Settled((signed != -1).then_some(self.0)),
        }
    }
}

/// Searches a haystack from a position on, given that there is no match before it.
type Search = KernelFn<Guess, Outcome>;

/// The searches for one needle: in under two blocks of positions, and in more.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quick {
    /// An array, so that choosing takes no branch.
    pub(super) searches: [Search; 2],
}

impl Quick {
    /// Without a prefilter, everything is left to the matcher.
    pub(super) const UNDECIDED: Quick = Quick { searches: [|_, _, _, _| Outcome::undecided(0); 2] };

    pub(super) fn new<V: Simd, M: Mode>(v: V, needle_len: usize, guess: Guess) -> Quick {
        // Unoptimised, vectors gain nothing on so few bytes, and one copy compiles sooner.
        let short = if cfg!(optimised) {
            v.pointer::<Short<M>, _, _>()
        } else {
            BitParallel.pointer::<Short<M>, _, _>()
        };
        Quick { searches: [short, long::<V, M>(v, needle_len, guess)] }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn run(&self, needle: &[u8], haystack: &[u8], guess: Guess) -> Outcome {
        self.searches[usize::from(!Quick::is_short(needle, haystack))](needle, haystack, guess, 0)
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
        WORDS_FROM..=BLOCK
            if const { V::LANES >= 32 && V::PREFERRED && !M::REVERSE }
                && guess.is_ranked
                && !guess.strong =>
        {
            v.pointer::<Near<M>, _, _>()
        }
        _ if const { has_words::<V>() } && len >= WORDS_FROM => v.pointer::<ByWords<M, 2>, _, _>(),
        1 if V::PREFERRED => v.pointer::<ByProbes<M, 1>, _, _>(),
        _ if V::PREFERRED && (len == 2 || (len > 4 && !guess.strong)) => v.pointer::<ByProbes<M, 2>, _, _>(),
        _ => v.pointer::<ByProbes<M, 4>, _, _>(),
    }
}

/// The search in under two blocks of positions.
struct Short<M>(PhantomData<M>);

impl<V: Simd, M: Mode> Kernel<V, Guess, Outcome> for Short<M> {
    #[cfg_attr(optimised, inline(always))]
    fn run(v: V, needle: &[u8], haystack: &[u8], guess: Guess, _: usize) -> Outcome {
        match probe_short::<V, M>(v, guess.probes(), needle, haystack) {
            Some(0) => Outcome::ABSENT,
            // By jumping to another function, a call that has no candidate saves no registers.
            Some(mask) => {
                vectorized!(verify_short::<V, M>; v, needle, haystack, mask as u64, (mask >> BLOCK) as u64)
            }
            None if needle.is_empty() => Outcome(0),
            None => Outcome::ABSENT,
        }
    }
}

#[cfg_attr(optimised, inline(always))]
fn verify_short<V: Simd, M: Mode>(v: V, needle: &[u8], haystack: &[u8], low: u64, high: u64) -> Outcome {
    let mut candidates = u128::from(high) << BLOCK | u128::from(low);
    let len = needle.len();
    let positions = haystack.len() - needle.len() + 1;
    loop {
        let at = take_first::<M>(&mut candidates);
        let pos = M::offset(positions, at, 1);
        if len <= 3 || equal::<V, M>(v, needle, window(haystack, at, needle.len())) {
            return Outcome(pos);
        } else if candidates == 0 {
            return Outcome::ABSENT;
        } else if len > BLOCK {
            return Outcome::undecided(pos + 1);
        }
    }
}

/// Removes the lane that comes first in the search's order from a mask that is not empty.
#[cfg_attr(optimised, inline(always))]
fn take_first<M: Mode>(mask: &mut u128) -> usize {
    let lane = if M::REVERSE { mask.leading_zeros() ^ 127 } else { mask.trailing_zeros() };
    *mask = if M::REVERSE { *mask ^ 1 << (lane % 128) } else { *mask & mask.wrapping_sub(1) };
    lane as usize
}

/// In a long haystack, which is mostly what is left after a match, looks for a first candidate nearby. That takes a
/// third of the instructions that words need to be set up and consulted.
struct Near<M>(PhantomData<M>);

impl<V: Simd, M: Mode> Kernel<V, Guess, Outcome> for Near<M> {
    #[cfg_attr(optimised, inline(always))]
    fn run(v: V, needle: &[u8], haystack: &[u8], guess: Guess, from: usize) -> Outcome {
        // Through a pointer, the words' set-up is not inlined into this function.
        let by_words = black_box(v.pointer::<ByWords<M, 2>, _, _>());
        if haystack.len() < NEAR_FROM || needle.len() > BLOCK {
            return by_words(needle, haystack, guess, from);
        }
        let Some(probes) = Probes::<V, 3>::new::<M>(v, guess.probes(), needle, haystack) else {
            return Outcome::undecided(from);
        };
        let mut block = 0;
        while block < NEAR_LEN {
            let candidates = probes.test::<M>(v, block, BLOCK / V::LANES).block(v, 0);
            if candidates != 0 {
                let pos = block + candidates.trailing_zeros() as usize;
                if equal::<V, M>(v, needle, window(haystack, pos, needle.len())) {
                    return Outcome(pos);
                }
                break;
            }
            block += BLOCK;
        }
        by_words(needle, haystack, guess, block)
    }
}

/// The search that filters by `K` probes.
struct ByProbes<M, const K: usize>(PhantomData<M>);

impl<V: Simd, M: Mode, const K: usize> Kernel<V, Guess, Outcome> for ByProbes<M, K> {
    #[cfg_attr(optimised, inline(always))]
    fn run(v: V, needle: &[u8], haystack: &[u8], guess: Guess, from: usize) -> Outcome {
        // Where words take the longer needles, probes get only needles that they cover whole.
        let last = needle.len().wrapping_sub(1);
        let exact = const { has_words::<V>() } || needle.len() <= K;
        let mut offsets = [0; K];
        for index in 0..K {
            offsets[index] = match K {
                4 => [0, last, needle.len() / 2, needle.len() / 4][index],
                _ if exact => index,
                _ => guess.probes()[index],
            };
        }
        let Some(probes) = Probes::<V, K>::new::<M>(v, offsets, needle, haystack) else {
            return Outcome::undecided(from);
        };
        // Single bytes are so often near that a narrow backend does better with one block to a group.
        let width = if K == 1 && V::LANES < 32 { BLOCK } else { group_len::<V>() };
        scan::<V, M>(v, FixedFilter { filter: probes, width, exact }, needle, haystack, guess, from)
    }
}

/// The search that filters by words of `N` bytes.
struct ByWords<M, const N: usize>(PhantomData<M>);

impl<V: Simd, M: Mode, const N: usize> Kernel<V, Guess, Outcome> for ByWords<M, N> {
    #[cfg_attr(optimised, inline(always))]
    fn run(v: V, needle: &[u8], haystack: &[u8], guess: Guess, from: usize) -> Outcome {
        let offsets = if N == 2 { guess.words() } else { wide_offsets(needle.len()) };
        let (Some(words), WORDS_FROM..) =
            (Words::<V, N>::new::<M>(v, offsets, needle, haystack), needle.len())
        else {
            return Outcome::undecided(from);
        };
        let fixed = FixedFilter { filter: words, width: group_len::<V>(), exact: false };
        scan::<V, M>(v, fixed, needle, haystack, guess, from)
    }
}

/// A filter, and how [`scan`] is to run it.
struct FixedFilter<F> {
    filter: F,
    /// The positions in a group.
    width: usize,
    /// Whether the filter passes only matches. Such a search is never resumed.
    exact: bool,
}

/// Finds the first match, in at least a group of positions.
#[cfg_attr(optimised, inline(always))]
fn scan<V: Simd, M: Mode>(
    v: V,
    fixed: FixedFilter<impl VectorFilter<V>>,
    needle: &[u8],
    haystack: &[u8],
    guess: Guess,
    mut pos: usize,
) -> Outcome {
    let FixedFilter { filter, width, exact } = fixed;
    let positions = filter.first_column().len();
    if positions < width {
        return Outcome::undecided(pos);
    }
    // Narrower loads cross too few cache lines to be worth aligning.
    let misalignment = |pos| if V::LANES < 32 { 0 } else { filter.misalignment::<M>(pos) % V::LANES };
    let mut overlap = misalignment(pos);
    if exact {
        // Matches of so few bytes are often near, and one vector finds them soonest.
        let first = v.spread_bits(filter.test::<M>(v, M::offset(positions, 0, V::LANES), 1).vectors[0]);
        if first != 0 {
            return Outcome(M::first(first, V::LANES * V::SPREAD) / V::SPREAD);
        }
        pos = V::LANES - misalignment(0);
        overlap = 0;
    }
    let end = positions.min(quick_reach(needle.len()));
    let mut failure_cost = 0;
    loop {
        let group = match filter.next_group::<M, false>(v, width, pos..end, overlap) {
            NextGroup::Found(group) => group,
            NextGroup::NoneBefore(reached) if reached < positions => return Outcome::undecided(reached),
            NextGroup::NoneBefore(_) => return Outcome::ABSENT,
        };
        let start = M::offset(positions, group, width);
        let verdicts = filter.test::<M>(v, start, width / V::LANES);
        let high = if width > BLOCK { verdicts.block(v, 1) } else { 0 };
        let mut candidates = u128::from(high) << BLOCK | u128::from(verdicts.block(v, 0));
        loop {
            let at = start + take_first::<M>(&mut candidates);
            pos = M::offset(positions, at, 1);
            if exact || equal::<V, M>(v, needle, window(haystack, at, needle.len())) {
                return Outcome(pos);
            }
            let (gap, allowed) =
                if guess.strong { (STRONG_GAP, STRONG_FAILURES) } else { (WEAK_GAP, WEAK_FAILURES) };
            failure_cost += gap + needle.len();
            if failure_cost > pos + allowed * (gap + BLOCK) {
                return strengthen::<V, M>(v, needle, haystack, guess, pos + 1);
            }
            if candidates == 0 {
                break;
            }
        }
        if group + width == positions {
            return Outcome::ABSENT;
        }
        pos = group + width - misalignment(group);
        overlap = 0;
    }
}

/// Goes on from `pos` with the strongest filter, unless that is the one that has failed.
#[inline(never)]
fn strengthen<V: Simd, M: Mode>(
    v: V,
    needle: &[u8],
    haystack: &[u8],
    mut guess: Guess,
    pos: usize,
) -> Outcome {
    if guess.strong {
        return Outcome::undecided(pos);
    }
    guess.strong = true;
    long::<V, M>(v, needle.len(), guess)(needle, haystack, guess, pos)
}
