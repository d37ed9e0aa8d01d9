//! Follows the longest prefix of the needle that ends a stream, in constant space and linear total time.
//!
//! This is Crochemore's "String-matching on ordered alphabets" (1992). After a mismatch it derives a shift from the
//! maximal suffix of the prefix that had matched. It may read text again, but that text is a prefix of the needle.

use crate::compare::{Mode, Probe, Verdicts, agreement};
use crate::simd::{BLOCK, Simd, vectorized};
use crate::word::{low_bits, operations};

/// The needle's first bytes that a start must have to be compared. So many leave few starts even in DNA.
const PROBES: usize = 6;

/// A prefix of the needle that ends the text read so far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Overhang {
    pub(crate) len: usize,
    suffix: MaximalSuffix,
}

/// What became of an overhang when more text arrived.
pub(crate) enum Seam {
    /// The needle is complete, after so many of the new bytes.
    Matched(usize),
    /// No match starts before this offset in the new bytes.
    Passed(usize),
    /// The overhang holds all of the new bytes, and more.
    Open,
}

/// The suffix of `needle[..end]` that sorts last.
#[derive(Clone, Copy, Debug)]
struct MaximalSuffix {
    start: usize,
    end: usize,
    period: usize,
}

impl MaximalSuffix {
    /// Duval's algorithm, resumed for a longer `prefix` of the needle.
    #[inline]
    fn extend<M: Mode>(&mut self, prefix: &[u8]) {
        while self.end < prefix.len() {
            operations::count(1);
            let next = M::symbol(prefix, self.end);
            let expected = M::symbol(prefix, self.end - self.period);
            if next > expected {
                let start = self.end - (self.end - self.start) % self.period;
                *self = MaximalSuffix { start, end: start + 1, period: 1 };
                continue;
            }
            self.end += 1;
            if next < expected {
                self.period = self.end - self.start;
            }
        }
    }
}

impl Overhang {
    pub(crate) const NONE: Overhang =
        Overhang { len: 0, suffix: MaximalSuffix { start: 0, end: 1, period: 1 } };

    /// The overhang among the last `left` bytes of `text`, which are fewer than the needle's.
    #[inline]
    pub(crate) fn of_tail<V: Simd, M: Mode>(v: V, needle: &[u8], text: &[u8], mut left: usize) -> Overhang {
        let mut overhang = Overhang::NONE;
        while overhang.len < left {
            if overhang.len == 0 {
                left = vectorized!(next_start::<V, M>; v, needle, text, left);
                if left <= PROBES {
                    return Overhang { len: left, ..Overhang::NONE };
                }
            }
            overhang.read::<V, M>(v, needle, &text[text.len() - left + overhang.len..]);
            if overhang.len < left {
                left -= overhang.shift::<V, M>(v, needle);
            }
        }
        overhang
    }

    /// Decides the starts within the overhang by the `chunk` that follows it.
    #[inline]
    pub(crate) fn cross<V: Simd, M: Mode>(&mut self, v: V, needle: &[u8], chunk: &[u8]) -> Seam {
        let earlier = &needle[..self.len];
        // `start` counts from the first of the earlier bytes.
        let mut start = 0;
        while start < earlier.len() {
            if start + self.len < earlier.len() {
                self.read::<V, M>(v, needle, &earlier[start + self.len..]);
            }
            if let Some(chunk_offset) = (start + self.len).checked_sub(earlier.len()) {
                let end = chunk_offset + self.read::<V, M>(v, needle, &chunk[chunk_offset..]);
                if self.len == needle.len() {
                    return Seam::Matched(end);
                } else if end == chunk.len() {
                    return Seam::Open;
                }
            }
            start += self.shift::<V, M>(v, needle);
        }
        Seam::Passed(start - earlier.len())
    }

    /// Grows by as many bytes of `text` as continue the needle, and returns their number.
    #[inline]
    fn read<V: Simd, M: Mode>(&mut self, v: V, needle: &[u8], text: &[u8]) -> usize {
        operations::count(1);
        let wanted = &needle[self.len..];
        let agreed = agreement::<V, M>(v, &wanted[..wanted.len().min(text.len())], text);
        self.len += agreed;
        agreed
    }

    /// Moves on after a mismatch, by no more than the prefix's period, and returns the distance.
    #[inline]
    fn shift<V: Simd, M: Mode>(&mut self, v: V, needle: &[u8]) -> usize {
        let prefix = &needle[..self.len];
        self.suffix.extend::<M>(prefix);
        let MaximalSuffix { start, period, .. } = self.suffix;
        let may_be_periodic = start < period && period <= prefix.len() / 3;
        if may_be_periodic && agreement::<V, M>(v, &prefix[..start], &prefix[period..]) == start {
            // The shorter prefix has the same maximal suffix, less one period.
            self.len -= period;
            self.suffix.end -= period;
            return period;
        }
        // The period exceeds a third of the prefix. So long a shift pays for comparing the rest again.
        *self = Overhang::NONE;
        prefix.len() / 3 + 1
    }
}

/// The first start among the last `left` bytes of `text` that passes the probes, as its distance from the end.
#[cfg_attr(optimised, inline(always))]
fn next_start<V: Simd, M: Mode>(v: V, needle: &[u8], text: &[u8], mut left: usize) -> usize {
    while left > BLOCK {
        let starts = passing::<V, M>(v, needle, &text[text.len() - left..]) & low_bits(BLOCK - PROBES);
        if starts != 0 {
            return left - starts.trailing_zeros() as usize;
        }
        left -= BLOCK - PROBES;
    }
    let mut padded;
    let last_block = match text.last_chunk() {
        Some(block) => block,
        None => {
            padded = [0; BLOCK];
            padded[BLOCK - text.len()..].copy_from_slice(text);
            &padded
        }
    };
    let starts = passing::<V, M>(v, needle, last_block) & !low_bits(BLOCK - left);
    BLOCK - starts.trailing_zeros() as usize
}

/// The starts in the first block of `text` at which no probe fails within that block.
#[cfg_attr(optimised, inline(always))]
fn passing<V: Simd, M: Mode>(v: V, needle: &[u8], text: &[u8]) -> u64 {
    operations::count(1);
    let mut failed = 0;
    for offset in 0..PROBES {
        // Beyond a short needle's end, a probe lies outside the block for every start that is asked about.
        let probe = Probe::new::<M>(v, needle[offset.min(needle.len() - 1)]);
        failed |= !Verdicts::new::<M>(v, probe, text, BLOCK / V::LANES).block(v, 0) >> offset;
    }
    !failed
}
