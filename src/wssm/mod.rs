//! Word-size string matching (WSSM): at which of the next positions does a short pattern start?
//!
//! Each backend is a zero-sized value that can exist only on a CPU that runs it.
//!
//! ```
//! use packmatch::wssm::{BitParallel, Wssm};
//!
//! assert_eq!(BitParallel.wssm(b"aba", b"ababa aba"), Ok(0b100_0101));
//! ```

mod bit_parallel;
mod instruction;
mod scalar;

cfg_if::cfg_if! {
    if #[cfg(x86_vectors)] {
        mod cascade;
        mod pcmpestrm;
        cascade::by_cascade!(Avx2, Avx512);
        pub use crate::simd::{Avx2, Avx512, Sse42};
    } else if #[cfg(neon_vectors)] {
        mod cascade;
        cascade::by_cascade!(Neon);
        pub use crate::simd::Neon;
    } else if #[cfg(wasm_vectors)] {
        mod cascade;
        cascade::by_cascade!(Simd128);
        pub use crate::simd::Simd128;
    }
}

pub use instruction::{PatternLengthError, Wssm};

pub use crate::simd::{BitParallel, Scalar};
