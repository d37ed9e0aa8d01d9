//! The options of exact search, which every engine takes.

use alloc::vec::Vec;

use crate::memmem::{Finder, FinderBuilder};
use crate::search::{ForwardKernels, Options};
use crate::simd::Isa;
use crate::{Backend, UnsupportedBackend};

/// A backend, and whether A–Z match a–z.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExactOptions {
    pub(crate) isa: Isa,
    pub(crate) fold: bool,
    kernels: ForwardKernels,
}

impl Default for ExactOptions {
    fn default() -> ExactOptions {
        ExactOptions::new(Isa::best(), false)
    }
}

impl ExactOptions {
    pub(crate) fn new(isa: Isa, fold: bool) -> ExactOptions {
        ExactOptions { isa, fold, kernels: ForwardKernels::BEST }
    }

    pub(crate) fn folding(self, fold: bool) -> ExactOptions {
        ExactOptions { fold, ..self }
    }

    /// It is inline, as its callers are, so that only a program that chooses a backend has the code for all.
    #[inline]
    pub(crate) fn set_backend(&mut self, backend: Backend) -> Result<(), UnsupportedBackend> {
        self.isa = Isa::new(backend)?;
        self.kernels = ForwardKernels::ANY;
        Ok(())
    }

    /// The core's search for one needle.
    pub(crate) fn finder(self, needle: Vec<u8>) -> Finder<'static> {
        FinderBuilder { options: Options::forward(self.kernels, self.isa, self.fold) }
            .build_forward_owned(needle)
    }
}
