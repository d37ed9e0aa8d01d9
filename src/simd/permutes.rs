//! AVX-512 VBMI, which looks up a vector of bytes in a table of 64.

use core::arch::x86_64::*;

use super::{Avx512, Engine};

/// Proves that the CPU has VBMI beside the rest of [`Avx512`].
#[derive(Clone, Copy)]
pub(crate) struct Permutes(Avx512);

impl Permutes {
    pub(crate) fn new(engine: Engine) -> Option<Permutes> {
        cpufeatures::new!(cpu, "avx512vbmi");
        match engine {
            Engine::Avx512(v) if cpu::get() => Some(Permutes(v)),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn base(self) -> Avx512 {
        self.0
    }

    /// Runs `work`, which must be inlined by force, where it may use the instructions.
    #[inline(always)]
    pub(crate) fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi1,bmi2")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves the features.
        unsafe { enabled(work) }
    }

    /// The entry of `table` for the low six bits of each byte.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn look_up(self, table: __m512i, bytes: __m512i) -> __m512i {
        // SAFETY: the intrinsic accesses no memory, and `self` proves its features.
        unsafe { _mm512_permutexvar_epi8(bytes, table) }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn xor(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: as above.
        unsafe { _mm512_xor_si512(a, b) }
    }
}
