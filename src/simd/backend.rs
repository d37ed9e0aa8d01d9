//! The names of the backends.

use core::fmt;
use core::str::FromStr;

/// An implementation of WSSM. Every name exists on every target; [`Backend::available`] tells which run.
///
/// ```
/// use packmatch::Backend;
///
/// assert_eq!("avx2".parse(), Ok(Backend::Avx2));
/// assert_eq!(Backend::available().last(), Some(Backend::best()));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// A byte at a time. Runs everywhere.
    Scalar,
    /// Integer arithmetic on eight bytes at a time. Runs everywhere.
    BitParallel,
    /// x86-64 with SSE4.2 and POPCNT.
    Sse42,
    /// x86-64 with AVX2, BMI1, BMI2 and LZCNT.
    Avx2,
    /// x86-64 with AVX-512 F, BW and VL.
    Avx512,
    /// Little-endian AArch64.
    Neon,
    /// wasm32, built with the `simd128` target feature.
    Simd128,
}

impl Backend {
    /// Slowest first.
    pub(super) const ALL: [Backend; 7] = [
        Backend::Scalar,
        Backend::BitParallel,
        Backend::Sse42,
        Backend::Avx2,
        Backend::Avx512,
        Backend::Neon,
        Backend::Simd128,
    ];

    fn name(self) -> &'static str {
        match self {
            Backend::Scalar => "scalar",
            Backend::BitParallel => "bit-parallel",
            Backend::Sse42 => "sse4.2",
            Backend::Avx2 => "avx2",
            Backend::Avx512 => "avx512",
            Backend::Neon => "neon",
            Backend::Simd128 => "simd128",
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Reads the names that `Display` writes, ignoring case and the marks `-`, `_` and `.`.
impl FromStr for Backend {
    type Err = UnknownBackend;

    fn from_str(name: &str) -> Result<Backend, UnknownBackend> {
        fn letters(name: &str) -> impl Iterator<Item = u8> {
            name.bytes().filter(|byte| !b"-_.".contains(byte)).map(|byte| byte.to_ascii_lowercase())
        }
        Backend::ALL
            .into_iter()
            .find(|backend| letters(backend.name()).eq(letters(name)))
            .ok_or(UnknownBackend)
    }
}

pub(super) fn write_list(f: &mut fmt::Formatter<'_>, backends: impl Iterator<Item = Backend>) -> fmt::Result {
    backends
        .enumerate()
        .try_for_each(|(index, backend)| write!(f, "{}{backend}", if index == 0 { "" } else { ", " }))
}

/// A string names no [`Backend`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownBackend;

impl fmt::Display for UnknownBackend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("unknown backend; the names are ")?;
        write_list(f, Backend::ALL.into_iter())
    }
}

impl core::error::Error for UnknownBackend {}
