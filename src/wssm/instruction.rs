//! The trait through which two-way matches a short pattern on any backend.

use core::fmt;

use crate::compare::{Forward, Mode};
use crate::simd::{BLOCK, Simd, vectorized};
use crate::word::low_bits;

/// The paper's WSSM instruction, on one backend. The trait is sealed, and its machinery is private:
///
/// ```compile_fail,E0624
/// fn zeros(backend: impl packmatch::wssm::Wssm) {
///     backend.splat(0);
/// }
/// ```
#[expect(private_bounds, reason = "that is what seals it")]
pub trait Wssm: Starts {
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
        Ok(vectorized!(prepare_and_match; self, pattern, text))
    }
}

#[cfg_attr(optimised, inline(always))]
fn prepare_and_match(w: impl Starts, pattern: &[u8], text: &[u8]) -> u64 {
    let fitting = low_bits((text.len() + 1).saturating_sub(pattern.len()));
    w.starts::<Forward>(&w.prepare::<Forward>(pattern, text.len()), pattern, text, fitting)
}

/// The private half of [`Wssm`].
pub(crate) trait Starts: Simd {
    /// What is computed once for a pattern.
    type Prepared: Copy;

    /// Prepares a pattern of 1 to α bytes, for about `text_len` bytes of text.
    fn prepare<M: Mode>(self, pattern: &[u8], text_len: usize) -> Self::Prepared;

    /// Keeps each bit `i` of `live` for which `pattern` starts at `window[i]`.
    fn starts_in<M: Mode>(self, prepared: &Self::Prepared, pattern: &[u8], window: &Window, live: u64)
    -> u64;

    /// Like [`starts_in`](Self::starts_in), for text of any length that the pattern fits at every live offset.
    #[cfg_attr(optimised, inline(always))]
    fn starts<M: Mode>(self, prepared: &Self::Prepared, pattern: &[u8], text: &[u8], live: u64) -> u64 {
        let padded;
        let window = match text.first_chunk() {
            Some(window) => window,
            None => {
                padded = pad(text);
                &padded
            }
        };
        self.starts_in::<M>(prepared, pattern, window, live)
    }

    /// The number of occurrences of a pattern of 1 to α bytes in all of `text`.
    #[cfg_attr(optimised, inline(always))]
    fn count<M: Mode>(self, pattern: &[u8], text: &[u8]) -> usize {
        count_by_blocks::<_, M>(self, pattern, text)
    }
}

#[cfg_attr(optimised, inline(always))]
pub(super) fn count_by_blocks<W: Starts, M: Mode>(w: W, pattern: &[u8], mut text: &[u8]) -> usize {
    let prepared = w.prepare::<M>(pattern, text.len());
    let mut count = 0;
    while let Some(window) = text.first_chunk() {
        count += w.starts_in::<M>(&prepared, pattern, window, u64::MAX).count_ones() as usize;
        text = &text[BLOCK..];
    }
    while text.len() >= pattern.len() {
        let fitting = low_bits(text.len() - pattern.len() + 1);
        count += w.starts::<M>(&prepared, pattern, text, fitting).count_ones() as usize;
        text = text.get(BLOCK..).unwrap_or_default();
    }
    count
}

/// A block of text and as much of what follows as a pattern can reach.
pub(crate) type Window = [u8; BLOCK + if cfg!(test) { 64 } else { 16 }];

#[inline(never)]
fn pad(text: &[u8]) -> Window {
    let mut window = [0; size_of::<Window>()];
    window[..text.len()].copy_from_slice(text);
    window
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
