//! The options of exact search, which every engine takes.

use alloc::vec::Vec;

use crate::memmem::{Finder, FinderBuilder};
use crate::search::{ForwardKernels, Options};
use crate::simd::Engine;
use crate::{Backend, UnsupportedBackend};

/// A backend, and whether A–Z match a–z.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExactOptions {
    pub(crate) engine: Engine,
    pub(crate) fold: bool,
    kernels: ForwardKernels,
}

impl Default for ExactOptions {
    fn default() -> ExactOptions {
        ExactOptions::new(Engine::best(), false)
    }
}

impl ExactOptions {
    pub(crate) fn new(engine: Engine, fold: bool) -> ExactOptions {
        ExactOptions { engine, fold, kernels: ForwardKernels::BEST }
    }

    /// It is inline, as its callers are, so that only a program that chooses a backend has the code for all.
    #[inline]
    pub(crate) fn set_backend(&mut self, backend: Backend) -> Result<(), UnsupportedBackend> {
        self.engine = Engine::new(backend)?;
        self.kernels = ForwardKernels::ANY;
        Ok(())
    }

    /// The core's search for one needle.
    pub(crate) fn finder(self, needle: Vec<u8>) -> Finder<'static> {
        FinderBuilder { options: Options::forward(self.kernels, self.engine, self.fold) }
            .build_forward_owned(needle)
    }
}
