//! Which backends this CPU runs, and the way from that to generic code.

use core::fmt;
use core::sync::atomic::{AtomicU8, Ordering};

use super::backend::{Backend, write_list};

/// Defines [`Isa`] and [`dispatch`] for this target's vector backends, slowest first. `$d` is `$`.
macro_rules! instruction_sets {
    ($d:tt $($file:ident::$name:ident),*) => {
        /// An instruction set: a backend, with the proof that this CPU runs it.
        #[derive(Clone, Copy, Debug)]
        #[repr(u8)]
        pub(crate) enum Isa {
            Scalar = Backend::Scalar as u8,
            BitParallel = Backend::BitParallel as u8,
            $($name(super::$file::$name) = Backend::$name as u8,)*
            #[cfg(test)]
            StandIn(super::StandIn) = u8::MAX,
        }

        impl Isa {
            pub(crate) fn new(backend: Backend) -> Result<Isa, UnsupportedBackend> {
                let isa = match backend {
                    Backend::Scalar => Some(Isa::Scalar),
                    Backend::BitParallel => Some(Isa::BitParallel),
                    $(Backend::$name => super::$file::$name::new().map(Isa::$name),)*
                    _ => None,
                };
                isa.ok_or(UnsupportedBackend { backend })
            }

            #[inline]
            pub(crate) fn backend(self) -> Backend {
                match self {
                    Isa::Scalar => Backend::Scalar,
                    Isa::BitParallel => Backend::BitParallel,
                    $(Isa::$name(_) => Backend::$name,)*
                    #[cfg(test)]
                    Isa::StandIn(stand_in) => stand_in.backend(),
                }
            }

            #[inline]
            pub(crate) fn best() -> Isa {
                #[cfg(test)]
                if let Some(isa) = super::stand_in::forced() {
                    return isa;
                }
                match BEST.load(Ordering::Relaxed) {
                    // SAFETY: `BEST` only ever names a backend for which `new` has succeeded.
                    $(best if best == Backend::$name as u8 => Isa::$name(unsafe { super::$file::$name::assume_detected() }),)*
                    best if best == Backend::BitParallel as u8 => Isa::BitParallel,
                    _ => Isa::detect(),
                }
            }
        }

        /// Evaluates `$body` with `$v` bound to the instruction set's [`Simd`](super::Simd) value.
        ///
        /// The portable backends differ only in their WSSM, so `Scalar` shares the code of `BitParallel` unless the
        /// call starts with `wssm`.
        macro_rules! dispatch {
            (wssm $d isa:expr, $d v:ident => $d body:expr) => {
                match $d isa {
                    $crate::simd::Isa::Scalar => { let $d v = $crate::simd::Scalar; $d body }
                    isa => $crate::simd::dispatch!(isa, $d v => $d body),
                }
            };
            ($d isa:expr, $d v:ident => $d body:expr) => {
                match $d isa {
                    $crate::simd::Isa::Scalar | $crate::simd::Isa::BitParallel => {
                        let $d v = $crate::simd::BitParallel;
                        $d body
                    }
                    $($crate::simd::Isa::$name($d v) => $d body,)*
                    #[cfg(test)]
                    $crate::simd::Isa::StandIn(stand_in) => match stand_in {
                        $crate::simd::StandIn::Lanes16 => { let $d v = $crate::simd::Counting::<16, false>; $d body }
                        $crate::simd::StandIn::Avx2 => { let $d v = $crate::simd::Counting::<32, false>; $d body }
                        _ => { let $d v = $crate::simd::Counting::<64, false>; $d body }
                    },
                }
            };
        }
        pub(crate) use dispatch;

        /// Like [`dispatch`], for plain loops that the compiler turns into vector code. Every target has vectors of 16
        /// bytes, if it has any, so only wider backends get copies of their own.
        #[cfg(feature = "dictionary")]
        macro_rules! dispatch_wide {
            ($d isa:expr, $d v:ident => $d body:expr) => {
                match $d isa {
                    #[cfg(x86_vectors)]
                    $crate::simd::Isa::Avx2($d v) => $d body,
                    #[cfg(x86_vectors)]
                    $crate::simd::Isa::Avx512($d v) => $d body,
                    _ => { let $d v = $crate::simd::BitParallel; $d body }
                }
            };
        }
        #[cfg(feature = "dictionary")]
        pub(crate) use dispatch_wide;
    };
}

cfg_if::cfg_if! {
    if #[cfg(x86_vectors)] {
        instruction_sets!($ sse42::Sse42, avx2::Avx2, avx512::Avx512);
    } else if #[cfg(neon_vectors)] {
        instruction_sets!($ neon::Neon);
    } else if #[cfg(wasm_vectors)] {
        instruction_sets!($ simd128::Simd128);
    } else {
        instruction_sets!($);
    }
}

/// The best backend's number, or `Scalar`'s until it is known.
static BEST: AtomicU8 = AtomicU8::new(Backend::Scalar as u8);

impl Isa {
    #[cfg(feature = "dictionary")]
    pub(crate) fn lanes(self) -> usize {
        fn lanes<V: super::Simd>(_: V) -> usize {
            V::LANES
        }
        dispatch!(self, v => lanes(v))
    }

    /// Finds the best backend and remembers it. Threads that race here store the same value.
    #[cold]
    fn detect() -> Isa {
        let best = Backend::ALL.into_iter().rev().find_map(|backend| Isa::new(backend).ok());
        let best = best.unwrap_or(Isa::BitParallel);
        BEST.store(best.backend() as u8, Ordering::Relaxed);
        best
    }
}

impl Backend {
    /// The backends that this CPU runs, slowest first.
    pub fn available() -> impl Iterator<Item = Backend> + Clone {
        Backend::ALL.into_iter().filter(|&backend| Isa::new(backend).is_ok())
    }

    /// The fastest backend that this CPU runs, which searches use unless told otherwise.
    #[inline]
    pub fn best() -> Backend {
        Isa::best().backend()
    }
}

/// This CPU, or this build's target, cannot run a [`Backend`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnsupportedBackend {
    backend: Backend,
}

impl UnsupportedBackend {
    /// The backend that was asked for.
    pub fn backend(&self) -> Backend {
        self.backend
    }
}

impl fmt::Display for UnsupportedBackend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "this CPU cannot run the {} backend; it runs ", self.backend)?;
        write_list(f, Backend::available())
    }
}

impl core::error::Error for UnsupportedBackend {}
