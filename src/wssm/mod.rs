//! Word-size string matching (WSSM): at which of the next positions does a short pattern start?
//!
//! Each backend is a zero-sized value that can exist only on a CPU that runs it.
//!
//! ```
//! use packmatch::wssm::{BitParallel, Wssm};
//!
//! assert_eq!(BitParallel.wssm(b"aba", b"ababa aba"), Ok(0b100_0101));
//! ```

pub(crate) mod backend;
mod bit_parallel;
pub(crate) mod columns;
pub(crate) mod compare;
#[cfg(all(test, not(packmatch_cross)))]
pub(crate) mod counting;
pub(crate) mod dispatch;
pub(crate) mod hits;
pub(crate) mod kernel;
#[cfg(feature = "wildcard")]
pub(crate) mod masked;
pub(crate) mod mode;
#[cfg_attr(not(feature = "alloc"), allow(dead_code))]
pub(crate) mod nibbles;
mod scalar;
pub(crate) mod sift;
pub(crate) mod units;

cfg_if::cfg_if! {
    // Soft-float targets, such as kernels, must not touch vector registers.
    if #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))] {
        mod avx2;
        mod avx512;
        mod sse42;
        pub use {avx2::Avx2, avx512::Avx512, sse42::Sse42};
    } else if #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))] {
        mod neon;
        pub use neon::Neon;
    }
}

use core::fmt;

use crate::word::low_bits;
pub use bit_parallel::BitParallel;
pub use scalar::Scalar;

/// The positions that one WSSM step covers, on every backend: one for each bit of its answer.
pub(crate) const BLOCK: usize = 64;

/// The paper's WSSM instruction, on one backend. The trait is sealed, and its machinery is private:
///
/// ```compile_fail,E0624
/// fn zeros(backend: impl packmatch::wssm::Wssm) {
///     backend.splat(0);
/// }
/// ```
#[expect(private_bounds, reason = "that is what seals it")]
pub trait Wssm: kernel::Kernel {
    /// The paper's α: the longest pattern, in bytes, that fits this backend's word.
    const ALPHA: usize;

    /// Sets bit `i`, for each `i` below 64, if the whole of `pattern` occurs at `text[i..]`.
    ///
    /// # Errors
    ///
    /// If the pattern is empty or longer than [`ALPHA`](Self::ALPHA).
    fn wssm(self, pattern: &[u8], text: &[u8]) -> Result<u64, PatternLengthError> {
        if pattern.is_empty() || pattern.len() > Self::ALPHA {
            return Err(PatternLengthError { len: pattern.len(), alpha: Self::ALPHA });
        }
        let fitting = low_bits((text.len() + 1).saturating_sub(pattern.len()));
        Ok(self.outlined(
            #[inline(always)]
            || {
                let prepared = self.prepare::<mode::Forward>(pattern, text.len());
                self.starts::<mode::Forward>(&prepared, pattern, text, 0, fitting)
            },
        ))
    }
}

/// A pattern given to [`Wssm::wssm`] is empty or does not fit the word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PatternLengthError {
    len: usize,
    alpha: usize,
}

impl fmt::Display for PatternLengthError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the pattern has {} bytes, but this backend's word takes 1 to {}", self.len, self.alpha)
    }
}

impl core::error::Error for PatternLengthError {}
