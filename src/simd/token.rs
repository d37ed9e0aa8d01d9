//! The types whose values prove that the CPU has an instruction set.

/// Defines a type that proves an instruction set.
///
/// One list gives both the features detected and the features enabled.
macro_rules! token {
    ($(#[$doc:meta])* $name:ident: $($feature:tt),+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name(());

        impl $name {
            /// `None` if this CPU lacks the instructions, or under Miri, which cannot interpret all of them.
            pub fn new() -> Option<Self> {
                cfg_if::cfg_if! {
                    if #[cfg(x86_vectors)] {
                        cpufeatures::new!(cpu, $($feature),+);
                        let detected = cpu::get();
                    } else {
                        let detected = cfg!(all($(target_feature = $feature),+));
                    }
                }
                (detected && !cfg!(miri)).then_some(Self(()))
            }

            /// # Safety
            ///
            /// [`new`](Self::new) must have returned `Some`.
            #[cfg_attr(optimised, inline(always))]
            pub(super) unsafe fn assume_detected() -> Self {
                Self(())
            }

            /// # Safety
            ///
            /// None beyond `self`, which proves the features.
            $(#[target_feature(enable = $feature)])+
            unsafe fn enabled<A, B, C, D, R>(
                self, a: A, b: B, c: C, d: D, work: impl FnOnce(Self, A, B, C, D) -> R,
            ) -> R {
                work(self, a, b, c, d)
            }

            /// # Safety
            ///
            /// [`new`](Self::new) must have returned `Some`.
            $(#[target_feature(enable = $feature)])+
            unsafe fn kernel<K: super::Kernel<Self, A, B, R>, A, B, R>(
                needle: &[u8], haystack: &[u8], a: A, b: B,
            ) -> R {
                K::run(Self(()), needle, haystack, a, b)
            }
        }
    };
}

/// Implements the methods of `Simd` that follow from a [`token`], and those whose only unsafe operations
/// are intrinsics that do not access memory.
macro_rules! intrinsics {
    ($(fn $name:ident$(<const $n:ident: usize>)?($self:ident $(, $arg:ident: $type:ty)*) -> $output:ty $body:block)+) => {
        $(
            #[cfg_attr(optimised, inline(always))]
            #[allow(unused_unsafe, reason = "wasm's intrinsics are safe")]
            fn $name$(<const $n: usize>)?($self $(, $arg: $type)*) -> $output {
                // SAFETY: these intrinsics only require the CPU features that `self` proves.
                unsafe { $body }
            }
        )+

        #[cfg_attr(optimised, inline(always))]
        fn pointer<K: super::Kernel<Self, A, B, R>, A, B, R>(self) -> super::KernelFn<A, B, R> {
            let kernel: unsafe fn(&[u8], &[u8], A, B) -> R = Self::kernel::<K, A, B, R>;
            // SAFETY: the types differ only in `unsafe`, and `self` proves the one condition for all time.
            unsafe { core::mem::transmute::<_, super::KernelFn<A, B, R>>(kernel) }
        }

        #[cfg_attr(optimised, inline(always))]
        fn tagged<T>(self) -> &'static super::Tagged<Self, T> {
            &super::Tagged { backend: Self(()), tag: core::marker::PhantomData }
        }

        // `inline(never)` goes here, since the compiler ignores it on a function that enables features.
        #[inline(never)]
        fn vectorized_with<A, B, C, D, R>(
            self, a: A, b: B, c: C, d: D, work: impl FnOnce(Self, A, B, C, D) -> R,
        ) -> R {
            // SAFETY: `self` exists, so the CPU has the features.
            unsafe { self.enabled(a, b, c, d, work) }
        }
    };
}

pub(super) use {intrinsics, token};
