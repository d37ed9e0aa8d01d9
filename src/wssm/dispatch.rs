//! Run-time choice of a backend, and the entry points into code that is compiled for it.

#![allow(unsafe_code)]
#![allow(unused_macros, unused_imports, reason = "some targets have no vector backend")]

use core::fmt;
use core::sync::atomic::{AtomicU8, Ordering};

use super::backend::{Backend, UnsupportedBackend};
use super::{BitParallel, Scalar, Wssm};

/// A backend that this CPU has been found to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Engine(Backend);

/// Work that is generic over the backend.
pub(crate) trait Task {
    type Output;
    /// Implementations are `#[inline(always)]`.
    fn run<W: Wssm>(self, w: W) -> Self::Output;
}

/// Work so short that its arguments should stay in registers, which a [`Task`]'s do not.
pub(crate) trait Routine<S, R> {
    /// Implementations are `#[inline(always)]`.
    fn run<W: Wssm>(w: W, state: &S, needle: &[u8], text: &[u8]) -> R;
}

/// Three routines for one job, of which the text's length picks one. Apart, the first two need no loop and
/// save no registers.
pub(crate) trait BySize<S, R> {
    /// For text that is shorter than a vector of 32 bytes or more.
    type OneVector: Routine<S, R>;
    /// For text that is shorter than two vectors of 64 bytes.
    type TwoVectors: Routine<S, R>;
    type Any: Routine<S, R>;
}

/// The rest of a [`Routine`], which jumps to it and so need not save registers for it.
pub(crate) trait Sequel {
    /// Implementations are `#[inline(always)]`.
    fn run<W: Wssm>(w: W, step: usize, mask: u64, needle: &[u8], text: &[u8]) -> usize;
}

type Entry<S, R> = unsafe fn(&S, &[u8], &[u8]) -> R;

/// Lengths of text fall into classes of this width, and the last class takes all the rest.
const CLASS_WIDTH: usize = 32;
const CLASSES: usize = 5;

/// A [`BySize`] compiled for a backend that this CPU runs.
pub(crate) struct Entries<S: 'static, R: 'static>(&'static [Entry<S, R>; CLASSES]);

impl<S, R> Entries<S, R> {
    #[inline(always)]
    pub(crate) fn call(self, state: &S, needle: &[u8], text: &[u8]) -> R {
        // SAFETY: `Entries` are made only for an `Engine`'s backend or the best one, which were detected.
        unsafe { self.0[(text.len() / CLASS_WIDTH).min(CLASSES - 1)](state, needle, text) }
    }
}

impl<S, R> Clone for Entries<S, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S, R> Copy for Entries<S, R> {}

impl<S, R> fmt::Debug for Entries<S, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Entries")
    }
}

/// The entries of each of `Backend::ALL`. Only those of a detected backend may be called.
#[inline(always)]
fn table<T: BySize<S, R>, S, R>() -> &'static [[Entry<S, R>; CLASSES]; Backend::ALL.len()] {
    &const {
        let mut table = [[entry::<T::Any, S, R>(Backend::Scalar); CLASSES]; Backend::ALL.len()];
        let mut index = 0;
        while index < table.len() {
            let backend = Backend::ALL[index];
            let (one, any) = (entry::<T::OneVector, S, R>(backend), entry::<T::Any, S, R>(backend));
            let two = entry::<T::TwoVectors, S, R>(backend);
            table[index] = match backend {
                Backend::Avx2 => [one, any, any, any, any],
                Backend::Avx512 => [one, one, two, two, any],
                _ => [any; CLASSES],
            };
            index += 1;
        }
        table
    }
}

/// Implements [`Engine`] for the vector backends of this target.
macro_rules! engine {
    ($($vector:ident),*) => {
        impl Engine {
            pub(crate) fn new(backend: Backend) -> Result<Engine, UnsupportedBackend> {
                match backend {
                    Backend::Scalar | Backend::BitParallel => Ok(Engine(backend)),
                    $(Backend::$vector if super::$vector::new().is_some() => Ok(Engine(backend)),)*
                    _ => Err(UnsupportedBackend { backend }),
                }
            }

            #[inline(always)]
            pub(crate) fn run<T: Task>(self, task: T) -> T::Output {
                #[inline(always)]
                fn outlined<W: Wssm, T: Task>(w: W, task: T) -> T::Output {
                    w.outlined(#[inline(always)] move || task.run(w))
                }
                match self.0 {
                    // SAFETY: an `Engine` holds a vector backend only after `new` has detected it.
                    $(Backend::$vector => outlined(unsafe { super::$vector::assume_detected() }, task),)*
                    Backend::Scalar => outlined(Scalar, task),
                    _ => outlined(BitParallel, task),
                }
            }
        }

        const fn entry<T: Routine<S, R>, S, R>(backend: Backend) -> Entry<S, R> {
            match backend {
                $(Backend::$vector => super::$vector::routine::<T, S, R>,)*
                Backend::Scalar => |state, needle, text| T::run(Scalar, state, needle, text),
                _ => |state, needle, text| T::run(BitParallel, state, needle, text),
            }
        }
    };
}

cfg_if::cfg_if! {
    if #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))] {
        engine!(Sse42, Avx2, Avx512);
    } else if #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))] {
        engine!(Neon);
    } else {
        engine!();
    }
}

/// The best backend's index in `Backend::ALL`, once it is known.
static BEST: AtomicU8 = AtomicU8::new(u8::MAX);

impl Engine {
    #[inline]
    pub(crate) fn best() -> Engine {
        match Backend::ALL.get(usize::from(BEST.load(Ordering::Relaxed))) {
            Some(&backend) => Engine(backend),
            None => Engine::detect(),
        }
    }

    #[inline(always)]
    pub(crate) fn entries<T: BySize<S, R>, S, R>(self) -> Entries<S, R> {
        const {
            let mut index = 0;
            while index < Backend::ALL.len() {
                assert!(Backend::ALL[index] as usize == index);
                index += 1;
            }
        }
        Entries(&table::<T, S, R>()[self.0 as usize])
    }

    /// Runs a routine on the best backend, by a jump that saves no register.
    #[inline(always)]
    pub(crate) fn call_best<T: BySize<S, R>, S: 'static, R: 'static>(
        state: &S,
        needle: &[u8],
        text: &[u8],
    ) -> R {
        #[cold]
        #[inline(never)]
        fn first_call<T: BySize<S, R>, S: 'static, R: 'static>(state: &S, needle: &[u8], text: &[u8]) -> R {
            Engine::detect().entries::<T, S, R>().call(state, needle, text)
        }
        match table::<T, S, R>().get(usize::from(BEST.load(Ordering::Relaxed))) {
            Some(entries) => Entries(entries).call(state, needle, text),
            None => first_call::<T, S, R>(state, needle, text),
        }
    }

    /// Threads that race here store the same value.
    #[cold]
    fn detect() -> Engine {
        let index = Backend::ALL.iter().rposition(|&backend| Engine::new(backend).is_ok()).unwrap_or(0);
        BEST.store(index as u8, Ordering::Relaxed);
        Engine(Backend::ALL[index])
    }

    #[inline]
    pub(crate) fn backend(self) -> Backend {
        self.0
    }
}

/// Whether the CPU has all the named features.
#[cfg(target_arch = "x86_64")]
macro_rules! detected {
    ($($feature:tt),+) => {{
        cpufeatures::new!(cpu, $($feature),+);
        cpu::get()
    }};
}

/// Elsewhere a vector backend exists only if the whole target has its features.
#[cfg(not(target_arch = "x86_64"))]
macro_rules! detected {
    ($($feature:tt),+) => {
        cfg!(all($(target_feature = $feature),+))
    };
}

/// Defines a backend's type. One list gives both the features detected and the features enabled.
macro_rules! vector_backend {
    ($(#[$doc:meta])* $name:ident: $($feature:tt),+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name(());

        impl $name {
            /// `None` if this CPU lacks the instructions.
            pub fn new() -> Option<Self> {
                $crate::wssm::dispatch::detected!($($feature),+).then_some(Self(()))
            }

            /// # Safety
            ///
            /// [`new`](Self::new) must have returned `Some`.
            #[inline(always)]
            pub(super) unsafe fn assume_detected() -> Self {
                Self(())
            }

            /// # Safety
            ///
            /// [`new`](Self::new) must have returned `Some`.
            $(#[target_feature(enable = $feature)])+
            pub(super) unsafe fn routine<T, S, R>(state: &S, needle: &[u8], text: &[u8]) -> R
            where
                T: $crate::wssm::dispatch::Routine<S, R>,
            {
                T::run(Self(()), state, needle, text)
            }

            /// # Safety
            ///
            /// [`new`](Self::new) must have returned `Some`.
            $(#[target_feature(enable = $feature)])+
            unsafe fn closure<R>(work: impl FnOnce() -> R) -> R {
                work()
            }

            /// # Safety
            ///
            /// [`new`](Self::new) must have returned `Some`.
            $(#[target_feature(enable = $feature)])+
            unsafe fn enter_sequel<T>(step: usize, mask: u64, needle: &[u8], text: &[u8]) -> usize
            where
                T: $crate::wssm::dispatch::Sequel,
            {
                T::run(Self(()), step, mask, needle, text)
            }
        }
    };
}

/// Implements the methods of `Lanes` that enter a function compiled for the backend.
///
/// rustc ignores `#[inline(never)]` beside `#[target_feature]`, so it stands on these trampolines.
macro_rules! entry_points {
    () => {
        #[inline(never)]
        fn outlined<R>(self, work: impl FnOnce() -> R) -> R {
            // SAFETY: `self` exists, so the CPU has the backend's features.
            unsafe { Self::closure(work) }
        }

        #[inline(never)]
        fn sequel<T: $crate::wssm::dispatch::Sequel>(
            self,
            step: usize,
            mask: u64,
            needle: &[u8],
            text: &[u8],
        ) -> usize {
            // SAFETY: `self` exists, so the CPU has the backend's features.
            unsafe { Self::enter_sequel::<T>(step, mask, needle, text) }
        }
    };
}

/// Defines methods whose only unsafe operations are intrinsics that do not access memory.
macro_rules! intrinsics {
    ($($(#[$doc:meta])* fn $name:ident($self:ident $(, $arg:ident: $type:ty)*) -> $output:ty $body:block)+) => {$(
        $(#[$doc])*
        #[inline(always)]
        #[allow(clippy::unused_unit)]
        fn $name($self $(, $arg: $type)*) -> $output {
            // SAFETY: these intrinsics only require the backend's CPU features, which `self` proves.
            unsafe { $body }
        }
    )+};
}

/// Implements WSSM for a backend that has no instruction for it.
macro_rules! cascade_wssm {
    ($name:ident) => {
        impl $crate::wssm::kernel::Kernel for $name {
            type Prepared = ();

            #[inline(always)]
            fn prepare<M: $crate::wssm::mode::Mode>(self, _: &[u8], _: usize) {}

            #[inline(always)]
            fn starts<M: $crate::wssm::mode::Mode>(
                self,
                (): &(),
                pattern: &[u8],
                text: &[u8],
                at: usize,
                live: u64,
            ) -> u64 {
                $crate::wssm::compare::cascade::<_, M>(self, pattern, text, at, live)
            }
        }

        impl $crate::wssm::Wssm for $name {
            // A cascade takes a compare for each byte, so longer needles are better left to two-way.
            const ALPHA: usize = 16;
        }
    };
}

pub(super) use {cascade_wssm, detected, entry_points, intrinsics, vector_backend};
