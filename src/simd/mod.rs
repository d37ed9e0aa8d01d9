//! What can this CPU do? The vector trait, a file for each instruction set, detection and dispatch.
//!
//! All of the core's `unsafe` is here.

#![allow(unsafe_code)]

mod backend;
#[cfg(test)]
mod counting;
mod dispatch;
#[cfg(all(feature = "dictionary", any(x86_vectors, test)))]
mod permutes;
mod portable;
#[cfg(test)]
mod stand_in;
#[cfg(test)]
mod tests;
mod vector;

cfg_if::cfg_if! {
    if #[cfg(x86_vectors)] {
        mod avx2;
        mod avx512;
        mod sse2;
        mod sse42;
        mod token;
        pub use {avx2::Avx2, avx512::Avx512, sse42::Sse42};
        pub(crate) use sse2::sse2_members;
    } else if #[cfg(neon_vectors)] {
        mod neon;
        mod token;
        pub use neon::Neon;
    } else if #[cfg(wasm_vectors)] {
        mod simd128;
        mod token;
        pub use simd128::Simd128;
    }
}

pub use backend::{Backend, UnknownBackend};
#[cfg(test)]
pub(crate) use counting::Counting;
pub use dispatch::UnsupportedBackend;
#[cfg(feature = "dictionary")]
pub(crate) use dispatch::dispatch_wide;
pub(crate) use dispatch::{Isa, dispatch};
#[cfg(all(feature = "dictionary", any(x86_vectors, test)))]
pub(crate) use permutes::{Permute, Permutes, with_permutes};
pub use portable::{BitParallel, Scalar};
#[cfg(test)]
pub(crate) use stand_in::{StandIn, is_fixed, on_every_backend, on_named_backend};
pub(crate) use vector::{
    BLOCK, Kernel, KernelCell, KernelFn, Simd, Tagged, bytes_of, column, vectorized, window,
};

/// Text of this size is taken to come from main memory, where even a scan of every byte gains from prefetching.
pub(crate) const STREAMED: usize = 32 << 20;

/// How far ahead a scan asks for text. Hardware prefetchers stop at the end of a page, and a distance of less than a
/// page gains nothing out of cache.
pub(crate) const PREFETCH_DISTANCE: usize = 4096;

/// Hints that the cache line at `address` will be read soon. Any address is harmless.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn prefetch(address: *const u8) {
    #[cfg(x86_vectors)]
    // SAFETY: a prefetch neither reads nor faults, and SSE is part of the target.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    let _ = address;
}
