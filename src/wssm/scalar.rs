//! Matches a short pattern a byte at a time: the reference for the other backends.

use super::instruction::{Starts, Window, Wssm};
use crate::compare::Mode;
use crate::simd::Scalar;

impl Starts for Scalar {
    type Prepared = ();

    fn prepare<M: Mode>(self, _: &[u8], _: usize) {}

    fn starts_in<M: Mode>(self, (): &(), pattern: &[u8], text: &Window, live: u64) -> u64 {
        let occurs =
            |start: usize| pattern.iter().zip(&text[start..]).all(|(&a, &b)| M::fold(a) == M::fold(b));
        (0..64).filter(|lane| live >> lane & 1 == 1 && occurs(*lane)).map(|lane| 1 << lane).sum()
    }
}

impl Wssm for Scalar {
    const ALPHA: usize = 8;
}

/// The paper's machine, on which WSSM takes one operation for each word.
#[cfg(test)]
mod counted {
    use super::*;
    use crate::simd::{BLOCK, Counting};

    impl<const N: usize, const LOADS: bool> Starts for Counting<N, LOADS> {
        type Prepared = ();

        fn prepare<M: Mode>(self, pattern: &[u8], _: usize) {
            assert!(pattern.len() <= N, "WSSM was given more than a word");
        }

        fn starts_in<M: Mode>(self, (): &(), pattern: &[u8], text: &Window, live: u64) -> u64 {
            crate::word::operations::count(if LOADS { BLOCK / N } else { 0 });
            Scalar.starts_in::<M>(&(), pattern, text, live)
        }
    }

    impl<const N: usize, const LOADS: bool> Wssm for Counting<N, LOADS> {
        const ALPHA: usize = if LOADS { N } else { 16 };
    }
}
