//! The quick search in up to 256 positions, where branches take more time than vectors do.

use core::hint::select_unpredictable;
use core::marker::PhantomData;

use super::guess::Guess;
use super::outcome::Outcome;
use super::quick::{Search, long};
use super::tuning::round_vectors;
use crate::compare::{Mode, equal};
use crate::filter::{Candidates, ShortProbes};
use crate::simd::{BLOCK, Kernel, KernelFn, Simd, vectorized, window};
use crate::word::or_cold;

/// Searches a haystack if it is short, and otherwise calls the search that it is given. The needle must fit.
pub(super) type ShortSearch = KernelFn<Guess, Search, Outcome>;

/// The search that suits a needle's length.
pub(super) fn short<V: Simd, M: Mode>(v: V, needle_len: usize) -> ShortSearch {
    match needle_len {
        0 => |_, _, _, _| Outcome::found(0),
        1 if V::PREFERRED => v.pointer::<Exact<M, 1>, _, _, _>(),
        2 if V::PREFERRED => v.pointer::<Exact<M, 2>, _, _, _>(),
        3 if V::PREFERRED => v.pointer::<Exact<M, 3>, _, _, _>(),
        _ => v.pointer::<Filtered<M>, _, _, _>(),
    }
}

/// The most positions in a short haystack.
const fn most_positions<V: Simd>() -> usize {
    if V::LANES >= 32 { 2 * Candidates::POSITIONS } else { Candidates::POSITIONS }
}

/// The search for a needle of `K` bytes. Its probes pass only matches, so no branch depends on whether there is one.
struct Exact<M, const K: usize>(PhantomData<M>);

impl<V: Simd, M: Mode, const K: usize> Kernel<V, Guess, Search, Outcome> for Exact<M, K> {
    #[cfg_attr(optimised, inline(always))]
    fn run(v: V, needle: &[u8], haystack: &[u8], guess: Guess, long: Search) -> Outcome {
        if haystack.len() >= most_positions::<V>() + K {
            return long(needle, haystack, guess, 0);
        }
        let offsets = core::array::from_fn(|offset| offset);
        let Some(needle) = or_cold(needle.get(..K)) else { return Outcome::ABSENT };
        let Some(probes) = ShortProbes::<V, K>::new::<M>(v, offsets, needle, haystack) else {
            return Outcome::ABSENT;
        };
        if probes.positions < V::LANES {
            let mask = probes.test_few::<M>(v);
            let pos = M::first(mask, probes.positions * V::SPREAD) / V::SPREAD;
            return select_unpredictable(mask == 0, Outcome::ABSENT, Outcome::found(pos));
        }
        let mut from = 0;
        loop {
            let round = probes.test_round::<M>(v, from, round_vectors(V::LANES));
            from += round_vectors(V::LANES) * V::LANES;
            let is_last = from >= probes.positions;
            // With wide vectors, working out the answer costs less than a mispredicted test for one.
            if (V::LANES >= 32 && is_last) || round.any(v) {
                return Outcome::found_or_absent(round.first::<M>(v));
            } else if is_last {
                return Outcome::ABSENT;
            }
        }
    }
}

/// The search for a longer needle, which compares it with the candidates of three probes.
///
/// It jumps to another function for that, so that a call without candidates saves no registers.
struct Filtered<M>(PhantomData<M>);

impl<V: Simd, M: Mode> Kernel<V, Guess, Search, Outcome> for Filtered<M> {
    #[cfg_attr(optimised, inline(always))]
    fn run(v: V, needle: &[u8], haystack: &[u8], guess: Guess, long: Search) -> Outcome {
        let last = haystack.len().wrapping_sub(needle.len());
        // In a small alphabet, three probes pass too much, so the long search takes all that it can.
        if last >= Candidates::POSITIONS && (last >= most_positions::<V>() || guess.strong) {
            return long(needle, haystack, guess, 0);
        }
        let Some(probes) = ShortProbes::<V, 3>::new::<M>(v, guess.short_probes(), needle, haystack) else {
            return Outcome::ABSENT;
        };
        let positions = probes.positions;
        let vectors = round_vectors(V::LANES);
        let mut candidates = Candidates::NONE;
        if positions < V::LANES {
            match probes.test_few::<M>(v) {
                0 => return Outcome::ABSENT,
                mask => candidates = candidates.with::<M>(v.compact(mask), positions, 0),
            }
        } else if V::LANES < 32 {
            let mut from = 0;
            while from < positions {
                let round = probes.test_round::<M>(v, from, vectors);
                if round.any(v) {
                    candidates = round.add_to::<M>(v, candidates, 0);
                }
                from += vectors * V::LANES;
            }
            if candidates == Candidates::NONE {
                return Outcome::ABSENT;
            }
        } else {
            let round = probes.test_round::<M>(v, 0, vectors);
            if round.any(v) {
                candidates = round.add_to::<M>(v, candidates, 0);
            } else if positions <= vectors * V::LANES {
                return Outcome::ABSENT;
            }
            if candidates == Candidates::NONE {
                return search_end::<V, M>(v, &probes, needle, haystack);
            }
        }
        verify::<V, M>(v, needle, haystack, candidates.0 as u64, (candidates.0 >> BLOCK) as u64)
    }
}

/// Searches the last 128 positions, given that those before them have no candidate.
#[cfg_attr(optimised, inline(always))]
fn search_end<V: Simd, M: Mode>(v: V, probes: &ShortProbes<V, 3>, needle: &[u8], haystack: &[u8]) -> Outcome {
    #[inline(never)]
    fn verify_end<V: Simd, M: Mode>(v: V, needle: &[u8], haystack: &[u8], low: u64, high: u64) -> Outcome {
        let from = haystack.len() + 1 - needle.len() - Candidates::POSITIONS;
        verify::<V, M>(v, needle, M::after(haystack, from), low, high).moved_by(from)
    }
    let Some(from) = probes.positions.checked_sub(Candidates::POSITIONS) else { return Outcome::ABSENT };
    let round = probes.test_round::<M>(v, from, Candidates::POSITIONS / V::LANES);
    if !round.any(v) {
        return Outcome::ABSENT;
    }
    let Candidates(bits) = round.add_to::<M>(v, Candidates::NONE, from);
    verify_end::<V, M>(v, needle, haystack, bits as u64, (bits >> BLOCK) as u64)
}

/// Compares the needle with the [`Candidates`] among the first 128 positions, and then searches the others.
///
/// There is at least one. They come as two halves, since a call would pass the whole on the stack.
#[cfg_attr(optimised, inline(always))]
fn verify<V: Simd, M: Mode>(v: V, needle: &[u8], haystack: &[u8], low: u64, high: u64) -> Outcome {
    vectorized!(compare_each::<V, M>; v, needle, haystack, low, high)
}

#[cfg_attr(optimised, inline(always))]
fn compare_each<V: Simd, M: Mode>(v: V, needle: &[u8], haystack: &[u8], low: u64, high: u64) -> Outcome {
    let mut candidates = Candidates(u128::from(high) << BLOCK | u128::from(low));
    let last = haystack.len() - needle.len();
    loop {
        let pos = candidates.take_first::<M>();
        let at = if M::REVERSE { last - pos } else { pos };
        if equal::<V, M>(v, needle, window(haystack, at, needle.len())) {
            return Outcome::found(pos);
        } else if candidates == Candidates::NONE {
            let is_all = V::LANES < 32 || last < Candidates::POSITIONS;
            return if is_all { Outcome::ABSENT } else { search_rest::<V, M>(v, needle, haystack) };
        } else if needle.len() > BLOCK {
            return Outcome::undecided(pos + 1);
        }
    }
}

/// Searches on after 128 positions whose candidates were all false.
#[inline(never)]
fn search_rest<V: Simd, M: Mode>(v: V, needle: &[u8], haystack: &[u8]) -> Outcome {
    let guess = Guess::spread(needle);
    long::<V, M>(v, needle.len(), guess)(needle, haystack, guess, Candidates::POSITIONS)
}
