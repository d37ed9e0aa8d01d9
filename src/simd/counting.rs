//! A backend in plain loops. It is the reference for the others, and stands in for those that a CPU lacks.

use core::array::from_fn;
use core::marker::PhantomData;

use super::vector::{Kernel, KernelFn, Simd, Tagged};
use crate::word::{bytes, operations};

/// A machine with `N`-byte words and masked loads, as AVX-512 is for 64.
///
/// With `LOADS`, it counts loads as operations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counting<const N: usize, const LOADS: bool = true>;

/// The word of `W` bytes that holds `lane`.
fn word<const W: usize>(vector: &[u8], lane: usize) -> u64 {
    bytes::load_padded(&vector[lane / W * W..][..W])
}

#[rustfmt::skip]
impl<const N: usize, const LOADS: bool> Simd for Counting<N, LOADS> {
    const LANES: usize = N;
    const MASKED_LOADS: bool = true;
    type Vector = [u8; N];

    fn splat(self, byte: u8) -> [u8; N] { [byte; N] }
    fn load(self, bytes: &[u8]) -> [u8; N] { self.load_padded(&bytes[..N]) }
    fn or(self, a: [u8; N], b: [u8; N]) -> [u8; N] { from_fn(|lane| a[lane] | b[lane]) }
    fn and(self, a: [u8; N], b: [u8; N]) -> [u8; N] { from_fn(|lane| a[lane] & b[lane]) }
    fn xor(self, a: [u8; N], b: [u8; N]) -> [u8; N] { from_fn(|lane| a[lane] ^ b[lane]) }
    fn fold(self, bytes: [u8; N]) -> [u8; N] { bytes.map(|byte| byte.to_ascii_lowercase()) }
    fn greater(self, a: [u8; N], b: [u8; N]) -> u64 { self.bits(from_fn(|lane| (a[lane] > b[lane]).into())) }
    fn high_nibbles(self, bytes: [u8; N]) -> [u8; N] { bytes.map(|byte| byte / 16) }
    fn equal(self, a: [u8; N], b: [u8; N]) -> [u8; N] { from_fn(|lane| (a[lane] == b[lane]).into()) }
    fn bits(self, verdict: [u8; N]) -> u64 { (0..N).map(|lane| u64::from(verdict[lane]) << lane).sum() }
    fn splat_word<const W: usize>(self, word: u32) -> [u8; N] { from_fn(|lane| word.to_le_bytes()[lane % W]) }
    fn tagged<T>(self) -> &'static Tagged<Self, T> { &Tagged { backend: Counting, tag: PhantomData } }

    fn load_padded(self, bytes: &[u8]) -> [u8; N] {
        operations::count(LOADS.into());
        bytes.first_chunk().copied().unwrap_or_else(|| from_fn(|lane| bytes.get(lane).copied().unwrap_or(0)))
    }

    fn shuffle(self, table: &[u8; 16], bytes: [u8; N]) -> [u8; N] {
        bytes.map(|byte| if byte < 0x80 { table[usize::from(byte % 16)] } else { 0 })
    }

    fn mix_words<const W: usize>(self, a: [u8; N], b: [u8; N]) -> [u8; N] {
        from_fn(|lane| (word::<W>(&a, lane) + 8 * word::<W>(&b, lane)).to_le_bytes()[lane % W])
    }

    fn equal_words<const W: usize>(self, a: [u8; N], b: [u8; N]) -> [u8; N] {
        from_fn(|lane| (word::<W>(&a, lane) == word::<W>(&b, lane)).into())
    }

    fn pointer<K: Kernel<Self, A, B, R>, A, B, R>(self) -> KernelFn<A, B, R> {
        |needle, haystack, a, b| K::run(Counting, needle, haystack, a, b)
    }
}
