//! The filter that compares whole words: two or four bytes for little more than the cost of one.
//!
//! Cut the haystack into words of `N` bytes. The word that holds a given needle byte can begin at `N` places
//! in the needle, according to where the occurrence starts. So `N` keys stand for `N` adjacent positions, and
//! one load serves them all. A second word from elsewhere in the needle is mixed into the first.

use super::vector::VectorFilter;
use crate::compare::{Mode, Verdicts};
use crate::simd::{BLOCK, Simd, column, window};
use crate::word::bytes::array;
use crate::word::or_cold;

pub(crate) struct Words<'a, V: Simd, const N: usize> {
    keys: [V::Vector; N],
    columns: [&'a [u8]; 2],
}

/// The shortest needle that has more bytes than words of two test at one position.
pub(crate) const WORDS_FROM: usize = 5;
/// The shortest needle that has more bytes than words of four test at one position.
pub(crate) const WIDE_WORDS_FROM: usize = 8;

/// Whether words are faster than probes on these vectors.
pub(crate) const fn has_words<V: Simd>() -> bool {
    V::LANES >= 16 && cfg!(optimised)
}

/// Where words of four bytes are taken from: as far apart as keeps both loads in one stream of cache lines.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn wide_offsets(needle_len: usize) -> [usize; 2] {
    [3, needle_len.saturating_sub(4).min(3 + BLOCK)]
}

/// Where to take words around two bytes of a needle that ends at `last`, given that they `reach` so far to
/// each side. Words that overlap test fewer bytes, so the first then moves to the far end.
#[inline]
pub(crate) fn spread_apart(offsets: [u32; 2], reach: u32, last: u32) -> [u32; 2] {
    let [first, second] = offsets.map(|offset| offset.min(last.saturating_sub(reach)).max(reach));
    let far_end = if second <= last / 2 { last.saturating_sub(reach) } else { reach };
    [if first.abs_diff(second) > reach { first } else { far_end }, second]
}

impl<'a, V: Simd, const N: usize> Words<'a, V, N> {
    /// The words around two needle bytes. `None` unless each has `N - 1` more on both sides.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn new<M: Mode>(v: V, centres: [usize; 2], needle: &[u8], haystack: &'a [u8]) -> Option<Self> {
        let [a, b] = centres;
        let span = 2 * N - 1;
        let last_start = or_cold(needle.len().checked_sub(span))?;
        let around = |centre: usize| {
            let start = centre.wrapping_sub(N - 1);
            or_cold((start <= last_start).then(|| window(needle, start, span)))
        };
        let first = around(a)?;
        let second = around(b)?;
        let mut keys = [v.splat(0); N];
        for lane in 0..N {
            let word = |bytes: &[u8]| match N {
                2 => u16::from_le_bytes(array(&bytes[N - 1 - lane..])).into(),
                _ => u32::from_le_bytes(array(&bytes[N - 1 - lane..])),
            };
            keys[lane] = Self::mix::<M>(v, v.splat_word::<N>(word(first)), v.splat_word::<N>(word(second)));
        }
        Some(Words {
            keys,
            columns: [column(haystack, needle.len(), a)?, column(haystack, needle.len(), b)?],
        })
    }

    /// Forcing the case bit merges a few more bytes than folding does, which a filter can afford.
    #[cfg_attr(optimised, inline(always))]
    fn mix<M: Mode>(v: V, a: V::Vector, b: V::Vector) -> V::Vector {
        let case_bit = v.splat(if M::FOLD { 0x20 } else { 0 });
        v.mix_words::<N>(v.or(a, case_bit), v.or(b, case_bit))
    }

    /// Each key's verdict on one vector.
    #[cfg_attr(optimised, inline(always))]
    fn compare<M: Mode>(&self, v: V, at: usize, count: usize, index: usize) -> [V::Vector; N] {
        let bytes = |column: usize| &window(self.columns[column], at, count * V::LANES)[index * V::LANES..];
        let (a, b) = (bytes(0), bytes(1));
        let words = Self::mix::<M>(v, v.load(a), v.load(b));
        let mut verdicts = self.keys;
        for verdict in &mut verdicts {
            *verdict = v.equal_words::<N>(words, *verdict);
        }
        verdicts
    }
}

impl<V: Simd, const N: usize> VectorFilter<V> for Words<'_, V, N> {
    #[cfg_attr(optimised, inline(always))]
    fn test<M: Mode>(&self, v: V, at: usize, count: usize) -> Verdicts<V> {
        let mut vectors = [self.keys[0]; 8];
        for index in 0..count {
            vectors[index] = v.interleave::<N>(self.compare::<M>(v, at, count, index));
        }
        Verdicts { vectors }
    }

    #[cfg_attr(optimised, inline(always))]
    fn any<M: Mode>(&self, v: V, at: usize, count: usize) -> bool {
        let mut verdicts = [[self.keys[0]; N]; 8];
        for index in 0..count {
            verdicts[index] = self.compare::<M>(v, at, count, index);
        }
        v.any_word::<N>(verdicts[..count].as_flattened())
    }

    #[cfg_attr(optimised, inline(always))]
    fn first_column(&self) -> &[u8] {
        self.columns[0]
    }
}
