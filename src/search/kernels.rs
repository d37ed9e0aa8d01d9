//! The one place where a backend and a mode, chosen at run time, become types.
//!
//! Only these functions are compiled for each pair. A finder reaches them through a table, and the linker
//! keeps only the tables that a program names: one that never asks for case folding carries no code for it.

use core::ops::Range;

use super::guess::Guess;
use super::outcome::Outcome;
use super::quick::{Search, long};
use super::short::{ShortSearch, short};
use super::skipping::{Skip, Skipping};
use super::verifier::{Pass, Verifier, verify};
use crate::compare::{Mode, Reading};
use crate::filter::{Queue, Stretch, Tests, WORDS_FROM, has_words};
use crate::simd::{BitParallel, Isa, KernelCell, Scalar, Simd, Tagged, dispatch, vectorized};
use crate::twoway::Factorisation;
use crate::wssm::Wssm;

/// What the rest of the search knows of a backend and a mode.
pub(super) struct Traits {
    pub(super) lanes: usize,
    pub(super) alpha: usize,
    pub(super) words: bool,
    pub(super) reverse: bool,
    pub(super) fold: bool,
    pub(super) skip: Skip,
}

/// The quick searches for one needle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quick {
    /// Every call begins here. It hands a long haystack on by a branch, which is predicted better than a choice
    /// between pointers.
    pub(super) short: ShortSearch,
    pub(super) long: Search,
}

impl Quick {
    /// Without a prefilter, everything is left to the matcher.
    pub(super) const UNDECIDED: Quick =
        Quick { short: |_, _, _, _| Outcome::undecided(0), long: |_, _, _, _| Outcome::undecided(0) };

    pub(super) fn new<V: Simd, M: Mode>(v: V, needle_len: usize, guess: Guess) -> Quick {
        // Unoptimised, vectors gain nothing on so few bytes, and one copy compiles sooner.
        let short = if cfg!(optimised) {
            short::<V, M>(v, needle_len)
        } else {
            short::<_, M>(BitParallel, needle_len)
        };
        Quick { short, long: long::<V, M>(v, needle_len, guess) }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn run(&self, needle: &[u8], haystack: &[u8], guess: Guess) -> Outcome {
        (self.short)(needle, haystack, guess, self.long)
    }
}

pub(super) trait Kernels {
    fn traits(&self) -> &'static Traits;
    fn quick(&self, needle_len: usize, guess: Guess) -> Quick;
    fn factorise(&self, needle: &[u8]) -> Factorisation;
    fn scan(&self, tests: &Tests, stretch: &mut Stretch) -> bool;
    fn verify(
        &self,
        verifier: &mut Verifier,
        pass: &mut Pass,
        queue: &mut Queue,
        blocks: Range<usize>,
    ) -> usize;
}

impl<W: Wssm, M: Mode> Kernels for Tagged<W, M> {
    fn traits(&self) -> &'static Traits {
        &const {
            Traits {
                lanes: W::LANES,
                alpha: W::ALPHA,
                words: has_words::<W>(),
                reverse: M::REVERSE,
                fold: M::FOLD,
                skip: Skipping::skip::<M>,
            }
        }
    }

    fn quick(&self, needle_len: usize, guess: Guess) -> Quick {
        Quick::new::<W, M>(self.backend, needle_len, guess)
    }

    fn factorise(&self, needle: &[u8]) -> Factorisation {
        Factorisation::new::<W, M>(self.backend, needle)
    }

    fn scan(&self, tests: &Tests, stretch: &mut Stretch) -> bool {
        tests.scan::<W, M>(self.backend, stretch)
    }

    fn verify(
        &self,
        verifier: &mut Verifier,
        pass: &mut Pass,
        queue: &mut Queue,
        blocks: Range<usize>,
    ) -> usize {
        vectorized!(verify::<W, M>; self.backend, verifier, pass, queue, blocks)
    }
}

/// Finds the table for a backend, a direction and whether case is folded.
pub(super) type Select = fn(Isa, bool, bool) -> &'static dyn Kernels;

/// The table for exact bytes, on any backend that can be the best. It is compiled here, and not in each
/// calling crate.
#[inline(never)]
pub(super) fn best(isa: Isa, reverse: bool, _: bool) -> &'static dyn Kernels {
    dispatch!(isa, w => directed::<_, false>(w, reverse))
}

/// [`best`] with case folding. It is inline, so only a program that asks for it compiles it.
#[inline]
pub(super) fn best_folded(isa: Isa, reverse: bool, _: bool) -> &'static dyn Kernels {
    dispatch!(isa, w => directed::<_, true>(w, reverse))
}

/// The table for any backend and mode. It is inline, so only a program that asks for it compiles it.
#[inline]
pub(super) fn any(isa: Isa, reverse: bool, fold: bool) -> &'static dyn Kernels {
    match isa {
        Isa::Scalar if fold => directed::<_, true>(Scalar, reverse),
        Isa::Scalar => directed::<_, false>(Scalar, reverse),
        _ => (if fold { best_folded } else { best })(isa, reverse, fold),
    }
}

/// [`best`] and [`best_folded`] for the engines above the core, which never search in reverse.
#[cfg(feature = "dictionary")]
#[inline(never)]
pub(super) fn best_forward(isa: Isa, _: bool, fold: bool) -> &'static dyn Kernels {
    dispatch!(isa, w => forward(w, fold))
}

/// [`best_forward`] for any backend. It is inline, so only a program that asks for it compiles it.
#[cfg(feature = "dictionary")]
#[inline]
pub(super) fn any_forward(isa: Isa, reverse: bool, fold: bool) -> &'static dyn Kernels {
    if let Isa::Scalar = isa { forward(Scalar, fold) } else { best_forward(isa, reverse, fold) }
}

#[cfg(feature = "dictionary")]
#[inline]
fn forward<W: Wssm>(w: W, fold: bool) -> &'static dyn Kernels {
    if fold { w.tagged::<Reading<false, true>>() } else { w.tagged::<Reading<false, false>>() }
}

#[inline]
fn directed<W: Wssm, const FOLD: bool>(w: W, reverse: bool) -> &'static dyn Kernels {
    if reverse { w.tagged::<Reading<true, FOLD>>() } else { w.tagged::<Reading<false, FOLD>>() }
}

/// A [`Quick`] that any thread may replace. Its parts are right in any mix, so they need not change at once.
struct QuickCell {
    short: KernelCell<Guess, Search, Outcome>,
    long: KernelCell<Guess, usize, Outcome>,
}

impl QuickCell {
    const fn unknown<const REVERSE: bool>() -> QuickCell {
        QuickCell {
            short: KernelCell::new(first_call::<REVERSE>),
            long: KernelCell::new(Quick::UNDECIDED.long),
        }
    }
}

/// The best backend's quick searches for needles that have no plan, by direction and by the needle's length. The first
/// call finds them.
static UNPLANNED: [[QuickCell; CLASSES]; 2] =
    [[const { QuickCell::unknown::<false>() }; CLASSES], [const { QuickCell::unknown::<true>() }; CLASSES]];

/// All needles from `WORDS_FROM` bytes on start with the same searches.
const CLASSES: usize = WORDS_FROM + 1;

#[inline(always)]
pub(super) fn unplanned(needle_len: usize, reverse: bool) -> Quick {
    let cell = &UNPLANNED[usize::from(reverse)][needle_len.min(WORDS_FROM)];
    Quick { short: cell.short.get(), long: cell.long.get() }
}

/// Runs the quick search for a needle that has no plan.
#[inline(always)]
pub(crate) fn run_unplanned(needle: &[u8], haystack: &[u8], reverse: bool) -> Outcome {
    if haystack.len() < needle.len() {
        return Outcome::ABSENT;
    }
    unplanned(needle.len(), reverse).run(needle, haystack, Guess::spread(needle))
}

fn first_call<const REVERSE: bool>(needle: &[u8], haystack: &[u8], guess: Guess, _: Search) -> Outcome {
    let kernels = best(Isa::best(), REVERSE, false);
    for (len, cell) in UNPLANNED[usize::from(REVERSE)].iter().enumerate() {
        let Quick { short, long } = kernels.quick(len, guess);
        cell.long.set(long);
        cell.short.set(short);
    }
    kernels.quick(needle.len(), guess).run(needle, haystack, guess)
}
