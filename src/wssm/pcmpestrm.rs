//! Matches a short pattern by SSE4.2's `pcmpestrm`, the instruction that the paper is about.

use core::arch::x86_64::__m128i;

use super::cascade::cascade;
use super::instruction::{Starts, Window, Wssm, count_by_blocks};
use crate::compare::{Mode, Probe, Verdicts};
use crate::simd::{BLOCK, Simd, Sse42};
use crate::word::low_bits;

/// Patterns of up to this many bytes often straddle two vectors, so a count lets its vectors overlap instead.
const SHORT: usize = 4;

impl Starts for Sse42 {
    type Prepared = __m128i;

    #[cfg_attr(optimised, inline(always))]
    fn prepare<M: Mode>(self, pattern: &[u8], _: usize) -> __m128i {
        M::fold_vector(self, self.load_padded(pattern))
    }

    #[cfg_attr(optimised, inline(always))]
    fn starts_in<M: Mode>(self, &prepared: &__m128i, pattern: &[u8], window: &Window, live: u64) -> u64 {
        let len = pattern.len();
        let last = (pattern.len() - 1) % 16;
        let mut found = 0;
        for lane in [0, 16, 32, 48] {
            found |=
                self.equal_ordered(prepared, len, M::fold_vector(self, self.load(&window[lane..]))) << lane;
        }
        // Most prefixes at a vector's end are one byte long. Testing the last byte drops them without a branch.
        found &=
            Verdicts::new::<M>(self, Probe::new::<M>(self, pattern[last]), &window[last..], 4).block(self, 0);
        let found = found & live;
        match found & !((0xFFFF >> last) * 0x0001_0001_0001_0001) {
            0 => found,
            straddling => (found ^ straddling) | cascade::<_, M>(self, pattern, window, straddling),
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn count<M: Mode>(self, pattern: &[u8], mut text: &[u8]) -> usize {
        let mut count = 0;
        if pattern.len() <= SHORT {
            let prepared = self.prepare::<M>(pattern, text.len());
            let step = 16 - (pattern.len() - 1) % 16;
            while let Some(window) = text.first_chunk::<BLOCK>() {
                for lane in [0, step, 2 * step, 3 * step] {
                    let vector = M::fold_vector(self, self.load(&window[lane..]));
                    let starts = self.equal_ordered(prepared, pattern.len(), vector) & low_bits(step);
                    count += starts.count_ones() as usize;
                }
                text = &text[4 * step..];
            }
        }
        count + count_by_blocks::<_, M>(self, pattern, text)
    }
}

impl Wssm for Sse42 {
    const ALPHA: usize = 16;
}
