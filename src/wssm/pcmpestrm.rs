//! Matches a short pattern by SSE4.2's `pcmpestrm`, the instruction that the paper is about.

use core::arch::x86_64::__m128i;

use super::cascade::cascade;
use super::instruction::{Starts, Window, Wssm};
use crate::compare::{Mode, Probe, Verdicts};
use crate::simd::{Simd, Sse42};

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
}

impl Wssm for Sse42 {
    const ALPHA: usize = 16;
}
