//! The reference backend: a byte at a time.

use core::array::from_fn;

use super::Wssm;
use super::kernel::{Kernel, Lanes};
use super::mode::Mode;
use crate::word::bytes::array;

/// WSSM a byte at a time. It runs everywhere and is plainly right.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scalar;

impl Lanes for Scalar {
    const LANES: usize = 8;
    const GROUP: usize = 8;
    type Vector = [u8; 8];

    #[inline]
    fn splat(self, byte: u8) -> [u8; 8] {
        [byte; 8]
    }

    #[inline]
    fn load(self, bytes: &[u8]) -> [u8; 8] {
        array(bytes)
    }

    fn load_padded(self, bytes: &[u8]) -> [u8; 8] {
        from_fn(|lane| bytes.get(lane).copied().unwrap_or(0))
    }

    #[inline]
    fn or(self, a: [u8; 8], b: [u8; 8]) -> [u8; 8] {
        from_fn(|lane| a[lane] | b[lane])
    }

    #[inline]
    fn and(self, a: [u8; 8], b: [u8; 8]) -> [u8; 8] {
        from_fn(|lane| a[lane] & b[lane])
    }

    fn fold(self, bytes: [u8; 8]) -> [u8; 8] {
        bytes.map(|byte| byte.to_ascii_lowercase())
    }

    fn greater(self, a: [u8; 8], b: [u8; 8]) -> u64 {
        self.bits(from_fn(|lane| (a[lane] > b[lane]).into()))
    }

    #[inline]
    fn equal(self, a: [u8; 8], b: [u8; 8]) -> [u8; 8] {
        from_fn(|lane| (a[lane] == b[lane]).into())
    }

    #[inline]
    fn both(self, a: [u8; 8], b: [u8; 8]) -> [u8; 8] {
        self.and(a, b)
    }

    #[inline]
    fn any(self, verdicts: &[[u8; 8]]) -> bool {
        verdicts.iter().any(|&verdict| verdict != [0; 8])
    }

    #[inline(never)]
    fn bits(self, verdict: [u8; 8]) -> u64 {
        (0..8).map(|lane| u64::from(verdict[lane]) << lane).sum()
    }
}

impl Kernel for Scalar {
    type Prepared = ();

    fn prepare<M: Mode>(self, _: &[u8], _: usize) {}

    fn starts<M: Mode>(self, (): &(), pattern: &[u8], text: &[u8], at: usize, live: u64) -> u64 {
        let occurs =
            |start: usize| pattern.iter().zip(&text[start..]).all(|(&a, &b)| M::fold(a) == M::fold(b));
        (0..64).filter(|lane| live >> lane & 1 == 1 && occurs(at + lane)).map(|lane| 1 << lane).sum()
    }
}

impl Wssm for Scalar {
    const ALPHA: usize = 8;
}
