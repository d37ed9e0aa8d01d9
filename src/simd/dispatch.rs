//! Which backends this CPU runs, and the way from that to generic code.

use core::fmt;
use core::sync::atomic::{AtomicU8, Ordering};

use super::backend::{Backend, write_list};

/// Defines [`Engine`] and [`dispatch`] for this target's vector backends, slowest first. `$d` is `$`.
macro_rules! engines {
    ($d:tt $($file:ident::$name:ident),*) => {
        /// A backend, with the proof that this CPU runs it.
        #[derive(Clone, Copy, Debug)]
        #[repr(u8)]
        pub(crate) enum Engine {
            Scalar = Backend::Scalar as u8,
            BitParallel = Backend::BitParallel as u8,
            $($name(super::$file::$name) = Backend::$name as u8,)*
            #[cfg(test)]
            StandIn(super::StandIn) = u8::MAX,
        }

        impl Engine {
            pub(crate) fn new(backend: Backend) -> Result<Engine, UnsupportedBackend> {
                let engine = match backend {
                    Backend::Scalar => Some(Engine::Scalar),
                    Backend::BitParallel => Some(Engine::BitParallel),
                    $(Backend::$name => super::$file::$name::new().map(Engine::$name),)*
                    _ => None,
                };
                engine.ok_or(UnsupportedBackend { backend })
            }

            #[inline]
            pub(crate) fn backend(self) -> Backend {
                match self {
                    Engine::Scalar => Backend::Scalar,
                    Engine::BitParallel => Backend::BitParallel,
                    $(Engine::$name(_) => Backend::$name,)*
                    #[cfg(test)]
                    Engine::StandIn(stand_in) => stand_in.backend(),
                }
            }

            #[inline]
            pub(crate) fn best() -> Engine {
                #[cfg(test)]
                if let Some(engine) = super::stand_in::forced() {
                    return engine;
                }
                match BEST.load(Ordering::Relaxed) {
                    // SAFETY: `BEST` only ever names a backend for which `new` has succeeded.
                    $(best if best == Backend::$name as u8 => Engine::$name(unsafe { super::$file::$name::assume_detected() }),)*
                    best if best == Backend::BitParallel as u8 => Engine::BitParallel,
                    _ => Engine::detect(),
                }
            }
        }

        /// Evaluates `$body` with `$v` bound to the engine's [`Simd`](super::Simd) value.
        ///
        /// The portable backends differ only in their WSSM, so `Scalar` shares the code of `BitParallel` unless the
        /// call starts with `wssm`.
        macro_rules! dispatch {
            (wssm $d engine:expr, $d v:ident => $d body:expr) => {
                match $d engine {
                    $crate::simd::Engine::Scalar => { let $d v = $crate::simd::Scalar; $d body }
                    engine => $crate::simd::dispatch!(engine, $d v => $d body),
                }
            };
            ($d engine:expr, $d v:ident => $d body:expr) => {
                match $d engine {
                    $crate::simd::Engine::Scalar | $crate::simd::Engine::BitParallel => {
                        let $d v = $crate::simd::BitParallel;
                        $d body
                    }
                    $($crate::simd::Engine::$name($d v) => $d body,)*
                    #[cfg(test)]
                    $crate::simd::Engine::StandIn(stand_in) => match stand_in {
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
        #[cfg(any(feature = "approximate", feature = "wildcard"))]
        macro_rules! dispatch_wide {
            ($d engine:expr, $d v:ident => $d body:expr) => {
                match $d engine {
                    #[cfg(x86_vectors)]
                    $crate::simd::Engine::Avx2($d v) => $d body,
                    #[cfg(x86_vectors)]
                    $crate::simd::Engine::Avx512($d v) => $d body,
                    _ => { let $d v = $crate::simd::BitParallel; $d body }
                }
            };
        }
        #[cfg(any(feature = "approximate", feature = "wildcard"))]
        pub(crate) use dispatch_wide;
    };
}

cfg_if::cfg_if! {
    if #[cfg(x86_vectors)] {
        engines!($ sse42::Sse42, avx2::Avx2, avx512::Avx512);
    } else if #[cfg(neon_vectors)] {
        engines!($ neon::Neon);
    } else if #[cfg(wasm_vectors)] {
        engines!($ simd128::Simd128);
    } else {
        engines!($);
    }
}

/// The best backend's number, or `Scalar`'s until it is known.
static BEST: AtomicU8 = AtomicU8::new(Backend::Scalar as u8);

impl Engine {
    #[cfg(feature = "dictionary")]
    pub(crate) fn lanes(self) -> usize {
        fn lanes<V: super::Simd>(_: V) -> usize {
            V::LANES
        }
        dispatch!(self, v => lanes(v))
    }

    /// Finds the best backend and remembers it. Threads that race here store the same value.
    #[cold]
    fn detect() -> Engine {
        let best = Backend::ALL.into_iter().rev().find_map(|backend| Engine::new(backend).ok());
        let best = best.unwrap_or(Engine::BitParallel);
        BEST.store(best.backend() as u8, Ordering::Relaxed);
        best
    }
}

impl Backend {
    /// The backends that this CPU runs, slowest first.
    pub fn available() -> impl Iterator<Item = Backend> + Clone {
        Backend::ALL.into_iter().filter(|&backend| Engine::new(backend).is_ok())
    }

    /// The fastest backend that this CPU runs, which searches use unless told otherwise.
    #[inline]
    pub fn best() -> Backend {
        Engine::best().backend()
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
