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
#[cfg(any(x86_vectors, neon_vectors, wasm_vectors))]
mod cascade;
mod instruction;
#[cfg(x86_vectors)]
mod pcmpestrm;
mod scalar;

pub use instruction::{PatternLengthError, Wssm};

#[cfg(neon_vectors)]
pub use crate::simd::Neon;
#[cfg(wasm_vectors)]
pub use crate::simd::Simd128;
#[cfg(x86_vectors)]
pub use crate::simd::{Avx2, Avx512, Sse42};
pub use crate::simd::{BitParallel, Scalar};
