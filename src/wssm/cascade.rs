//! WSSM as a cascade of probes, for vectors that have no instruction for it.

use super::instruction::{Starts, Window, Wssm};
use crate::compare::{Mode, Probe, Verdicts};
use crate::simd::{self, BLOCK, Simd};

macro_rules! by_cascade {
    ($($name:ident),+) => {$(
        impl Starts for simd::$name {
            type Prepared = ();

            #[cfg_attr(optimised, inline(always))]
            fn prepare<M: Mode>(self, _: &[u8], _: usize) {}

            #[cfg_attr(optimised, inline(always))]
            fn starts_in<M: Mode>(self, (): &(), pattern: &[u8], window: &Window, live: u64) -> u64 {
                cascade::<_, M>(self, pattern, window, live)
            }
        }

        impl Wssm for simd::$name {
            // A cascade takes a compare for each byte, so longer needles are better left to two-way.
            const ALPHA: usize = 16;
        }
    )+};
}

#[cfg(x86_vectors)]
by_cascade!(Avx2, Avx512);
#[cfg(neon_vectors)]
by_cascade!(Neon);
#[cfg(wasm_vectors)]
by_cascade!(Simd128);

/// [`Starts::starts_in`] by probes, for a pattern of up to 16 bytes.
#[cfg_attr(optimised, inline(always))]
pub(super) fn cascade<V: Simd, M: Mode>(v: V, pattern: &[u8], window: &Window, live: u64) -> u64 {
    let last = (pattern.len() - 1) % 16;
    let mut verdicts =
        Verdicts::new::<M>(v, Probe::new::<M>(v, pattern[last]), &window[last..], BLOCK / V::LANES);
    for (offset, &byte) in pattern[..last].iter().enumerate() {
        verdicts.narrow::<M>(v, Probe::new::<M>(v, byte), &window[offset..], BLOCK / V::LANES);
    }
    verdicts.block(v, 0) & live
}
