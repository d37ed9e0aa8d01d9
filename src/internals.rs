//! What the command, the Python package and the benchmarks need beyond the API. It may change in any release.

use crate::compare::Forward;
use crate::simd::{Isa, dispatch};
use crate::twoway::Factorisation;
use crate::word::slub::Slub;
use crate::word::{bytes, convolution};
use crate::{Backend, UnsupportedBackend};
#[cfg(feature = "sequence")]
pub use crate::{
    drive::{replace, window},
    engine::{list, new_match},
    query::rows::first_in_rows,
    query::ties::{find_best_of_groups, has_rival, is_whole_tied},
    query::window::{context_of, window_at},
    text::{cases, scripts::is_spaceless, utf8},
};

/// The search of records, step by step and in parts of a file.
#[cfg(feature = "sequence")]
pub mod records {
    pub use crate::sequence::records::*;
}

/// Where two-way cuts a needle that is not empty, found with WSLM.
#[inline]
pub fn critical_position(needle: &[u8], backend: Backend) -> Result<usize, UnsupportedBackend> {
    Ok(dispatch!(Isa::new(backend)?, v => Factorisation::new::<_, Forward>(v, needle).cut))
}

/// WSSM by convolution, for a pattern of 1 to 8 bytes. The result has a bit for each of a text's first 8 starts.
#[inline]
pub fn convolution(pattern: &[u8]) -> impl Fn(u128) -> u64 {
    let word = bytes::load_padded(pattern);
    move |text| convolution::starts(word, pattern.len(), text)
}

/// The same by the slub.
#[inline]
pub fn slub(pattern: &[u8]) -> impl Fn(u128) -> u64 {
    let slub = Slub::new(bytes::load_padded(pattern), pattern.len());
    move |text| slub.starts(text)
}
