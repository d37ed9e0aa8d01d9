//! Looks up a vector of bytes in a table of 64, as AVX-512 VBMI does.

use super::{Isa, Simd};

type Vector<P> = <<P as Permute>::Base as Simd>::Vector;

/// The operations that VBMI adds to a backend of 64 lanes.
pub(crate) trait Permute: Copy {
    type Base: Simd;

    fn base(self) -> Self::Base;
    /// Runs `work`, which must be inlined by force, where it may use the instructions.
    fn enable<R>(self, work: impl FnOnce() -> R) -> R;
    /// The entry of `table` for the low six bits of each byte.
    fn look_up(self, table: Vector<Self>, bytes: Vector<Self>) -> Vector<Self>;
    fn xor(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
}

/// An implementation of [`Permute`] that this CPU runs.
#[derive(Clone, Copy)]
pub(crate) enum Permutes {
    #[cfg(x86_vectors)]
    Vbmi(vbmi::Vbmi),
    #[cfg(test)]
    StandIn(plain::Plain),
}

/// Evaluates `$body` with `$p` bound to the [`Permute`] value.
macro_rules! with_permutes {
    ($permutes:expr, $p:ident => $body:expr) => {
        match $permutes {
            #[cfg(x86_vectors)]
            $crate::simd::Permutes::Vbmi($p) => $body,
            #[cfg(test)]
            $crate::simd::Permutes::StandIn($p) => $body,
        }
    };
}
pub(crate) use with_permutes;

impl Permutes {
    pub(crate) fn new(isa: Isa) -> Option<Permutes> {
        match isa {
            #[cfg(x86_vectors)]
            Isa::Avx512(base) => vbmi::Vbmi::new(base).map(Permutes::Vbmi),
            #[cfg(test)]
            Isa::StandIn(super::StandIn::Vbmi) => Some(Permutes::StandIn(plain::Plain)),
            _ => None,
        }
    }
}

#[cfg(x86_vectors)]
mod vbmi {
    use core::arch::x86_64::*;

    use crate::simd::Avx512;

    /// Proves that the CPU has VBMI beside the rest of [`Avx512`].
    #[derive(Clone, Copy)]
    pub(crate) struct Vbmi(Avx512);

    impl Vbmi {
        pub(super) fn new(base: Avx512) -> Option<Vbmi> {
            cpufeatures::new!(cpu, "avx512vbmi");
            cpu::get().then_some(Vbmi(base))
        }
    }

    impl super::Permute for Vbmi {
        type Base = Avx512;

        #[inline(always)]
        fn base(self) -> Avx512 {
            self.0
        }

        #[inline(always)]
        fn enable<R>(self, work: impl FnOnce() -> R) -> R {
            #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi1,bmi2")]
            fn enabled<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            // SAFETY: `self` proves the features.
            unsafe { enabled(work) }
        }

        #[cfg_attr(optimised, inline(always))]
        fn look_up(self, table: __m512i, bytes: __m512i) -> __m512i {
            // SAFETY: the intrinsic accesses no memory, and `self` proves its features.
            unsafe { _mm512_permutexvar_epi8(bytes, table) }
        }

        #[cfg_attr(optimised, inline(always))]
        fn xor(self, a: __m512i, b: __m512i) -> __m512i {
            // SAFETY: the intrinsic accesses no memory, and `self` proves its features.
            unsafe { _mm512_xor_si512(a, b) }
        }
    }
}

#[cfg(test)]
mod plain {
    use super::{Permute, Permutes};
    use crate::simd::{Backend, Counting, Isa, Simd, StandIn};
    use crate::texts::Rng;

    /// VBMI in plain loops.
    #[derive(Clone, Copy)]
    pub(crate) struct Plain;

    impl Permute for Plain {
        type Base = Counting<64, false>;

        fn base(self) -> Self::Base {
            Counting
        }

        fn enable<R>(self, work: impl FnOnce() -> R) -> R {
            work()
        }

        fn look_up(self, table: [u8; 64], bytes: [u8; 64]) -> [u8; 64] {
            bytes.map(|byte| table[usize::from(byte % 64)])
        }

        fn xor(self, a: [u8; 64], b: [u8; 64]) -> [u8; 64] {
            core::array::from_fn(|lane| a[lane] ^ b[lane])
        }
    }

    #[test]
    fn every_implementation_looks_up_the_low_six_bits() {
        let rng = &mut Rng::new(1);
        let sets = Isa::new(Backend::Avx512).into_iter().chain([Isa::StandIn(StandIn::Vbmi)]);
        for permutes in sets.filter_map(Permutes::new) {
            let [table, a, b] = [(); 3].map(|()| rng.bytes(64));
            let expected: [u8; 64] =
                core::array::from_fn(|lane| table[usize::from((a[lane] ^ b[lane]) % 64)]);
            let agreeing = with_permutes!(permutes, p => {
                let v = p.base();
                let found = p.look_up(v.load(&table), p.xor(v.load(&a), v.load(&b)));
                v.bits(v.equal(found, v.load(&expected)))
            });
            assert_eq!(agreeing, u64::MAX);
        }
    }
}
