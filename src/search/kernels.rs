//! The one place where a backend and a mode, chosen at run time, become types.
//!
//! A finder holds a table of functions. The linker keeps only the tables that a program can reach, so one
//! that never asks for a backend or for case folding carries neither.

use core::marker::PhantomData;

use super::guess::Guess;
use super::matcher::Loops;
use super::quick::{self, Outcome, Quick};
use crate::compare::{Backward, Forward, Mode, Reading};
use crate::filter::{WIDE_WORDS_FROM, WORDS_FROM, has_words};
use crate::simd::{Engine, Scalar, dispatch};
use crate::twoway::Factorisation;
use crate::wssm::Wssm;

pub(super) trait Kernels: Loops {
    fn quick(&self, needle_len: usize, guess: Guess) -> Quick;
    fn longest_word(&self, needle_len: usize) -> u8;
    fn factorise(&self, needle: &[u8]) -> Factorisation;
}

impl<W: Wssm, M: Mode> Kernels for (W, PhantomData<M>) {
    fn quick(&self, needle_len: usize, guess: Guess) -> Quick {
        Quick::new::<W, M>(self.0, needle_len, guess)
    }

    fn longest_word(&self, needle_len: usize) -> u8 {
        let lengths =
            [WORDS_FROM, WIDE_WORDS_FROM].into_iter().filter(|&from| has_words::<W>() && needle_len >= from);
        2 * lengths.count() as u8
    }

    fn factorise(&self, needle: &[u8]) -> Factorisation {
        Factorisation::new::<W, M>(self.0, needle)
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
