//! What a backend supplies: a few operations on byte lanes, and WSSM itself.
//!
//! Every operation is safe. Loads take slices, and a backend value proves that the CPU has its
//! instructions. Generic code must be `#[inline(always)]` up to an entry point in `dispatch`, or to
//! [`Lanes::outlined`]: only there may the compiler use the backend's instructions inline.

use super::Wssm;
use super::dispatch::Sequel;
use super::mode::Mode;
use super::nibbles::{ASCII_HIGH_HALVES, NibbleTable, buckets_of};

/// The most vectors that the sifting loop holds at once.
pub(crate) const MAX_GROUP: usize = 8;

/// A vector of bytes.
pub(crate) trait Lanes: Copy {
    /// Bytes in a vector: 8, 16, 32 or 64.
    const LANES: usize;
    /// Vectors in one round of the sifting loop. They cover whole blocks.
    const GROUP: usize;
    /// Whether [`load_padded`](Self::load_padded) is one instruction.
    const MASKED_LOADS: bool = false;
    /// How far ahead the sifting loop prefetches, and whether doing so for every line pays even in cache.
    const PREFETCH_DISTANCE: usize = 8192;
    const CHEAP_PREFETCH: bool = false;

    /// Bytes, or the verdicts of [`equal`](Self::equal) in whatever form combines fastest.
    type Vector: Copy;

    /// `byte` in every lane.
    fn splat(self, byte: u8) -> Self::Vector;
    /// The first `LANES` bytes, which must exist.
    fn load(self, bytes: &[u8]) -> Self::Vector;
    /// Fewer than `LANES` bytes, then zeros.
    fn load_padded(self, bytes: &[u8]) -> Self::Vector;
    /// Bitwise or.
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Bitwise and.
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Turns A–Z into a–z.
    fn fold(self, bytes: Self::Vector) -> Self::Vector;
    /// A bit for each lane in which `a` is greater, unsigned.
    fn greater(self, a: Self::Vector, b: Self::Vector) -> u64;

    /// A verdict for each lane.
    fn equal(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The lanes that are true in both verdicts.
    fn both(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Whether any lane of any verdict is true. The slice is not empty.
    fn any(self, verdicts: &[Self::Vector]) -> bool;
    /// A bit for each true lane.
    fn bits(self, verdict: Self::Vector) -> u64;

    /// The buckets that each of the first `LANES` bytes fits.
    #[inline]
    fn classify(self, table: &NibbleTable, bytes: &[u8]) -> Self::Vector {
        let mut buckets = [0; 64];
        buckets
            .iter_mut()
            .zip(&bytes[..Self::LANES])
            .for_each(|(slot, &byte)| *slot = buckets_of(table, byte));
        self.load(&buckets)
    }

    /// Like [`classify`](Self::classify) by the low halves alone, with no bucket for bytes above 0x7F.
    #[inline]
    fn classify_ascii(self, by_low_half: &[u8; 16], bytes: &[u8]) -> Self::Vector {
        self.classify(&[*by_low_half, ASCII_HIGH_HALVES], bytes)
    }

    /// Hints that `byte` should be brought into a cache.
    #[inline(always)]
    fn prefetch(self, _byte: &u8) {}

    /// Runs `work`, which should be `#[inline(always)]`, in a function of its own that may use the
    /// backend's instructions.
    #[inline(never)]
    fn outlined<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    /// Like [`outlined`](Self::outlined), with the arguments in registers so that the call can be a jump.
    #[inline(never)]
    fn sequel<T: Sequel>(self, step: usize, mask: u64, needle: &[u8], text: &[u8]) -> usize
    where
        Self: Wssm,
    {
        T::run(self, step, mask, needle, text)
    }
}

/// The private half of [`Wssm`](super::Wssm).
pub(crate) trait Kernel: Lanes {
    /// What WSSM computes once for a pattern.
    type Prepared: Copy;

    /// Prepares a pattern of 1 to α bytes, for about `text_len` bytes of text.
    fn prepare<M: Mode>(self, pattern: &[u8], text_len: usize) -> Self::Prepared;

    /// WSSM: keeps each bit `i` of `live` for which `pattern` starts at `text[at + i]`.
    ///
    /// The pattern must fit into the text at every live position. Masks are in memory order.
    fn starts<M: Mode>(
        self,
        prepared: &Self::Prepared,
        pattern: &[u8],
        text: &[u8],
        at: usize,
        live: u64,
    ) -> u64;
}
