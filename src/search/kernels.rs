//! The one place where a backend and a mode, chosen at run time, become types.
//!
//! Only these functions are compiled for each pair. A finder reaches them through a table, and the linker
//! keeps only the tables that a program names: one that never asks for case folding carries no code for it.

use core::marker::PhantomData;
use core::ops::Range;

use super::guess::Guess;
use super::quick::{self, Outcome, Quick};
use super::skipping::{Skip, Skipping};
use super::verifier::{Pass, Verifier, verify};
use crate::compare::{Backward, Forward, Mode, Reading};
use crate::filter::{Queue, Stretch, Tests, has_words};
use crate::simd::{Engine, Scalar, dispatch, vectorized};
use crate::twoway::Factorisation;
use crate::wssm::Wssm;

/// What the rest of the search knows of a backend and a mode.
pub(super) struct Traits {
    pub(super) lanes: usize,
    pub(super) words: bool,
    pub(super) reverse: bool,
    pub(super) fold: bool,
    pub(super) skip: Skip,
}

pub(super) trait Kernels {
    fn traits(&self) -> &'static Traits;
    fn quick(&self, needle_len: usize, guess: Guess) -> Quick;
    fn factorise(&self, needle: &[u8]) -> Factorisation;
    fn scan(&self, tests: &Tests, stretch: &mut Stretch) -> bool;
    fn verify(&self, state: &mut Verifier, pass: &mut Pass, queue: &mut Queue, blocks: Range<usize>)
    -> usize;
}

impl<W: Wssm, M: Mode> Kernels for (W, PhantomData<M>) {
    fn traits(&self) -> &'static Traits {
        &const {
            Traits {
                lanes: W::LANES,
                words: has_words::<W>(),
                reverse: M::REVERSE,
                fold: M::FOLD,
                skip: Skipping::skip::<M>,
            }
        }
    }

    fn quick(&self, needle_len: usize, guess: Guess) -> Quick {
        Quick::new::<W, M>(self.0, needle_len, guess)
    }

    fn factorise(&self, needle: &[u8]) -> Factorisation {
        Factorisation::new::<W, M>(self.0, needle)
    }

    fn scan(&self, tests: &Tests, stretch: &mut Stretch) -> bool {
        tests.scan::<W, M>(self.0, stretch)
    }

    fn verify(
        &self,
        state: &mut Verifier,
        pass: &mut Pass,
        queue: &mut Queue,
        blocks: Range<usize>,
    ) -> usize {
        vectorized!(verify::<W, M>; self.0, state, pass, queue, blocks)
    }
}

/// Finds the table for a backend, a direction and whether case is folded.
pub(super) type Select = fn(Engine, bool, bool) -> &'static dyn Kernels;

/// For exact bytes, on any backend that can be the best. It is compiled here, and not in each calling crate.
#[inline(never)]
pub(super) fn best(engine: Engine, reverse: bool, _: bool) -> &'static dyn Kernels {
    dispatch!(best engine, w => directed::<_, false>(w, reverse))
}

/// The same with case folding. This and the next are inline, so only a program that asks for them compiles them.
#[inline]
pub(super) fn best_folded(engine: Engine, reverse: bool, _: bool) -> &'static dyn Kernels {
    dispatch!(best engine, w => directed::<_, true>(w, reverse))
}

#[inline]
pub(super) fn any(engine: Engine, reverse: bool, fold: bool) -> &'static dyn Kernels {
    match engine {
        Engine::Scalar if fold => directed::<_, true>(Scalar, reverse),
        Engine::Scalar => directed::<_, false>(Scalar, reverse),
        _ => (if fold { best_folded } else { best })(engine, reverse, fold),
    }
}

#[inline]
fn directed<W: Wssm, const FOLD: bool>(w: W, reverse: bool) -> &'static dyn Kernels {
    if reverse { w.tagged::<Reading<true, FOLD>>() } else { w.tagged::<Reading<false, FOLD>>() }
}

/// The quick searches for a needle that has no plan: they choose their backend and filter when called.
pub(super) static UNPLANNED: [Quick; 2] = [
    Quick { short: unplanned::<Forward, true>, long: unplanned::<Forward, false> },
    Quick { short: unplanned::<Backward, true>, long: unplanned::<Backward, false> },
];

fn unplanned<M: Mode, const SHORT: bool>(needle: &[u8], haystack: &[u8], guess: Guess, _: usize) -> Outcome {
    #[cold]
    #[inline(never)]
    fn detect_first(needle: &[u8], haystack: &[u8], guess: Guess, reverse: bool) -> Outcome {
        best(Engine::best(), reverse, false).quick(needle.len(), guess).run(needle, haystack, guess)
    }
    let Some(engine) = Engine::known_best() else { return detect_first(needle, haystack, guess, M::REVERSE) };
    dispatch!(best engine, w => match SHORT {
        true => quick::short::<_, M>(w)(needle, haystack, guess, 0),
        false => quick::long::<_, M>(w, needle.len(), guess)(needle, haystack, guess, 0),
    })
}
