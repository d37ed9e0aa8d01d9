//! The options of exact search, which every engine takes.

use alloc::vec::Vec;

use crate::memmem::{Finder, FinderBuilder};
use crate::search::Options;
use crate::simd::Engine;
use crate::{Backend, UnsupportedBackend};

/// A backend, and whether A–Z match a–z.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExactOptions {
    pub(crate) engine: Engine,
    pub(crate) fold: bool,
}

impl Default for ExactOptions {
    fn default() -> ExactOptions {
        ExactOptions { engine: Engine::best(), fold: false }
    }
}

impl ExactOptions {
    pub(crate) fn set_backend(&mut self, backend: Backend) -> Result<(), UnsupportedBackend> {
        self.engine = Engine::new(backend)?;
        Ok(())
    }

    /// The core's search for one needle.
    pub(crate) fn finder(self, needle: Vec<u8>) -> Finder<'static> {
        FinderBuilder { options: Options::forward(self.engine, self.fold) }.build_forward_owned(needle)
    }
}
