//! Portable stand-ins for the vector backends, so that unit tests take the same paths on every CPU.

use core::cell::Cell;
use std::println;

use super::{Backend, Isa};

/// A vector backend, run in plain loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StandIn {
    /// For SSE4.2, NEON and simd128.
    Lanes16,
    Avx2,
    Avx512,
    /// AVX-512 with VBMI's table lookups.
    Vbmi,
}

impl StandIn {
    pub(super) fn backend(self) -> Backend {
        match self {
            StandIn::Lanes16 => Backend::Sse42,
            StandIn::Avx2 => Backend::Avx2,
            StandIn::Avx512 | StandIn::Vbmi => Backend::Avx512,
        }
    }
}

std::thread_local!(static FORCED: Cell<Option<Isa>> = const { Cell::new(None) });

/// The instruction set that [`on_every_backend`] has made this thread's default.
pub(super) fn forced() -> Option<Isa> {
    FORCED.get()
}

/// Whether this thread's default backend is the same on every CPU.
pub(crate) fn is_fixed() -> bool {
    forced().is_some()
}

/// Runs a `test` that names its backends itself.
pub(crate) fn on_named_backend<T>(test: impl FnOnce() -> T) -> T {
    let before = FORCED.replace(Some(Isa::BitParallel));
    let result = test();
    FORCED.set(before);
    result
}

/// Runs `test` with each portable backend and each stand-in as the default, whatever the CPU has.
pub(crate) fn on_every_backend(mut test: impl FnMut()) {
    let stand_ins = [StandIn::Lanes16, StandIn::Avx2, StandIn::Avx512, StandIn::Vbmi].map(Isa::StandIn);
    for isa in [Isa::Scalar, Isa::BitParallel].into_iter().chain(stand_ins) {
        println!("on {isa:?}");
        FORCED.set(Some(isa));
        test();
    }
    FORCED.set(None);
}
