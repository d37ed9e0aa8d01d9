//! A backend that counts its word operations, for the complexity tests.

use core::array::from_fn;

use super::kernel::{Kernel, Lanes};
use super::mode::Mode;
use super::{BLOCK, Scalar, Wssm};
use crate::steps;

/// A machine with `ALPHA`-byte words, on which a load and a WSSM of one word each take a step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counting<const ALPHA: usize>;

fn mask<const N: usize>(holds: impl Fn(usize) -> bool) -> u64 {
    (0..N).map(|lane| u64::from(holds(lane)) << lane).sum()
}

impl<const N: usize> Lanes for Counting<N> {
    const LANES: usize = N;
    const GROUP: usize = if N == 64 { 4 } else { 8 };
    const MASKED_LOADS: bool = true;
    type Vector = [u8; N];

    fn splat(self, byte: u8) -> [u8; N] {
        [byte; N]
    }

    fn load(self, bytes: &[u8]) -> [u8; N] {
        steps::add(1);
        bytes[..N].try_into().unwrap()
    }

    fn load_padded(self, bytes: &[u8]) -> [u8; N] {
        steps::add(1);
        from_fn(|lane| bytes.get(lane).copied().unwrap_or(0))
    }

    fn or(self, a: [u8; N], b: [u8; N]) -> [u8; N] {
        from_fn(|lane| a[lane] | b[lane])
    }

    fn and(self, a: [u8; N], b: [u8; N]) -> [u8; N] {
        from_fn(|lane| a[lane] & b[lane])
    }

    fn fold(self, bytes: [u8; N]) -> [u8; N] {
        bytes.map(|byte| byte.to_ascii_lowercase())
    }

    fn greater(self, a: [u8; N], b: [u8; N]) -> u64 {
        mask::<N>(|lane| a[lane] > b[lane])
    }

    fn equal(self, a: [u8; N], b: [u8; N]) -> [u8; N] {
        from_fn(|lane| a[lane] ^ b[lane])
    }

    fn both(self, a: [u8; N], b: [u8; N]) -> [u8; N] {
        self.or(a, b)
    }

    fn any(self, verdicts: &[[u8; N]]) -> bool {
        verdicts.iter().any(|verdict| verdict.contains(&0))
    }

    fn bits(self, verdict: [u8; N]) -> u64 {
        mask::<N>(|lane| verdict[lane] == 0)
    }
}

impl<const N: usize> Kernel for Counting<N> {
    type Prepared = ();

    fn prepare<M: Mode>(self, pattern: &[u8], _: usize) {
        assert!(pattern.len() <= N, "WSSM was given more than a word");
    }

    fn starts<M: Mode>(self, (): &(), pattern: &[u8], text: &[u8], at: usize, live: u64) -> u64 {
        steps::add(BLOCK / N);
        Scalar.starts::<M>(&(), pattern, text, at, live)
    }
}

impl<const N: usize> Wssm for Counting<N> {
    const ALPHA: usize = N;
}
