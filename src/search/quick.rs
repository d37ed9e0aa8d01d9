//! The search with no state, which settles most calls: a fixed filter, and a comparison of each candidate.
//!
//! It stays linear because false candidates must be paid for by distance. When they are not, it takes a
//! stronger filter, and then gives up.

use core::hint::black_box;
use core::marker::PhantomData;

use super::guess::Guess;
use super::outcome::Outcome;
use super::tuning::{NEAR_FROM, NEAR_LEN, STRONG_FAILURES, STRONG_GAP, WEAK_FAILURES, WEAK_GAP, quick_reach};
use crate::bytes::{self, Needles};
use crate::compare::{Mode, equal};
use crate::filter::{
    Candidates, NextGroup, Probes, VectorFilter, WIDE_WORDS_FROM, WORDS_FROM, Words, group_len, has_words,
    wide_offsets,
};
use crate::simd::{BLOCK, Kernel, KernelFn, Simd, window};
use crate::word::{cold_path, or_cold};

/// Searches a haystack from a position on, given that there is no match before it.
pub(super) type Search = KernelFn<Guess, usize, Outcome>;

/// The search that suits a needle's length, for at least a group of positions.
#[inline(never)]
pub(super) fn long<V: Simd, M: Mode>(v: V, len: usize, guess: Guess) -> Search {
    match len {
        0 => |_, _, _, _| Outcome::found(0),
        _ if const { V::PREFERRED && has_words::<V>() } && len >= WIDE_WORDS_FROM && guess.strong => {
            v.pointer::<ByWords<M, 4>, _, _, _>()
        }
        WORDS_FROM..=BLOCK
            if const { V::LANES >= 32 && V::PREFERRED && !M::REVERSE }
                && guess.is_ranked
                && !guess.strong =>
        {
            v.pointer::<Near<M>, _, _, _>()
        }
        _ if const { has_words::<V>() } && len >= WORDS_FROM => v.pointer::<ByWords<M, 2>, _, _, _>(),
        1 if V::PREFERRED => v.pointer::<OneByte<M>, _, _, _>(),
        _ if V::PREFERRED && (len == 2 || (len > 4 && !guess.strong)) => {
            v.pointer::<ByProbes<M, 2>, _, _, _>()
        }
        _ => v.pointer::<ByProbes<M, 4>, _, _, _>(),
    }
}

/// In a long haystack, which is mostly what is left after a match, looks for a first candidate nearby. That takes a
/// third of the instructions that words need to be set up and consulted.
struct Near<M>(PhantomData<M>);

impl<V: Simd, M: Mode> Kernel<V, Guess, usize, Outcome> for Near<M> {
    #[cfg_attr(optimised, inline(always))]
    fn run(v: V, needle: &[u8], haystack: &[u8], guess: Guess, from: usize) -> Outcome {
        // Through a pointer, the words' set-up is not inlined into this function.
        let by_words = black_box(v.pointer::<ByWords<M, 2>, _, _, _>());
        if haystack.len() < NEAR_FROM || needle.len() > BLOCK {
            return by_words(needle, haystack, guess, from);
        }
        let Some(probes) = Probes::<V, 3>::new::<M>(v, guess.short_probes(), needle, haystack) else {
            return Outcome::undecided(from);
        };
        let mut block = 0;
        while block < NEAR_LEN {
            let candidates = probes.test::<M>(v, block, BLOCK / V::LANES).block(v, 0);
            if candidates != 0 {
                let pos = block + candidates.trailing_zeros() as usize;
                if equal::<V, M>(v, needle, window(haystack, pos, needle.len())) {
                    return Outcome::found(pos);
                }
                break;
            }
            block += BLOCK;
        }
        by_words(needle, haystack, guess, block)
    }
}

/// The search for a needle of one byte, which is never left undecided.
struct OneByte<M>(PhantomData<M>);

impl<V: Simd, M: Mode> Kernel<V, Guess, usize, Outcome> for OneByte<M> {
    #[cfg_attr(optimised, inline(always))]
    fn run(v: V, needle: &[u8], haystack: &[u8], _: Guess, _: usize) -> Outcome {
        let Some(&byte) = or_cold(needle.first()) else { return Outcome::ABSENT };
        let cases = Needles([byte.to_ascii_lowercase(), byte.to_ascii_uppercase()]);
        let offset = match M::FOLD {
            true => bytes::find::<V, M, _>(v, cases, haystack, 0),
            false => bytes::find::<V, M, _>(v, Needles([byte]), haystack, 0),
        };
        if offset < haystack.len() {
            Outcome::found(M::offset(haystack.len(), offset, 1))
        } else {
            Outcome::ABSENT
        }
    }
}

/// The search that filters by `K` probes.
struct ByProbes<M, const K: usize>(PhantomData<M>);

impl<V: Simd, M: Mode, const K: usize> Kernel<V, Guess, usize, Outcome> for ByProbes<M, K> {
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
                _ => guess.rarest_probes()[index],
            };
        }
        let Some(probes) = Probes::<V, K>::new::<M>(v, offsets, needle, haystack) else {
            return Outcome::undecided(from);
        };
        scan::<V, M>(v, FixedFilter { filter: probes, exact }, needle, haystack, guess, from)
    }
}

/// The search that filters by words of `N` bytes.
struct ByWords<M, const N: usize>(PhantomData<M>);

impl<V: Simd, M: Mode, const N: usize> Kernel<V, Guess, usize, Outcome> for ByWords<M, N> {
    #[cfg_attr(optimised, inline(always))]
    fn run(v: V, needle: &[u8], haystack: &[u8], guess: Guess, from: usize) -> Outcome {
        let offsets = if N == 2 { guess.words() } else { wide_offsets(needle.len()) };
        let Some(words) = Words::<V, N>::new::<M>(v, offsets, needle, haystack) else {
            return Outcome::undecided(from);
        };
        let fixed = FixedFilter { filter: words, exact: false };
        scan::<V, M>(v, fixed, needle, haystack, guess, from)
    }
}

/// A filter, and how [`scan`] is to run it.
struct FixedFilter<F> {
    filter: F,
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
    let FixedFilter { filter, exact } = fixed;
    let width = group_len::<V>();
    let positions = filter.first_column().len();
    if positions < width {
        cold_path();
        return Outcome::undecided(pos);
    }
    // Narrower loads cross too few cache lines to be worth aligning.
    let misalignment = |pos| if V::LANES < 32 { 0 } else { filter.misalignment::<M>(pos) % V::LANES };
    let mut overlap = misalignment(pos);
    if exact {
        // Matches of so few bytes are often near, and one vector finds them soonest.
        let first = v.spread_bits(filter.test::<M>(v, M::offset(positions, 0, V::LANES), 1).vectors[0]);
        if first != 0 {
            return Outcome::found(M::first(first, V::LANES * V::SPREAD) / V::SPREAD);
        }
        pos = V::LANES;
    }
    let end = positions.min(quick_reach(needle.len()));
    let mut failure_cost = 0;
    loop {
        let group = match filter.next_group::<M, false>(v, width, pos..end, overlap) {
            NextGroup::Found(group) => group,
            NextGroup::NoneBefore(reached) if reached < positions => return Outcome::undecided(reached),
            NextGroup::NoneBefore(_) => return Outcome::ABSENT,
        };
        let mut candidates = candidates_in::<V, M>(v, &filter, M::offset(positions, group, width), width);
        loop {
            pos = group + candidates.take_first::<M>();
            let at = M::offset(positions, pos, 1);
            if exact || equal::<V, M>(v, needle, window(haystack, at, needle.len())) {
                return Outcome::found(pos);
            }
            // Hidden from the compiler, the budget is worked out here, and not before every search.
            let guess = black_box(guess);
            let (gap, allowed) =
                if guess.strong { (STRONG_GAP, STRONG_FAILURES) } else { (WEAK_GAP, WEAK_FAILURES) };
            failure_cost += gap + needle.len();
            if failure_cost > pos + allowed * (gap + BLOCK) {
                return strengthen::<V, M>(v, needle, haystack, guess, pos + 1);
            }
            if candidates == Candidates::NONE {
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

/// The candidates in the group of `width` positions that lies at the offset `start`.
#[cfg_attr(optimised, inline(always))]
fn candidates_in<V: Simd, M: Mode>(
    v: V,
    filter: &impl VectorFilter<V>,
    start: usize,
    width: usize,
) -> Candidates {
    let verdicts = filter.test::<M>(v, start, width / V::LANES);
    let mut candidates = Candidates::NONE;
    for block in 0..width / BLOCK {
        let mask = verdicts.block(v, M::offset(width / BLOCK, block, 1));
        candidates = candidates.with::<M>(mask, BLOCK, block * BLOCK);
    }
    candidates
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
