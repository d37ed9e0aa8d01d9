//! The way from a call to the best backend's vector loop: a pointer for each search, which its first call sets.

use core::marker::PhantomData;

use super::class::{Class, Needles, Nibbles};
use super::scan::{self, Block};
use crate::compare::Mode;
use crate::simd::{Kernel, Simd};

/// The positions that a search for one, two or three bytes tests inline.
pub(super) const HEAD_LEN: usize = 32;

/// How a class is passed to a kernel: in the place of a needle, or in a register.
pub(super) trait Passed: Copy + 'static {
    /// The positions that a caller of [`Find`] tests by itself, if the haystack has as many.
    const HEAD_LEN: usize;

    fn class(self, tables: &[u8]) -> impl Class;
}

impl<const K: usize> Passed for Needles<K> {
    const HEAD_LEN: usize = HEAD_LEN;

    #[cfg_attr(optimised, inline(always))]
    fn class(self, _: &[u8]) -> impl Class {
        self
    }
}

/// Stands for the set whose tables are passed.
#[derive(Clone, Copy)]
pub(super) struct InTables;

impl Passed for InTables {
    const HEAD_LEN: usize = 0;

    #[cfg_attr(optimised, inline(always))]
    fn class(self, tables: &[u8]) -> impl Class {
        Nibbles::new(tables)
    }
}

pub(super) struct Find<M>(PhantomData<M>);

impl<V: Simd, M: Mode, P: Passed> Kernel<V, P, (), usize> for Find<M> {
    #[cfg_attr(optimised, inline(always))]
    fn run(v: V, tables: &[u8], haystack: &[u8], passed: P, (): ()) -> usize {
        scan::find::<V, M, _>(v, passed.class(tables), haystack, P::HEAD_LEN)
    }
}

pub(super) struct NextBlock<M>(PhantomData<M>);

impl<V: Simd, M: Mode, P: Passed> Kernel<V, P, (), Block> for NextBlock<M> {
    #[cfg_attr(optimised, inline(always))]
    fn run(v: V, tables: &[u8], haystack: &[u8], passed: P, (): ()) -> Block {
        scan::next_block::<V, M>(v, passed.class(tables), haystack)
    }
}

pub(super) struct Count;

impl<V: Simd, P: Passed> Kernel<V, P, (), usize> for Count {
    #[cfg_attr(optimised, inline(always))]
    fn run(v: V, tables: &[u8], haystack: &[u8], passed: P, (): ()) -> usize {
        scan::count(v, passed.class(tables), haystack)
    }
}

/// The best backend's code for a kernel. Each use has a pointer of its own, so a program links only what it calls.
macro_rules! best {
    ($kernel:ty, $passed:ty => $output:ty) => {{
        use $crate::simd::{Isa, KernelCell, Simd, dispatch};

        static BEST: KernelCell<$passed, (), $output> = KernelCell::new(first_call);
        fn first_call(tables: &[u8], haystack: &[u8], passed: $passed, (): ()) -> $output {
            BEST.set(dispatch!(Isa::best(), v => v.pointer::<$kernel, _, _, _>()));
            BEST.get()(tables, haystack, passed, ())
        }
        BEST.get()
    }};
}
pub(super) use best;
